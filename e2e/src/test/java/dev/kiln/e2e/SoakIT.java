package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.items;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.Crowd;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.LoadBalancer;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Outage;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Random edits, moves, drift, kills and outages, checked against a model. {@code make soak} runs it
 * for long, beside a {@link Crowd}, and holds each recovery to a minute.
 */
class SoakIT {
  private static final Duration LONG_RUN = Duration.ofMinutes(Long.getLong("soak.minutes", 0));
  private static final Duration RECOVERY = Duration.ofSeconds(60);
  private static final List<String> SOURCES = List.of("red", "green", "blue");

  private record Wanted(String source, String value) {}

  private final long seed = Long.getLong("soak.seed", 1);
  private final Random random = new Random(seed);
  private final ControlPlane cluster = new ControlPlane("soak");
  private final Space space = new Space(cluster);
  private final Map<Outage, LongSummaryStatistics> recoveries = new TreeMap<>();
  private final Map<String, Wanted> model = new TreeMap<>();

  /** The UIDs of the objects that nothing has had a reason to delete since the last check. */
  private final Map<String, String> uids = new HashMap<>();

  private int serial;

  @Test
  @Timeout(value = 24, unit = TimeUnit.HOURS)
  void theClusterAlwaysConvergesOnTheModel() {
    try (cluster;
        var git = new GitServer();
        var balancer = new LoadBalancer(cluster.url());
        var operator = new Operator(cluster, balancer, "--shard=" + space.name());
        Crowd crowd = LONG_RUN.isZero() ? null : new Crowd(cluster, balancer)) {
      IntStream.range(0, 15).forEach(_ -> add());
      commit(git);
      List<Kcl> sources =
          SOURCES.stream()
              .map(name ->
                  space.git(
                      name,
                      git,
                      "path: " + name,
                      "shard: " + space.name(),
                      "maxPrune: 1000",
                      "interval: 1s"))
              .toList();
      Instant end = LONG_RUN.isZero() ? Instant.MAX : Instant.now().plus(LONG_RUN);
      int round = 0;
      for (; round < Integer.getInteger("soak.rounds", 8) && Instant.now().isBefore(end); round++) {
        String when = "seed " + seed + ", round " + round;
        String revision = churn(git, sources);
        if (round % 4 == 1) {
          operator.kill();
          drift();
          operator.start();
        } else if (round % 4 == 3) {
          Outage outage = pick(List.of(Outage.values()));
          revision = endure(outage, balancer, git, sources, revision, when);
          Instant over = Instant.now();
          drift();
          if (crowd != null) {
            crowd.assertServed();
          }
          check(sources, revision, when + ", after " + outage);
          recoveries
              .computeIfAbsent(outage, _ -> new LongSummaryStatistics())
              .accept(Duration.between(over, Instant.now()).toMillis());
        }
        check(sources, revision, when);
      }
      if (crowd != null) {
        System.out.println(round + " rounds; milliseconds to recover: " + recoveries);
        assertThat(recoveries.values()).allMatch(times -> times.getMax() < RECOVERY.toMillis());
      }
      sources.forEach(Kcl::delete);
      sources.forEach(Kcl::awaitGone);
      assertThat(space.configMaps()).isEmpty();
    }
  }

  /** Makes a few commits in quick succession, with drift between them, and returns the last. */
  private String churn(GitServer git, List<Kcl> sources) {
    String revision = "";
    for (int commits = 1 + random.nextInt(3); commits > 0; commits--) {
      IntStream.range(0, 1 + random.nextInt(5)).forEach(_ -> edit());
      revision = commit(git);
      sources.get(random.nextInt(sources.size())).reconcile();
      Threads.sleep(Duration.ofMillis(random.nextInt(300)));
      drift();
    }
    return revision;
  }

  /** Lets an outage strike while the operator is at work, and returns the latest commit. */
  private String endure(
      Outage outage,
      LoadBalancer balancer,
      GitServer git,
      List<Kcl> sources,
      String revision,
      String when) {
    if (outage != Outage.RESTORE) {
      outage.strike(cluster, balancer, () -> {});
      return revision;
    }
    check(sources, revision, when);
    Map<String, String> backedUp = Map.copyOf(uids);
    var latest = new AtomicReference<String>();
    outage.strike(
        cluster,
        balancer,
        () -> {
          latest.set(churn(git, sources));
          check(sources, latest.get(), when);
        });
    uids.clear();
    uids.putAll(backedUp);
    return latest.get();
  }

  private void edit() {
    String name = pick(List.copyOf(model.keySet()));
    Wanted wanted = model.get(name);
    int choice = model.size() < 5 ? 0 : random.nextInt(5);
    switch (choice) {
      case 0 -> add();
      case 1 -> model.remove(name);
      case 2 -> model.put(name, new Wanted(wanted.source(), "v" + serial++));
      default -> model.put(name, new Wanted(pick(SOURCES), wanted.value()));
    }
  }

  private void add() {
    model.put("item" + serial++, new Wanted(pick(SOURCES), "new"));
  }

  private void drift() {
    String name = pick(List.copyOf(model.keySet()));
    int choice = random.nextInt(3);
    try {
      if (choice == 0) {
        uids.remove(name);
        space.configMap(name).delete();
      } else {
        space
            .configMap(name)
            .patch("kubectl-edit", choice == 1 ? "data: {value: edited}" : "data: {extra: added}");
      }
    } catch (ApiException e) {
      assertThat(e.is(Refusal.NotFound.class)).as("%s", e).isTrue();
    }
  }

  /** Each program has an object of its own that never changes, so that none renders nothing. */
  private String commit(GitServer git) {
    return git.commit(
        SOURCES.stream()
            .collect(
                Collectors.toMap(
                    source -> source + "/main.k",
                    source ->
                        items(
                            Stream.concat(
                                    Stream.of(configMap(source, "anchor")),
                                    model.entrySet().stream()
                                        .filter(entry -> entry.getValue().source().equals(source))
                                        .map(entry ->
                                            configMap(entry.getKey(), entry.getValue().value())))
                                .toArray(String[]::new)))));
  }

  private void check(List<Kcl> sources, String commit, String when) {
    Map<String, String> expected = new TreeMap<>();
    model.forEach((name, wanted) -> expected.put(name, describe(wanted)));
    SOURCES.forEach(source -> expected.put(source, describe(new Wanted(source, "anchor"))));
    await(() -> {
      for (Kcl source : sources) {
        source.assertReason("Succeeded");
        assertThat(source.status().lastAppliedRevision()).as(when).endsWith(commit);
        assertThat(source.inventory())
            .as(when)
            .containsExactlyElementsOf(
                expected.keySet().stream()
                    .filter(name -> expected.get(name).startsWith(source.key() + " "))
                    .map(name -> "ConfigMap/" + name)
                    .toList());
      }
      Map<String, String> actual = new TreeMap<>();
      space
          .cluster()
          .admin()
          .list(
              Resource.CONFIG_MAPS.collection(space.name()) + "?",
              "application/json",
              item ->
                  actual.put(
                      Json.metadata(item, "name"),
                      Json.annotation(item, Names.SOURCE) + " " + item.path("data")));
      assertThat(actual).as(when).isEqualTo(expected);
    });
    uids.keySet().retainAll(expected.keySet());
    Map<String, String> now = space.configMaps();
    uids.forEach((name, uid) ->
        assertThat(now).as("%s: nothing is deleted and made again", when).containsEntry(name, uid));
    uids.putAll(now);
  }

  private String describe(Wanted wanted) {
    return space.name() + "/" + wanted.source() + " " + Json.object().put("value", wanted.value());
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
