import dev.kiln.e2e.rig.AuditLog;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Program;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.cluster.Threads;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A new control plane and a new operator, with the image's JVM flags, and what is measured of them.
 */
final class Trial implements AutoCloseable {
  /** The size of the parts "monorepo" and "many", which the other sizes follow. */
  static final int SOURCES = Integer.parseInt(System.getenv().getOrDefault("SOURCES", "1000"));

  static final String WEBHOOK_SECRET = "bench";

  private static final String SUCCEEDED = "reason=\"Succeeded\"";

  final ControlPlane cluster = new ControlPlane("bench");
  final Operator operator =
      new Operator(
          cluster, cluster.url(), jvmFlags(), Map.of("KILN_WEBHOOK_SECRET", WEBHOOK_SECRET));

  /** Returns the flags of the image, for the memory limit of deploy/. */
  private static List<String> jvmFlags() {
    List<String> flags =
        new ArrayList<>(
            List.of("-XX:MaxRAM=1g", "@" + Checkout.path("packaging/operator.options")));
    flags.addAll(
        Arrays.stream(System.getenv().getOrDefault("OPERATOR_JVM_FLAGS", "").split(" "))
            .filter(flag -> !flag.isEmpty())
            .toList());
    return flags;
  }

  /**
   * A machine's speed drifts, so the bare client runs before and after Kiln, and its mean counts.
   * The CPU time is that of the control plane and the clients together.
   */
  double compare(
      String measure,
      String target,
      Space space,
      List<Workload> workloads,
      Function<Workload, Kcl> create) {
    Peers.bareClient(new Space(cluster), Workload.apps("warm", SOURCES / 10));
    Space bare = new Space(cluster);
    double start = cpuSeconds();
    double before = Peers.bareClient(bare, workloads);
    double loading = cpuSeconds();
    double idle = operatorCpuSeconds();
    double time = load(workloads, create, workloads.size());
    double cpu = cpuSeconds() - loading;
    double own = operatorCpuSeconds() - idle;
    double after = Peers.bareClient(new Space(cluster), workloads);
    double bareCpu = (cpuSeconds() - start - cpu) / 2;
    double ratio = 2 * time / (before + after);
    Figures.beside(
        measure,
        target,
        "%.1f s, %.2f times the bare client's %.1f s and %.1f s",
        time,
        ratio,
        before,
        after);
    Figures.report(
        "  CPU time",
        "%.1f s, of which %.1f s are the operator's; the rest is %.2f times the bare client's run",
        cpu,
        own,
        (cpu - own) / bareCpu);
    Peers.requireSame(bare, space);
    return ratio;
  }

  /** Returns the seconds from creating the first source until this many are Ready. */
  double load(List<Workload> workloads, Function<Workload, Kcl> create, int total) {
    return Figures.seconds(() -> {
      Threads.map(workloads, create);
      awaitReady(total);
    });
  }

  /** A scrape costs the operator time, so there are few while the end is far. */
  void awaitReady(int count) {
    var ready = new AtomicLong();
    Waits.until(
        () -> {
          ready.set(readiness().filter(line -> line.contains(SUCCEEDED)).count());
          return ready.get() >= count;
        },
        () -> Duration.ofMillis(Math.clamp((count - ready.get()) * 3, 100, 3_000)),
        () ->
            "%d Ready sources, and there are %d; of the others: %s"
                .formatted(
                    count,
                    ready.get(),
                    readiness().filter(line -> !line.contains(SUCCEEDED)).limit(5).toList()));
  }

  Stream<String> readiness() {
    return operator
        .get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith("kiln_source_ready"));
  }

  List<AuditLog.Request> requests() {
    return cluster.audit().all().stream()
        .filter(request -> !request.resource().equals("leases"))
        .toList();
  }

  static double cpuSeconds() {
    return Stream.concat(Stream.of(ProcessHandle.current()), ProcessHandle.current().children())
            .mapToLong(process -> process.info().totalCpuDuration().orElseThrow().toMillis())
            .sum()
        / 1e3;
  }

  private double operatorCpuSeconds() {
    ProcessHandle process = ProcessHandle.of(operator.program().pid()).orElseThrow();
    return process.info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
  }

  long peakMiB() {
    return number(
            "VmHWM:\\s*(\\d+)",
            Io.get(
                () -> Files.readString(Path.of("/proc/" + operator.program().pid() + "/status"))))
        >> 10;
  }

  /** Also leaves the heap's histogram among the cluster's logs. */
  long liveHeapMiB() {
    String histogram =
        new Shell(cluster.folder())
            .run(Program.ofJdk("jcmd"), "" + operator.program().pid(), "GC.class_histogram")
            .ok();
    Io.get(() -> Files.writeString(cluster.folder().resolve("heap.txt"), histogram));
    return number("Total\\s+\\d+\\s+(\\d+)", histogram) >> 20;
  }

  private static long number(String pattern, String text) {
    return Long.parseLong(
        Pattern.compile(pattern).matcher(text).results().findFirst().orElseThrow().group(1));
  }

  /** Returns how often the operator has gone through a stage, such as "render". */
  long stages(String stage) {
    return number("count.stage=." + stage + ".. (\\d+)", operator.get("/metrics").body());
  }

  @Override
  public void close() {
    operator.close();
    cluster.close();
  }
}
