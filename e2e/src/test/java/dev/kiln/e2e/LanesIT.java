package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.FaultyProxy;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.cluster.Threads;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * A program that imports the cluster's types asks the API server for them during its run. A proxy
 * holds that request, which keeps the program in its lane for as long as a test needs, at no cost
 * of CPU.
 */
class LanesIT {
  private static final String IMPORTS_TYPES = "import crds\n";

  /**
   * Its syntax passes the 16 MiB that a small lane has of a 512 MiB heap, before any import is
   * followed.
   */
  private static final String HEAVY = "_padding = [" + "0,".repeat(105_000) + "]\n";

  private static final String SPINS =
      "_r = range(2000)\nx = all i in _r { all j in _r { all k in _r { k >= 0 } } }\n";
  private static final String WAITING = "False Progressing: Waiting for the large lane";
  private static final String RUNS = "kiln_stage_seconds_count{stage=\"render\"}";

  private final Space space = Shared.space();
  private final String shard = "shard: " + space.name();
  private final Queue<CompletableFuture<Integer>> held = new ConcurrentLinkedQueue<>();
  private final FaultyProxy proxy = new FaultyProxy(space.cluster());
  private final Operator operator =
      new Operator(
          space.cluster(),
          proxy,
          "--shard=" + space.name(),
          "--leader-elect=false",
          "--render-timeout=1s");

  @AfterEach
  void stop() {
    operator.close();
    releaseAll();
    proxy.close();
  }

  private void holdRequestsForTypes() {
    proxy.follow((_, uri) -> {
      if (!uri.startsWith("/openapi/v3")) {
        return 0;
      }
      var answer = new CompletableFuture<Integer>();
      held.add(answer);
      return answer.join();
    });
  }

  private void releaseAll() {
    proxy.follow(FaultyProxy.Script.PASS);
    held.forEach(answer -> answer.complete(0));
  }

  private List<Kcl> spinners(int count, String start) {
    return IntStream.range(0, count)
        .mapToObj(i -> space.inline("spinner" + i, start + SPINS, shard))
        .toList();
  }

  private void signal(String name) {
    new Shell(Path.of(".")).run("sh", "-c", "kill -" + name + " " + operator.program().pid()).ok();
  }

  private double metric(String series) {
    return operator
        .get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith(series + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void aRunThatWasFrozenPastItsWallClockLimitIsRunAgainAndBecomesReady() {
    holdRequestsForTypes();
    Kcl source = space.inline("app", IMPORTS_TYPES + HEAVY + configMaps("a"), shard);
    await(() -> assertThat(held).isNotEmpty());
    signal("STOP");
    releaseAll();
    Threads.sleep(Duration.ofMillis(4_100));
    signal("CONT");

    source.ready();
    assertThat(space.configMaps()).containsOnlyKeys("a");
    assertThat(metric(RUNS)).as("one small run, and two large ones").isGreaterThanOrEqualTo(3);
    assertThat(space.events()).noneMatch(event -> event.startsWith("LimitExceeded"));
  }

  @Test
  void aProgramThatSpinsStaysLimitExceededAndIsNotRunAgainWhenSomeCrdChanges() {
    Kcl source = spinners(1, IMPORTS_TYPES + HEAVY).getFirst();
    assertThat(source.reaches("LimitExceeded")).contains("CPU time limit of 1000 ms");
    double runs = metric(RUNS);
    String hits = "kiln_cache_requests_total{cache=\"render\",result=\"hit\"}";
    double hitsBefore = metric(hits);

    space.inline("crd", items(widgetCrd("Namespaced")), space.powerfulAccount()).ready();
    await(() -> assertThat(metric(hits)).isGreaterThan(hitsBefore));
    assertThat(metric(RUNS)).isEqualTo(runs);
    source.assertReason("LimitExceeded");
  }

  @Test
  void aNewCommitSaysThatItWaitsForTheLargeLaneAndGetsItAfterOneRunOfAnotherTenant() {
    Space neighbour = Shared.space();
    try (var git = new GitServer()) {
      git.commit("main.k", HEAVY + items(configMap("a", "one")));
      Kcl heavy = neighbour.git("app", git, shard, "interval: 1s").ready();

      holdRequestsForTypes();
      List<Kcl> spinners = spinners(4, IMPORTS_TYPES + HEAVY);
      await(() ->
          assertThat(spinners)
              .filteredOn(spinner -> spinner.condition("Ready").startsWith(WAITING))
              .hasSize(3));
      String commit = git.commit("main.k", HEAVY + items(configMap("a", "two")));
      await(() -> assertThat(heavy.condition("Ready")).startsWith(WAITING).contains(commit));

      neighbour.configMap("a").patch("kubectl-edit", "data: {value: edited}");
      await(() -> assertThat(neighbour.configMap("a").at("/data/value")).isEqualTo("one"));
      assertThat(heavy.condition("Ready")).startsWith(WAITING);

      held.remove().complete(0);
      heavy.ready();
      assertThat(neighbour.configMap("a").at("/data/value")).isEqualTo("two");
    }
  }

  @Test
  void oneTenantsProgramsLeaveASmallLaneForOthers() {
    holdRequestsForTypes();
    for (Kcl spinner : spinners(5, IMPORTS_TYPES)) {
      spinner.reaches("Progressing");
    }
    await(() -> assertThat(held).hasSize(3));
    Shared.space().inline("app", configMaps("a"), shard).ready();
    assertThat(held).hasSize(3);
  }

  @Test
  void aReadySourceStaysReadyWhileItWaitsForTheLargeLaneAfterARestart() {
    List<Kcl> sources =
        List.of("a", "b").stream()
            .map(
                name -> space.inline(name, IMPORTS_TYPES + HEAVY + configMaps(name), shard).ready())
            .toList();
    operator.kill();
    holdRequestsForTypes();
    operator.start();
    await(() -> assertThat(metric(RUNS)).as("both have left the small lanes").isEqualTo(2));

    Kcl later = space.inline("later", HEAVY + configMaps("c"), shard);
    await(() -> assertThat(later.condition("Ready")).startsWith(WAITING));
    sources.forEach(source -> source.assertReason("Succeeded"));
  }
}
