package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Await.holds;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.numbered;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.FaultyProxy;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.StampingWebhook;
import dev.kiln.e2e.rig.Thing;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Each test has an operator of its own, which takes a shard named after the test's namespace. */
class FaultsIT {
  private final Space space = Shared.space();
  private final String shard = "shard: " + space.name();

  private Operator operator(FaultyProxy proxy, String... flags) {
    return new Operator(
        space.cluster(),
        proxy,
        Shell.words(List.of("--shard=" + space.name(), "--leader-elect=false"), flags));
  }

  /**
   * Lets some writes to ConfigMaps through, and holds the rest until the returned future is
   * completed.
   */
  private static CompletableFuture<Integer> stallAfter(
      int allowed, String verb, FaultyProxy proxy) {
    var seen = new AtomicInteger();
    var release = new CompletableFuture<Integer>();
    proxy.follow((method, uri) ->
        method.equals(verb)
                && uri.contains("/configmaps/")
                && !uri.contains("dryRun")
                && seen.incrementAndGet() > allowed
            ? release.join()
            : 0);
    return release;
  }

  private static void killAndRestart(
      Operator operator,
      FaultyProxy proxy,
      CompletableFuture<Integer> stalled,
      Runnable meanwhile) {
    operator.kill();
    stalled.complete(503);
    proxy.follow(FaultyProxy.Script.PASS);
    meanwhile.run();
    operator.start();
  }

  @Test
  void aKillDuringAnApplyOrAPruneOrphansNothing() {
    try (var proxy = new FaultyProxy(space.cluster());
        Operator operator = operator(proxy)) {
      CompletableFuture<Integer> applying = stallAfter(7, "PATCH", proxy);
      Kcl source = space.inline("app", numbered("first", 30), shard, "maxPrune: 100");
      await(() -> assertThat(space.configMaps()).hasSize(7));
      killAndRestart(operator, proxy, applying, () -> source.program(numbered("second", 30)));
      source.ready();
      assertThat(space.configMaps().keySet())
          .hasSize(30)
          .allMatch(name -> name.startsWith("second"));

      CompletableFuture<Integer> pruning = stallAfter(7, "DELETE", proxy);
      String uid = space.configMap("second0").uid();
      source.program(numbered("second", 1));
      await(() -> assertThat(space.configMaps()).hasSize(23));
      killAndRestart(operator, proxy, pruning, () -> {});
      source.ready();
      assertThat(space.configMaps()).isEqualTo(Map.of("second0", uid));
    }
  }

  @Test
  void suspendingASourceDuringAnApplyStopsItsPrune() {
    try (var proxy = new FaultyProxy(space.cluster());
        Operator _ = operator(proxy)) {
      Kcl source = space.inline("app", configMaps("old"), shard).ready();
      CompletableFuture<Integer> applying = stallAfter(1, "PATCH", proxy);
      source.program(configMaps("a", "b"));
      await(() -> assertThat(space.configMaps()).hasSize(2));
      source.spec("suspend: true");
      // One watch brings both, so the operator that has seen this source has seen the suspension.
      space.inline("later", "items = []", shard).ready();
      applying.complete(0);
      await(() -> assertThat(source.condition("Suspended")).startsWith("True"));
      assertThat(space.configMaps()).containsOnlyKeys("old", "a", "b");
      source.spec("suspend: false").ready();
      assertThat(space.configMaps()).containsOnlyKeys("a", "b");
    }
  }

  @Test
  void throttlingServerErrorsAndDroppedWatchesOnlyDelay() {
    try (var proxy = new FaultyProxy(space.cluster());
        Operator _ = operator(proxy)) {
      Kcl source = space.inline("app", numbered("old", 4), shard).ready();
      var random = new Random(1);
      proxy.follow((_, _) -> random.nextInt(4) > 0 ? 0 : random.nextInt(3) == 0 ? 429 : 500);
      proxy.dropWatches();
      source.program(numbered("new", 20)).ready();
      assertThat(space.configMaps().keySet()).hasSize(20).allMatch(name -> name.startsWith("new"));

      // The watch is told that its version is too old, and has to find the changes by listing.
      var expired = new CompletableFuture<Integer>();
      proxy.follow((_, uri) ->
          uri.contains("/configmaps?") && uri.contains("watch=true") && !expired.isDone()
              ? expired.join()
              : 0);
      proxy.dropWatches();
      await(() -> assertThat(expired.getNumberOfDependents()).isPositive());
      space.configMap("new0").delete();
      space.configMap("new1").patch("kubectl-edit", "data: {value: edited}");
      expired.complete(410);
      space.configMap("new0").awaitAt("/data/value", "one");
      space.configMap("new1").awaitAt("/data/value", "one");
    }
  }

  @Test
  void aRestartWritesNothingButWhatDriftedMeanwhile() {
    try (var _ = new StampingWebhook(space);
        var proxy = new FaultyProxy(space.cluster());
        Operator operator = operator(proxy)) {
      Kcl source =
          space
              .inline(
                  "app",
                  items(
                      configMap("a", "one"),
                      deployment("kept", "app:1"),
                      deployment("drifted", "app:1", "spec.replicas = 2"),
                      deployment("gone", "app:1")),
                  shard)
              .ready();
      operator.kill();
      space.deployment("drifted").patch("rival", "spec: {replicas: 9}");
      space.deployment("gone").delete();
      operator.start();
      source.reconcile().ready();
      assertThat(space.deployment("drifted").at("/spec/replicas")).isEqualTo("2");
      holds(() ->
          assertThat(space.writes().stream().skip(4))
              .containsExactlyInAnyOrder("patch drifted", "patch gone"));
    }
  }

  @Test
  void driftIsCorrectedFromTheLastGoodRenderForAsLongAsThatCanBeHad() {
    try (var git = new GitServer();
        var proxy = new FaultyProxy(space.cluster());
        Operator operator = operator(proxy, "--fetch-timeout=20s")) {
      git.commit("main.k", configMaps("from-git"));
      Kcl source = space.git("git", git, shard, "releaseLimit: 0").ready();
      Kcl inline =
          space.inline("inline", configMaps("from-inline"), shard, "releaseLimit: 0").ready();
      Runnable driftIsCorrected =
          () -> {
            space.configMap("from-git").delete();
            space.configMap("from-git").awaitAt("/data/value", "one");
          };
      git.mood(GitServer.Mood.DOWN);
      source.reconcile().reaches("SourceUnavailable");
      driftIsCorrected.run();
      git.mood(GitServer.Mood.UP);
      git.commit("main.k", "broken =");
      source.reaches("CompileError");

      operator.kill();
      inline.program("broken =");
      space.configMap("from-inline").patch("kubectl-edit", "data: {value: edited}");
      operator.start();
      driftIsCorrected.run();
      await(() -> assertThat(inline.condition("Drifted")).startsWith("Unknown RenderLost"));
      assertThat(inline.reaches("CompileError")).contains("touches nothing");
      assertThat(space.configMap("from-inline").at("/data/value")).isEqualTo("edited");
    }
  }

  @Test
  void aLeaderFinishesItsWorkAndHandsOverOnSigtermAndIsSucceededAfterACrash() {
    String[] flags = {"--shard=" + space.name(), "--lease-duration=12s"};
    Thing lease =
        new Thing(
            space,
            "/apis/coordination.k8s.io/v1/namespaces/kiln-system/leases/kiln-" + space.name());
    try (var proxy = new FaultyProxy(space.cluster());
        var first = new Operator(space.cluster(), proxy, flags)) {
      CompletableFuture<Integer> stalled = stallAfter(3, "PATCH", proxy);
      Kcl source = space.inline("app", numbered("a", 10), shard);
      await(() -> assertThat(space.configMaps()).hasSize(3));
      CompletableFuture<Void> ended =
          CompletableFuture.runAsync(first.program()::terminate, Thread::startVirtualThread);
      await(() -> assertThat(first.program().log()).contains("stopping"));
      stalled.complete(0);
      ended.join();
      source.assertReason("Succeeded");
      assertThat(lease.get().at("/spec/holderIdentity").asText("")).isEmpty();

      first.start();
      try (var second = new Operator(space.cluster(), flags)) {
        assertThat(List.of(first.isLeader(), second.isLeader())).containsExactly(true, false);
        first.kill();
        source.program(numbered("a", 9)).ready();
        assertThat(space.configMaps()).hasSize(9);
      }
    }
  }

  @Test
  void theOperatorOutlivesAnApiServerRestartThatCostsItTheLease() {
    try (var cluster = new ControlPlane("restart");
        var operator = new Operator(cluster, "--lease-duration=6s")) {
      var own = new Space(cluster);
      Kcl source = own.inline("app", configMaps("a", "b")).ready();
      String uid = own.configMap("a").uid();
      cluster.restartApiServer(Duration.ofSeconds(5));
      own.configMap("a").patch("kubectl-edit", "data: {value: edited}");
      own.configMap("a").awaitAt("/data/value", "one");
      source.program(configMaps("a", "c")).ready();
      assertThat(own.configMaps()).containsOnlyKeys("a", "c").containsEntry("a", uid);
      assertThat(operator.program().log()).contains("lost the lease");
    }
  }
}
