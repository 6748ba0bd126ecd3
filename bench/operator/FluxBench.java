import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Program;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.cluster.Threads;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * The first sync of one repository with a folder for each source, by Kiln and by Flux in turn. Each
 * has just started, on a new control plane, and is timed from the first source's creation until the
 * last is Ready. Kiln also clones and runs programs, where Flux is handed manifests.
 */
final class FluxBench {
  private static final int WORKERS = Integer.getInteger("workers");
  private static final List<Workload> APPS = Workload.apps("app", Integer.getInteger("sources"));

  private record Sync(double seconds, long requests, long peakMiB) {}

  private FluxBench() {}

  /** Takes the paths of Flux's controller and of its CRDs. */
  public static void main(String[] arguments) {
    // The clients' threads would keep the JVM alive.
    Thread.currentThread()
        .setUncaughtExceptionHandler((_, failure) -> {
          failure.printStackTrace();
          System.exit(1);
        });
    Figures.report("Beside Flux", "%d sources of 4 objects, %d workers", APPS.size(), WORKERS);
    List<Sync> kiln = new ArrayList<>();
    List<Sync> flux = new ArrayList<>();
    for (int run = 0; run < Integer.getInteger("runs"); run++) {
      kiln.add(print("Kiln", kiln()));
      flux.add(print("Flux", flux(arguments[0], arguments[1])));
    }
    compare("first sync", median(kiln, Sync::seconds) / median(flux, Sync::seconds), 0.5);
    compare("peak RSS", median(kiln, Sync::peakMiB) / median(flux, Sync::peakMiB), 1.25);
    Figures.report(
        "  requests",
        "%.2f times Flux's",
        median(kiln, Sync::requests) / median(flux, Sync::requests));
    System.exit(0);
  }

  private static Sync kiln() {
    List<String> flags =
        List.of("-XX:MaxRAM=1g", "@" + Checkout.path("packaging/operator.options"));
    try (var cluster = new ControlPlane("bench");
        var git = new GitServer();
        var operator =
            new Operator(cluster, cluster.url(), flags, Map.of(), "--workers=" + WORKERS)) {
      git.commit(
          APPS.stream()
              .collect(Collectors.toMap(app -> app.prefix() + "/main.k", app -> app.program(0))));
      Space space = new Space(cluster);
      return sync(
          space, operator.program(), app -> space.git(app.prefix(), git, "path: " + app.prefix()));
    }
  }

  private static Sync flux(String controller, String crds) {
    try (var cluster = new ControlPlane("bench")) {
      Space space = new Space(cluster);
      try (var flux = new Flux(space, APPS, controller, crds, WORKERS)) {
        return sync(space, flux.program(), flux::source);
      }
    }
  }

  private static Sync sync(Space space, Program controller, Function<Workload, Thing> create) {
    long before = requests(space);
    long start = System.nanoTime();
    for (Thing source : Threads.map(APPS, create)) {
      Waits.until(
          () -> isReady(source),
          () -> Duration.ofMillis(100),
          () -> "a source to be Ready, which has " + source.get().path("status"));
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    // Events are sent in the background.
    Threads.sleep(Duration.ofSeconds(2));
    var sync = new Sync(seconds, requests(space) - before, peakMiB(controller));
    Peers.requireSample(space, APPS);
    return sync;
  }

  private static boolean isReady(Thing source) {
    return source
        .get()
        .at("/status/conditions")
        .valueStream()
        .anyMatch(condition ->
            condition.path("type").asText().equals("Ready")
                && condition.path("status").asText().equals("True"));
  }

  private static long requests(Space space) {
    return space.cluster().audit().all().stream()
        .filter(request -> !request.resource().equals("leases"))
        .count();
  }

  private static long peakMiB(Program program) {
    String status = Io.get(() -> Files.readString(Path.of("/proc/" + program.pid() + "/status")));
    return Long.parseLong(status.replaceFirst("(?s).*VmHWM:\\s*(\\d+).*", "$1")) >> 10;
  }

  private static Sync print(String who, Sync sync) {
    Figures.report(
        "  " + who,
        "%.1f s, %,d requests, peak RSS %d MiB",
        sync.seconds(),
        sync.requests(),
        sync.peakMiB());
    return sync;
  }

  private static void compare(String measure, double ratio, double target) {
    String verdict = ratio <= target ? "met" : "missed";
    Figures.beside(
        "  " + measure, "at most " + target + ", " + verdict, "%.2f times Flux's", ratio);
  }

  private static double median(List<Sync> runs, ToDoubleFunction<Sync> figure) {
    double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
