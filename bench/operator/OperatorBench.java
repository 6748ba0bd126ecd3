import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs the parts of the benchmark, each on a {@link Trial} of its own. */
final class OperatorBench {
  private static final String PYTHON = System.getenv("KCL_PYTHON");
  private static final int RUNS = Integer.parseInt(System.getenv().getOrDefault("RUNS", "1"));

  private static final List<String> PARTS =
      List.of("monorepo", "many", "large", "neighbours", "fleet", "linear");

  /** How many of those sources the baseline is timed on. */
  private static final int SAMPLE = Math.ceilDiv(Trial.SOURCES, 20);

  private final Trial trial;
  private final ControlPlane cluster;

  /** Whether this run also takes the measures that are taken once. */
  private final boolean whole;

  private OperatorBench(Trial trial, boolean whole) {
    this.trial = trial;
    cluster = trial.cluster;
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
    if (parts.contains("many") || parts.contains("large")) {
      run(true, OperatorBench::same);
    }
    for (String part : parts) {
      switch (part) {
        case "monorepo" -> repeat(bench -> Monorepo.run(bench.trial, bench.whole));
        case "many" -> repeat(OperatorBench::many);
        case "large" -> repeat(OperatorBench::large);
        case "neighbours" -> repeat(OperatorBench::neighbours);
        case "fleet" -> run(true, bench -> new Fleet(bench.trial).run());
        default -> run(true, OperatorBench::linear);
      }
    }
    System.exit(0);
  }

  /** Gives the spread of the ratio that a part returns. */
  private static void repeat(ToDoubleFunction<OperatorBench> part) {
    double[] ratios =
        IntStream.rangeClosed(1, RUNS).mapToDouble(i -> run(i == RUNS, part)).sorted().toArray();
    if (RUNS > 1) {
      Figures.report(
          "  the ratio, runs: " + RUNS,
          "median %.2f (%.2f to %.2f)",
          (ratios[(RUNS - 1) / 2] + ratios[RUNS / 2]) / 2,
          ratios[0],
          ratios[RUNS - 1]);
    }
  }

  private static double run(boolean whole, ToDoubleFunction<OperatorBench> part) {
    try (var trial = new Trial()) {
      return part.applyAsDouble(new OperatorBench(trial, whole));
    }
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
    Figures.report("Kiln and its peers", "give the same objects for %d programs", workloads.size());
    return workloads.size();
  }

  private double many() {
    List<Workload> workloads = Workload.apps("app", Trial.SOURCES);
    Space space = new Space(cluster);
    double ratio =
        trial.compare(
            "%,d inline sources of 4 objects".formatted(Trial.SOURCES),
            "3.5 times",
            space,
            workloads,
            inline(space));
    if (whole) {
      whileLoaded(space);
      double time = baseline(workloads.subList(0, SAMPLE));
      Figures.report(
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

  private void whileLoaded(Space space) {
    Threads.sleep(Duration.ofSeconds(2));
    Figures.report(
        "  requests for each source", "%.2f", trial.requests().size() / (double) Trial.SOURCES);
    drift(space);
    Figures.beside("  peak RSS", "220 MiB", "%d MiB", trial.peakMiB());

    // The last correction's Event is sent in the background.
    Threads.sleep(Duration.ofSeconds(2));
    int before = trial.requests().size();
    Threads.sleep(Duration.ofSeconds(70));
    Figures.beside("  requests in 70 idle seconds", "none", "%d", trial.requests().size() - before);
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
      int edits = Math.min(300, Trial.SOURCES);
      double[] millis =
          IntStream.range(0, edits)
              .mapToDouble(i -> {
                String name = "app" + i + "-0";
                long original = Observed.of(space.configMap(name).get()).fingerprint();
                Thing object = space.configMap(name);
                Threads.sleep(Duration.ofMillis(20));
                return 1_000
                    * Figures.seconds(() -> {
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
      Figures.beside(
          "  drift, " + edits + " edits",
          "100 ms, 500 ms",
          "median %.0f ms, 99th percentile %.0f ms",
          millis[edits / 2],
          millis[Math.ceilDiv(edits * 99, 100) - 1]);
    }
  }

  private double large() {
    var workload = new Workload("app", Trial.SOURCES * 5 / 4);
    Space space = new Space(cluster);
    double ratio =
        trial.compare(
            "1 source of %,d objects".formatted(workload.objectCount()),
            "2.5 times",
            space,
            List.of(workload),
            inline(space));
    if (whole) {
      int before = trial.requests().size();
      double time = Figures.seconds(() -> space.kcl("app").program(workload.program(1)).ready());
      Threads.sleep(Duration.ofSeconds(2));
      Figures.beside(
          "  one of them changed",
          "10 requests",
          "%d requests, %.1f s; peak RSS %d MiB",
          trial.requests().size() - before,
          time,
          trial.peakMiB());
      Figures.report("  reference | kubectl", "%.1f s", baseline(List.of(workload)));
    }
    return ratio;
  }

  private double neighbours() {
    Space space = new Space(cluster);
    List<Workload> warm = Workload.apps("warm", Trial.SOURCES * 3 / 10);
    List<Workload> first = Workload.apps("alone", 41);
    List<Workload> second = Workload.apps("beside", 41);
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
      Figures.beside(
          "A small source, median of 41",
          "2 times",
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
                * Figures.seconds(() -> {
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
    List<Workload> workloads = Workload.apps("app", Trial.SOURCES * 3 / 5);
    List<Space> spaces = Stream.generate(() -> new Space(cluster)).limit(5).toList();
    long heap = trial.liveHeapMiB();
    int total = 0;
    for (Space space : spaces) {
      total += workloads.size();
      double cpu = Trial.cpuSeconds();
      double time = load(space, workloads, total);
      long now = trial.liveHeapMiB();
      Figures.beside(
          "Up to %,d sources".formatted(total),
          "linear",
          "%.1f s, %.0f s of CPU and %d MiB of live heap for the last %,d; peak RSS %d MiB",
          time,
          Trial.cpuSeconds() - cpu,
          now - heap,
          workloads.size(),
          trial.peakMiB());
      heap = now;
    }
    spaces.forEach(space -> Peers.requireSample(space, workloads));
    return heap;
  }

  /** Returns the seconds from creating the first source until this many are Ready. */
  private double load(Space space, List<Workload> workloads, int total) {
    return trial.load(workloads, inline(space), total);
  }

  private static Function<Workload, Kcl> inline(Space space) {
    return workload -> space.inline(workload.prefix(), workload.program(0));
  }
}
