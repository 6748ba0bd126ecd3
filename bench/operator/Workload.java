import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.Space;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Apps of four objects each, as KCL and as the objects that it renders. */
record Workload(String prefix, int apps) {
  /** Defines the function `app`. */
  static final String LIBRARY =
      """
      app = lambda n: str, level: str {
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
      """;

  static List<Workload> apps(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> new Workload(prefix + i, 1)).toList();
  }

  /** Returns the program. The revision goes into one object only. */
  String program(int revision) {
    return "_" + LIBRARY + items("_app", revision);
  }

  /** Returns the same for a repository that has the library as the module `lib`. */
  String importing(int revision) {
    return "import lib\n" + items("lib.app", revision);
  }

  private String items(String function, int revision) {
    return "items = [o for i in range(%d) for o in %s(\"%s-${i}\", \"%d\" if i == 0 else \"0\")]\n"
        .formatted(apps, function, prefix, revision);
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
