import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What Kiln is measured beside. */
final class Peers {
  private static final String REFERENCE =
      """
      import sys
      import kcl_lib.api as api
      args = api.ExecProgramArgs(k_filename_list=["main.k"], k_code_list=[sys.stdin.read()])
      print("apiVersion: v1\\nkind: List\\n" + api.API().exec_program(args).yaml_result)
      """;

  private static final int SAMPLE = 20;

  private Peers() {}

  /** Applies the objects as an administrator, with no dry run, and returns the seconds. */
  static double bareClient(Space space, List<Workload> workloads) {
    ControlPlane cluster = space.cluster();
    List<ObjectNode> objects = workloads.stream().flatMap(w -> w.objects(space).stream()).toList();
    return Figures.seconds(() ->
        Threads.map(
            objects,
            object -> {
              Resource resource =
                  resource(
                      cluster, object.path("apiVersion").asText(), object.path("kind").asText());
              String path = resource.path(space.name(), Json.metadata(object, "name"));
              return cluster.admin().apply(path, object, false).size();
            }));
  }

  /** Pipes the reference into kubectl for each program, two at a time, and returns the seconds. */
  static double referenceAndKubectl(Space space, List<Workload> workloads, String python) {
    ControlPlane cluster = space.cluster();
    int half = workloads.size() / 2;
    return Figures.seconds(() ->
        Threads.map(
            List.of(workloads.subList(0, half), workloads.subList(half, workloads.size())),
            part -> {
              for (Workload workload : part) {
                String yaml =
                    new Shell(cluster.folder())
                        .feed(workload.program(0), python, "-c", REFERENCE)
                        .ok();
                cluster.kubectl(yaml, "apply", "--server-side", "-n", space.name(), "-f", "-");
              }
              return part;
            }));
  }

  /** Fails unless two namespaces hold the same objects, apart from their metadata. */
  static void requireSame(Space one, Space other) {
    if (content(one).isEmpty() || !content(one).equals(content(other))) {
      throw new AssertionError(one.name() + " and " + other.name() + " hold different objects");
    }
  }

  /**
   * Fails unless a namespace holds as many objects as the workloads have, and for workloads from
   * all over the list the very ones that the bare client gives.
   */
  static void requireSample(Space space, List<Workload> workloads) {
    int stride = Math.ceilDiv(workloads.size(), SAMPLE);
    Space bare = new Space(space.cluster());
    bareClient(
        bare,
        IntStream.iterate(0, i -> i < workloads.size(), i -> i + stride)
            .mapToObj(workloads::get)
            .toList());
    Map<String, JsonNode> found = content(space);
    if (found.size() != workloads.stream().mapToInt(Workload::objectCount).sum()
        || !found.entrySet().containsAll(content(bare).entrySet())) {
      throw new AssertionError(space.name() + " does not hold the objects of its programs");
    }
  }

  private static Map<String, JsonNode> content(Space space) {
    Map<String, JsonNode> content = new TreeMap<>();
    for (String kind : List.of("ServiceAccount", "ConfigMap", "Service", "Deployment")) {
      Resource resource =
          resource(space.cluster(), kind.equals("Deployment") ? "apps/v1" : "v1", kind);
      space
          .cluster()
          .admin()
          .list(
              resource.collection(space.name()) + "?",
              "application/json",
              item ->
                  content.put(
                      kind + "/" + Json.metadata(item, "name"),
                      ((ObjectNode) item).without("metadata")));
    }
    content.remove("ServiceAccount/kiln-tenant");
    return content;
  }

  private static Resource resource(ControlPlane cluster, String apiVersion, String kind) {
    return cluster.discovery().find(apiVersion, kind).orElseThrow();
  }
}
