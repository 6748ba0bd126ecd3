import dev.kiln.e2e.rig.AuditLog;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.LoadBalancer;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Program;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Each run of a part has a new control plane and a new operator, with the image's JVM flags. */
final class OperatorBench {
  private static final String PYTHON = System.getenv("KCL_PYTHON");
  private static final int RUNS = Integer.parseInt(System.getenv().getOrDefault("RUNS", "3"));

  private static final List<String> PARTS =
      List.of("many", "large", "neighbours", "fleet", "linear");
  private static final String SUCCEEDED = "reason=\"Succeeded\"";

  /** The size of the part "many", which the other sizes follow. */
  private static final int SOURCES =
      Integer.parseInt(System.getenv().getOrDefault("SOURCES", "1000"));

  /** How many of those sources the baseline is timed on. */
  private static final int SAMPLE = Math.ceilDiv(SOURCES, 20);

  private final ControlPlane cluster;
  private final Operator operator;

  /** Whether this run also takes the measures that are taken once. */
  private final boolean whole;

  private OperatorBench(ControlPlane cluster, Operator operator, boolean whole) {
    this.cluster = cluster;
    this.operator = operator;
    this.whole = whole;
  }

  public static void main(String[] arguments) {
    List<String> parts = arguments.length > 0 ? List.of(arguments) : PARTS;
    if (!PARTS.containsAll(parts)) {
      System.err.println("error: the parts are " + String.join(", ", PARTS));
      System.exit(2);
    }
    // The clients' threads would keep the JVM alive.
    Thread.currentThread()
        .setUncaughtExceptionHandler((_, failure) -> {
          failure.printStackTrace();
          System.exit(1);
        });
    run(true, OperatorBench::same);
    for (String part : parts) {
      switch (part) {
        case "many" -> repeat(OperatorBench::many);
        case "large" -> repeat(OperatorBench::large);
        case "neighbours" -> repeat(OperatorBench::neighbours);
        case "fleet" -> run(true, OperatorBench::fleet);
        default -> run(true, OperatorBench::linear);
      }
    }
    System.exit(0);
  }

  /** Gives the spread of the ratio that a part returns. */
  private static void repeat(ToDoubleFunction<OperatorBench> part) {
    double[] ratios =
        IntStream.rangeClosed(1, RUNS).mapToDouble(i -> run(i == RUNS, part)).sorted().toArray();
    report(
        "  the ratio, runs: " + RUNS,
        "median %.2f (%.2f to %.2f)",
        (ratios[(RUNS - 1) / 2] + ratios[RUNS / 2]) / 2,
        ratios[0],
        ratios[RUNS - 1]);
  }

  private static double run(boolean whole, ToDoubleFunction<OperatorBench> part) {
    try (var cluster = new ControlPlane("bench");
        var operator = new Operator(cluster, cluster.url(), jvmFlags(), Map.of())) {
      return part.applyAsDouble(new OperatorBench(cluster, operator, whole));
    }
  }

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
   * Fails unless Kiln and both of its peers give the same objects, and returns how many sources it
   * tried.
   */
  private int same() {
    List<Workload> workloads = List.of(new Workload("one", 1), new Workload("several", 3));
    Space space = new Space(cluster);
    load(space, workloads, workloads.size());
    Space piped = new Space(cluster);
    Peers.referenceAndKubectl(piped, workloads, PYTHON);
    Peers.requireSame(piped, space);
    Peers.requireSample(space, workloads);
    report("Kiln and its peers", "give the same objects for %d programs", workloads.size());
    return workloads.size();
  }

  /**
   * A machine's speed drifts, so the bare client runs before and after Kiln, and its mean counts.
   * The CPU time is that of the control plane and the clients together.
   */
  private double compare(String measure, Space space, List<Workload> workloads) {
    Peers.bareClient(new Space(cluster), apps("warm", SOURCES / 10));
    Space bare = new Space(cluster);
    double start = cpuSeconds();
    double before = Peers.bareClient(bare, workloads);
    double loading = cpuSeconds();
    double time = load(space, workloads, workloads.size());
    double cpu = cpuSeconds() - loading;
    double after = Peers.bareClient(new Space(cluster), workloads);
    double ratio = 2 * time / (before + after);
    report(
        measure,
        "%.1f s, %.2f times the bare client's %.1f s and %.1f s; %.2f times its CPU time",
        time,
        ratio,
        before,
        after,
        2 * cpu / (cpuSeconds() - start - cpu));
    Peers.requireSame(bare, space);
    return ratio;
  }

  private double many() {
    List<Workload> workloads = apps("app", SOURCES);
    Space space = new Space(cluster);
    double ratio = compare("%,d sources of 4 objects".formatted(SOURCES), space, workloads);
    if (whole) {
      whileLoaded(space, workloads);
      double time = baseline(workloads.subList(0, SAMPLE));
      report(
          "  reference | kubectl",
          "%.1f s for %d of them, so %.0f s for all",
          time,
          SAMPLE,
          time * workloads.size() / SAMPLE);
    }
    return ratio;
  }

  private double baseline(List<Workload> workloads) {
    Space piped = new Space(cluster);
    Space bare = new Space(cluster);
    double time = Peers.referenceAndKubectl(piped, workloads, PYTHON);
    Peers.bareClient(bare, workloads);
    Peers.requireSame(bare, piped);
    return time;
  }

  private void whileLoaded(Space space, List<Workload> workloads) {
    Threads.sleep(Duration.ofSeconds(2));
    report("  requests for each source", "%.2f", requests().size() / (double) SOURCES);
    drift(space);
    report("  peak RSS", "%d MiB", peakMiB());

    int before = requests().size();
    Threads.sleep(Duration.ofSeconds(70));
    report("  requests in 70 idle seconds", "%d", requests().size() - before);
    operator.program().terminate();
    before = requests().size();
    double time =
        seconds(() -> {
          operator.start();
          Waits.until(
              () ->
                  number("count.stage=.check.. (\\d+)", operator.get("/metrics").body())
                      >= workloads.size(),
              () -> Duration.ofMillis(500),
              () -> "the restarted operator to check every source");
        });
    Threads.sleep(Duration.ofSeconds(5));
    List<AuditLog.Request> restart = requests().stream().skip(before).toList();
    report(
        "  restart",
        "%.1f s, %d requests, %d writes to objects, %d to KclSources; peak RSS %d MiB",
        time,
        restart.size(),
        restart.stream().filter(AuditLog.Request::writesAnObject).count(),
        restart.stream()
            .filter(request -> request.isWrite() && request.resource().equals("kclsources"))
            .count(),
        peakMiB());
  }

  /** Times each edit from before it is sent until a watch shows the object as it was. */
  private void drift(Space space) {
    BlockingQueue<Long> fingerprints = new LinkedBlockingQueue<>();
    try (var watch =
        cluster
            .destination()
            .watch(
                Resource.CONFIG_MAPS,
                space.name(),
                "",
                (_, before, after) -> {
                  if (before != null && after != null) {
                    fingerprints.add(after.fingerprint());
                  }
                })) {
      watch.awaitState();
      int edits = Math.min(300, SOURCES);
      double[] millis =
          IntStream.range(0, edits)
              .mapToDouble(i -> {
                String name = "app" + i + "-0";
                long original = Observed.of(space.configMap(name).get()).fingerprint();
                Thing object = space.configMap(name);
                Threads.sleep(Duration.ofMillis(20));
                return 1_000
                    * seconds(() -> {
                      object.patch("kubectl-edit", "data: {level: edited}");
                      Waits.until(
                          () ->
                              Long.valueOf(original)
                                  .equals(Io.get(() -> fingerprints.poll(1, TimeUnit.SECONDS))),
                          () -> Duration.ZERO,
                          () -> "the ConfigMap " + name + " to be corrected");
                    });
              })
              .sorted()
              .toArray();
      report(
          "  drift, " + edits + " edits",
          "median %.0f ms, 99th percentile %.0f ms",
          millis[edits / 2],
          millis[Math.ceilDiv(edits * 99, 100) - 1]);
    }
  }

  private double large() {
    var workload = new Workload("app", SOURCES * 5 / 4);
    Space space = new Space(cluster);
    double ratio =
        compare(
            "1 source of %,d objects".formatted(workload.objectCount()), space, List.of(workload));
    if (whole) {
      int before = requests().size();
      double time = seconds(() -> space.kcl("app").program(workload.program(1)).ready());
      Threads.sleep(Duration.ofSeconds(2));
      report(
          "  one of them changed",
          "%d requests, %.1f s; peak RSS %d MiB",
          requests().size() - before,
          time,
          peakMiB());
      report("  reference | kubectl", "%.1f s", baseline(List.of(workload)));
    }
    return ratio;
  }

  private double neighbours() {
    Space space = new Space(cluster);
    List<Workload> warm = apps("warm", SOURCES * 3 / 10);
    List<Workload> first = apps("alone", 41);
    List<Workload> second = apps("beside", 41);
    load(space, warm, warm.size());
    double alone = medianMillis(space, first);
    try (var git = new GitServer()) {
      git.mood(GitServer.Mood.HUNG);
      space.git("hung", git);
      Kcl burner =
          space.inline(
              "burner",
              "_r = range(2000)\nx = all i in _r { all j in _r { all k in _r { k >= 0 } } }\n");
      Threads.sleep(Duration.ofSeconds(1));
      double beside = medianMillis(space, second);
      burner.assertReason("Progressing");
      report(
          "A small source, median of 41",
          "%.0f ms alone, %.0f ms beside a burner and a hung remote: %.2f times",
          alone,
          beside,
          beside / alone);
      burner.delete();
      Peers.requireSample(space, Stream.of(warm, first, second).flatMap(List::stream).toList());
      return beside / alone;
    }
  }

  private static double medianMillis(Space space, List<Workload> workloads) {
    return workloads.stream()
        .mapToDouble(workload ->
            1_000
                * seconds(() -> {
                  Kcl source = space.inline(workload.prefix(), workload.program(0));
                  Waits.until(
                      () -> source.condition("Ready").startsWith("True"),
                      () -> Duration.ofMillis(5),
                      () -> source.key() + " to be Ready, which is " + source.condition("Ready"));
                }))
        .sorted()
        .toArray()[workloads.size() / 2];
  }

  /** Returns the live heap at the end. */
  private long linear() {
    List<Workload> workloads = apps("app", 2 * SOURCES);
    List<Space> spaces = Stream.generate(() -> new Space(cluster)).limit(5).toList();
    long heap = liveHeapMiB();
    int total = 0;
    for (Space space : spaces) {
      total += workloads.size();
      double cpu = cpuSeconds();
      double time = load(space, workloads, total);
      long now = liveHeapMiB();
      report(
          "Up to %,d sources".formatted(total),
          "%.1f s, %.0f s of CPU and %d MiB of live heap for the last %,d; peak RSS %d MiB",
          time,
          cpuSeconds() - cpu,
          now - heap,
          workloads.size(),
          peakMiB());
      heap = now;
    }
    spaces.forEach(space -> Peers.requireSample(space, workloads));
    return heap;
  }

  /**
   * Fifty identities on one server stand for as many clusters. Each is reached through a balancer
   * of its own, and may act in one namespace.
   */
  private double fleet() {
    List<LoadBalancer> balancers =
        Stream.generate(() -> new LoadBalancer(cluster.url())).limit(50).toList();
    List<Workload> workloads = apps("app", SOURCES / balancers.size());
    List<Space> spaces = Threads.map(balancers, this::destination);
    String field = "kubeConfig: {secretRef: {name: far}}";
    double first =
        seconds(() -> {
          spaces.forEach(space ->
              Threads.map(workloads, app -> space.inline(app.prefix(), app.program(0), field)));
          awaitReady(spaces.size() * workloads.size());
        });
    report("50 clusters of " + workloads.size() + " sources", "%.1f s to Ready", first);
    joins(balancers.getLast());
    List<Space> healthy = spaces.subList(10, spaces.size());
    edit(List.of(), healthy, workloads, 1);
    double alone = edit(List.of(), healthy, workloads, 2);
    balancers.subList(0, 10).forEach(LoadBalancer::freeze);
    double beside = edit(spaces.subList(0, 10), healthy, workloads, 3);
    report(
        "  an edit of the sources of 40",
        "%.1f s, and %.1f s just after the others froze and were edited too: %.2f times",
        alone,
        beside,
        beside / alone);
    Waits.until(
        () ->
            readiness().filter(line -> line.contains("ClusterUnavailable")).count()
                == 10L * workloads.size(),
        () -> Duration.ofMillis(500),
        () -> "the frozen clusters to be unavailable");
    report("  peak RSS", "%d MiB, with %d MiB of live heap", peakMiB(), liveHeapMiB());
    balancers.forEach(LoadBalancer::close);
    return beside / alone;
  }

  /**
   * Times a cluster from the label on its Secret to its first object, each with a root of its own.
   */
  private void joins(LoadBalancer balancer) {
    String root =
        """
        items = [{
            apiVersion = "kiln.dev/v1alpha1", kind = "KclSource", metadata.name = "child"
            spec.kubeConfig.secretRef.name = cluster.metadata.name
            spec.source.inline = 'items = [{apiVersion = "v1", kind = "ConfigMap", metadata.name = "a"}]'
        } for cluster in option("clusters")]
        """;
    double[] times = new double[5];
    for (int i = 0; i < times.length; i++) {
      Space space = destination(balancer);
      space
          .inline(
              "root",
              root,
              "lookups: [{name: clusters, apiVersion: v1, kind: Secret, selector: stage, paths: [/kind]}]")
          .ready();
      times[i] =
          seconds(() -> {
            space
                .thing("v1", "Secret", "far")
                .patch("bench", "{metadata: {labels: {stage: canary}}}");
            Waits.until(
                space.configMap("a")::exists,
                () -> Duration.ofMillis(20),
                () -> "a cluster to be served");
          });
    }
    Arrays.sort(times);
    report("  a cluster that joins", "median %.2f s (%.2f to %.2f)", times[2], times[0], times[4]);
  }

  private Space destination(LoadBalancer balancer) {
    Space space = new Space(cluster);
    space.create("{apiVersion: v1, kind: ServiceAccount, metadata: {name: far}}");
    space.create(
        """
        apiVersion: rbac.authorization.k8s.io/v1
        kind: RoleBinding
        metadata: {name: far}
        roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: edit}
        subjects: [{kind: ServiceAccount, name: far, namespace: $ns}]
        """);
    space.kubeConfig(
        "far", cluster.inlineConfig(balancer.url(), cluster.token(space.name(), "far")));
    return space;
  }

  /** Returns the seconds from the first edit until the healthy clusters have it. */
  private double edit(List<Space> frozen, List<Space> healthy, List<Workload> apps, int revision) {
    return seconds(() -> {
      Stream.concat(frozen.stream(), healthy.stream())
          .forEach(space ->
              Threads.map(apps, app -> space.kcl(app.prefix()).program(app.program(revision))));
      for (Space space : healthy) {
        for (Workload app : apps) {
          Thing changed = space.configMap(app.prefix() + "-0");
          Waits.until(
              () -> changed.at("/data/level").equals("" + revision),
              () -> Duration.ofMillis(100),
              () -> "the edit of " + space.name() + "/" + app.prefix());
        }
      }
    });
  }

  private static List<Workload> apps(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> new Workload(prefix + i, 1)).toList();
  }

  /** Returns the seconds from creating the first source until this many are Ready. */
  private double load(Space space, List<Workload> workloads, int total) {
    return seconds(() -> {
      Threads.map(workloads, workload -> space.inline(workload.prefix(), workload.program(0)));
      awaitReady(total);
    });
  }

  /** A scrape costs the operator time, so there are few while the end is far. */
  private void awaitReady(int count) {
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

  private Stream<String> readiness() {
    return operator
        .get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith("kiln_source_ready"));
  }

  private List<AuditLog.Request> requests() {
    return cluster.audit().all().stream()
        .filter(request -> !request.resource().equals("leases"))
        .toList();
  }

  private static double cpuSeconds() {
    return Stream.concat(Stream.of(ProcessHandle.current()), ProcessHandle.current().children())
            .mapToLong(process -> process.info().totalCpuDuration().orElseThrow().toMillis())
            .sum()
        / 1e3;
  }

  private long peakMiB() {
    return number(
            "VmHWM:\\s*(\\d+)",
            Io.get(
                () -> Files.readString(Path.of("/proc/" + operator.program().pid() + "/status"))))
        >> 10;
  }

  private long liveHeapMiB() {
    return number(
            "Total\\s+\\d+\\s+(\\d+)",
            new Shell(cluster.folder())
                .run(Program.ofJdk("jcmd"), "" + operator.program().pid(), "GC.class_histogram")
                .ok())
        >> 20;
  }

  private static long number(String pattern, String text) {
    return Long.parseLong(
        Pattern.compile(pattern).matcher(text).results().findFirst().orElseThrow().group(1));
  }

  static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private static void report(String measure, String format, Object... figures) {
    System.out.printf("%-36s %s%n", measure, format.formatted(figures));
  }
}
