import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.Space;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Apps of four objects each, as KCL and as the objects that it renders. */
record Workload(String prefix, int apps) {
  /** Returns the program. The revision goes into one object only. */
  String program(int revision) {
    return """
    _app = lambda n: str, level: str {
        [
            {apiVersion = "v1", kind = "ServiceAccount", metadata.name = n}
            {apiVersion = "v1", kind = "ConfigMap", metadata.name = n, data.level = level}
            {apiVersion = "v1", kind = "Service", metadata.name = n, spec = {clusterIP = "None", selector.app = n, ports = [{port = 80}]}}
            {apiVersion = "apps/v1", kind = "Deployment", metadata.name = n, spec = {
                selector.matchLabels.app = n
                template = {metadata.labels.app = n, spec.containers = [{name = "app", image = "app:1"}]}
            }}
        ]
    }
    items = [o for i in range(%d) for o in _app("%s-${i}", "%d" if i == 0 else "0")]
    """
        .formatted(apps, prefix, revision);
  }

  int objectCount() {
    return 4 * apps;
  }

  List<ObjectNode> objects(Space space) {
    return IntStream.range(0, apps)
        .mapToObj(i -> prefix + "-" + i)
        .flatMap(name ->
            Stream.of(
                    "{apiVersion: v1, kind: ServiceAccount, metadata: {name: N}}",
                    "{apiVersion: v1, kind: ConfigMap, metadata: {name: N}, data: {level: '0'}}",
                    "{apiVersion: v1, kind: Service, metadata: {name: N},"
                        + " spec: {clusterIP: None, selector: {app: N}, ports: [{port: 80}]}}",
                    "{apiVersion: apps/v1, kind: Deployment, metadata: {name: N}, spec:"
                        + " {selector: {matchLabels: {app: N}}, template: {metadata: {labels:"
                        + " {app: N}}, spec: {containers: [{name: app, image: 'app:1'}]}}}}")
                .map(yaml -> space.yaml(yaml.replace(": N}", ": " + name + "}"))))
        .toList();
  }
}
