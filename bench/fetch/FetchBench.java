import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.Fixtures;
import dev.kiln.sources.GitHost;
import dev.kiln.sources.Sources;
import dev.kiln.sources.WebServer;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.store.Scratch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;

/** Fetches one commit after another of a repository of many apps, and checks each tree. */
final class FetchBench {
  private static final int APPS = Integer.getInteger("apps");
  private static final int COMMITS = Integer.getInteger("commits");
  private static final int ROWS = 6;

  /** One fetch. Its own time is what is left without that of git on the server. */
  private record Cost(double millis, double ownMillis, long downloaded, long onDisk) {}

  private final Map<String, String> files = new HashMap<>();
  private final AtomicLong serverNanos = new AtomicLong();
  private final Path cache;
  private final GitHost host;
  private final WebServer web;
  private Sources sources;

  private FetchBench(Path folder) throws Exception {
    cache = folder.resolve("cache");
    sources = Fixtures.sources(cache);
    host = new GitHost(folder.resolve("git"));
    web =
        new WebServer(exchange -> {
          long start = System.nanoTime();
          host.handle(exchange);
          serverNanos.addAndGet(System.nanoTime() - start);
        });
  }

  public static void main(String[] arguments) throws Exception {
    try (var folder = new Scratch(Files.createTempDirectory("kiln-bench"))) {
      var bench = new FetchBench(folder.path());
      try (var _ = bench.web) {
        bench.run();
      }
    }
  }

  private void run() throws Exception {
    for (int app = 0; app < APPS; app++) {
      for (String name : List.of("main.k", "config.k", "values.yaml")) {
        files.put("apps/app" + app + "/" + name, Fixtures.noise(files.size(), 660));
      }
    }
    host.commit("app", files);
    host.git("app", "gc", "--quiet");
    report("The first commit, of %,d apps".formatted(APPS), List.of(fetch()));

    List<Cost> costs = new ArrayList<>();
    int stride = Math.ceilDiv(COMMITS, ROWS);
    for (int commit = 1; commit <= COMMITS; commit++) {
      costs.add(commitAndFetch(commit));
      if (commit % stride == 0 || commit == COMMITS) {
        int from = (commit - 1) / stride * stride;
        report("Commits %d to %d".formatted(from + 1, commit), costs.subList(from, commit));
      }
    }
    sources = Fixtures.sources(cache);
    report("A restart", List.of(fetch()));
    report("The commit after it", List.of(commitAndFetch(0)));
    if (!Fixtures.texts(tree()).equals(files)) {
      throw new AssertionError("the last tree does not have the repository's files");
    }

    int half = COMMITS / 2;
    System.out.printf(
        """
        From a commit to its tree: median %.0f ms, 99th percentile %.0f ms (target: a few tens of ms)
        The most on disk: %.2f MB in the first half, %.2f MB in the second (target: it levels off)
        """,
        percentile(costs, Cost::millis, 50),
        percentile(costs, Cost::millis, 99),
        percentile(costs.subList(0, half), Cost::onDisk, 100) / 1e6,
        percentile(costs.subList(half, COMMITS), Cost::onDisk, 100) / 1e6);
  }

  private Cost commitAndFetch(int number) throws Exception {
    String path = "apps/app" + number * 7 % APPS + "/main.k";
    files.put(path, Fixtures.noise(-1 - number, 660));
    Fixtures.write(host.folder("app"), Map.of(path, files.get(path)));
    host.git("app", "commit", "--quiet", "--message", "Change", path);
    Cost cost = fetch();
    if (!tree().file(path).orElseThrow().text().equals(files.get(path))) {
      throw new AssertionError("commit " + number + " did not arrive");
    }
    return cost;
  }

  private Cost fetch() throws Exception {
    host.bytesSent.set(0);
    serverNanos.set(0);
    long start = System.nanoTime();
    sources.fetch(remote(), Keychain.NONE, Duration.ZERO);
    long nanos = System.nanoTime() - start;
    return new Cost(
        nanos / 1e6,
        (nanos - serverNanos.get()) / 1e6,
        host.bytesSent.get(),
        Fixtures.bytesBelow(cache));
  }

  /** Returns what was last fetched, without asking the server. */
  private Tree tree() {
    return sources.fetch(remote(), Keychain.NONE, Duration.ofHours(1)).tree();
  }

  private Remote remote() {
    return new Remote.Git("http://" + web.host() + "/app", Ref.DEFAULT, false);
  }

  private static void report(String measure, List<Cost> costs) {
    System.out.printf(
        "%-32s %,9.0f bytes down, %4.0f ms (%3.0f ms without the server), at most %.2f MB on disk%n",
        measure,
        percentile(costs, Cost::downloaded, 50),
        percentile(costs, Cost::millis, 50),
        percentile(costs, Cost::ownMillis, 50),
        percentile(costs, Cost::onDisk, 100) / 1e6);
  }

  private static double percentile(List<Cost> costs, ToDoubleFunction<Cost> figure, int percent) {
    double[] sorted = costs.stream().mapToDouble(figure).sorted().toArray();
    return sorted[Math.ceilDiv(sorted.length * percent, 100) - 1];
  }
}
