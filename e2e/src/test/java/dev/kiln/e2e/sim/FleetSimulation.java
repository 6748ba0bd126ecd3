package dev.kiln.e2e.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.crds.RemoteCluster;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.ClusterId;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Owner;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.prepare.Links;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;

/**
 * One seed of sources whose kubeconfigs are pointed elsewhere, renewed, added and removed, while
 * their clusters go down and the operator crashes. All render objects of the same names.
 */
final class FleetSimulation {
  private static final List<String> NAMES = List.of("a", "b");

  /** What a Secret holds. Without rights to kube-system, the cluster's id is not known. */
  private record Config(int cluster, int token, boolean identified) {}

  private final Random random;
  private final List<String> trace = new ArrayList<>();
  private Instant now = Instant.parse("2030-01-01T00:00:00Z");
  private final InstantSource clock = () -> now;

  /** The first has the KclSources. */
  private final List<ModelCluster> clusters =
      Stream.generate(() -> new ModelCluster(clock)).limit(3).toList();

  private final ApiServer admin = new ApiServer(clusters.getFirst());
  private final Repository repository = new Repository();
  private final Map<String, Config> secrets = new TreeMap<>();
  private final Set<Integer> down = new TreeSet<>();
  private final Map<Config, Links.Up> connections = new HashMap<>();

  /** The cluster that each source has last written to. */
  private final Map<String, Integer> homes = new HashMap<>();

  /** The sources whose change of cluster has been approved since. */
  private final Set<String> approved = new HashSet<>();

  private final List<String> violations = new ArrayList<>();
  private Wire wire;
  private Shard shard;
  private ModelLinks links;
  private int serial;
  private int moves;

  FleetSimulation(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    for (int i = 0; i < clusters.size(); i++) {
      int index = i;
      ModelCluster cluster = clusters.get(i);
      // Each store counts its UIDs, and those of two clusters must differ.
      for (int n = 0; n < i * 100; n++) {
        create(cluster, object(ModelCluster.NAMESPACES, "n" + n));
      }
      create(cluster, object(ModelCluster.NAMESPACES, Story.HOME));
      create(cluster, object(ModelCluster.NAMESPACES, "kube-system"));
      cluster.admission = (_, id, before, after) -> judge(index, id, before, after);
    }
    create(clusters.getFirst(), object(Resource.CRDS, "kclsources.kiln.dev"));
    now = now.plusSeconds(60);
    commit();
    for (String name : NAMES) {
      secrets.put(name, new Config(1 + random.nextInt(2), serial++, random.nextBoolean()));
      ObjectNode source = object(Resource.KCL_SOURCES, name);
      ObjectNode spec = source.putObject("spec").put("path", name).put("timeout", "1m");
      spec.withObject("/source/git").put("url", "https://git.example.com/" + name);
      spec.withObject("/kubeConfig/secretRef").put("name", name);
      create(clusters.getFirst(), source);
    }
    start();
  }

  private static ObjectNode object(Resource resource, String name) {
    ObjectNode object =
        Json.object().put("apiVersion", resource.apiVersion()).put("kind", resource.kind());
    ObjectNode metadata = object.putObject("metadata").put("name", name);
    if (resource.namespaced()) {
      metadata.put("namespace", Story.HOME);
    }
    return object;
  }

  private static void create(ModelCluster cluster, ObjectNode object) {
    new ApiServer(cluster).apply(Story.path(Manifest.idOf(object)), object, false);
  }

  private void start() {
    wire = new Wire(clusters.getFirst(), () -> {});
    connections.clear();
    shard =
        new Shard(
            "",
            wire,
            clusters.getFirst().store,
            repository,
            clock,
            interests -> links = new ModelLinks(interests, this::link));
  }

  private Links.State link(KclSource source) {
    Config config = secrets.get(source.getMetadata().getName());
    if (down.contains(config.cluster())) {
      return new Links.Down(Failure.temporary(Reason.CLUSTER_UNAVAILABLE, "it is down"));
    }
    return connections.computeIfAbsent(
        config,
        _ -> {
          ModelCluster cluster = clusters.get(config.cluster());
          // A cluster can go down between any two requests of a pass.
          var connection =
              new Wire(
                  cluster,
                  () -> {
                    if (down.contains(config.cluster())) {
                      throw ModelCluster.refusal(new Refusal.NoAnswer());
                    } else if (serial > 0 && random.nextInt(60) == 0) {
                      down.add(config.cluster());
                      links.changed();
                    }
                  });
          return new Links.Up(
              connection,
              new Discovery(new ApiServer(connection)),
              "https://" + config.cluster(),
              config.identified() ? ClusterId.of(new ApiServer(cluster)) : "",
              config.toString());
        });
  }

  private void commit() {
    Map<String, List<Manifest>> folders = new TreeMap<>();
    for (String name : NAMES) {
      folders.put(
          name,
          Stream.of(name + "-kept", name + "-" + random.nextInt(3))
              .map(each -> {
                ObjectNode object = object(Resource.CONFIG_MAPS, each);
                object.putObject("data").put("value", "v" + random.nextInt(2));
                return new Manifest(object, List.of(), null);
              })
              .toList());
    }
    repository.commit(folders);
  }

  private KclSource source(String name) {
    ObjectNode object = clusters.getFirst().store.get(Resource.KCL_SOURCES.id(Story.HOME, name));
    return object == null ? null : KclSource.of(object);
  }

  private void judge(int cluster, ObjectId id, ObjectNode before, ObjectNode after) {
    if (shard == null || shard.running() == null || !id.kind().equals("ConfigMap")) {
      return;
    }
    String key = shard.running();
    trace.add("  " + key + (after == null ? " deletes " : " writes ") + id + " in " + cluster);
    Integer home = homes.put(key, cluster);
    if (home != null && home != cluster) {
      moves++;
      if (!approved.remove(key)) {
        violations.add(key + " went from cluster " + home + " to " + cluster + " with no approval");
      }
    }
    if (after == null
        && !Owner.key(String.valueOf(Json.annotation(before, Names.SOURCE))).equals(key)) {
      violations.add(key + " deleted " + id + ", which is not its own");
    }
  }

  /**
   * Each marked object is in the inventory of a source that is bound to its cluster, or was
   * reported.
   */
  private void assertNothingIsLost() {
    for (int i = 0; i < clusters.size(); i++) {
      for (ObjectNode object : clusters.get(i).store.ofKind(Resource.CONFIG_MAPS)) {
        ObjectId id = Manifest.idOf(object);
        KclSource owner = source(id.name().substring(0, 1));
        RemoteCluster bound = owner == null ? null : owner.statusOrEmpty().cluster();
        boolean listed =
            owner != null
                && Directory.inventory(owner).holds(id)
                && (bound == null ? i == 0 : bound.server().equals("https://" + i));
        boolean reported =
            clusters.getFirst().events.stream()
                .anyMatch(event ->
                    event.path("reason").asText().equals("Orphaned")
                        && event.path("message").asText().contains(id.toString()));
        assertThat(listed || reported).as("%s in cluster %d is on record", id, i).isTrue();
      }
    }
    assertThat(violations).isEmpty();
  }

  private void patch(String name, String json) {
    admin.send(
        "PATCH", Resource.KCL_SOURCES.path(Story.HOME, name), "application/merge-patch+json", json);
  }

  private boolean approve(KclSource source) {
    KclSourceStatus.Plan plan = source.statusOrEmpty().plan();
    if (plan == null || plan.id().equals(source.annotation(Names.APPROVED))) {
      return false;
    }
    if (plan.summary().contains("leave behind")) {
      approved.add(source.key());
    }
    patch(
        source.getMetadata().getName(),
        "{\"metadata\": {\"annotations\": {\"%s\": \"%s\"}}}".formatted(Names.APPROVED, plan.id()));
    return true;
  }

  private void act() {
    String name = NAMES.get(random.nextInt(NAMES.size()));
    KclSource source = source(name);
    int choice = source == null ? 0 : random.nextInt(24);
    trace.add("act " + choice + " on " + name);
    Config config = secrets.get(name);
    switch (choice) {
      case 0, 1, 2, 3, 4 -> commit();
      case 5, 6 ->
          secrets.put(name, new Config(1 + random.nextInt(2), serial++, random.nextBoolean()));
      case 7, 8 -> secrets.put(name, new Config(config.cluster(), serial++, config.identified()));
      case 9 -> down.add(config.cluster());
      case 10, 11, 12, 13 -> down.clear();
      case 14, 15, 16 -> approve(source);
      case 17 ->
          patch(
              name,
              "{\"spec\": {\"kubeConfig\": %s}}"
                  .formatted(
                      source.getSpec().kubeConfig() == null
                          ? "{\"secretRef\": {\"name\": \"" + name + "\"}}"
                          : "null"));
      case 18, 19 -> {
        List<Wire.Fault> faults = List.of(Wire.Fault.values());
        wire.arm(faults.get(random.nextInt(faults.size())), random.nextInt(4));
      }
      case 20 ->
          clusters
              .get(config.cluster())
              .store
              .delete(Resource.CONFIG_MAPS.id(Story.HOME, name + "-kept"));
      case 21 -> {
        if (random.nextInt(5) == 0) {
          admin.delete(Resource.KCL_SOURCES.path(Story.HOME, name), Json.object());
        }
      }
      default -> now = now.plusSeconds(random.nextInt(90));
    }
    links.changed();
  }

  private boolean step() {
    List<Runnable> steps = new ArrayList<>(shard.steps(true));
    clusters.forEach(cluster ->
        cluster.watches.stream()
            .filter(ModelWatch::isBehind)
            .forEach(watch -> steps.add(() -> watch.deliver(4))));
    if (steps.isEmpty()) {
      return false;
    }
    now = now.plusMillis(1);
    try {
      steps.get(random.nextInt(steps.size())).run();
    } catch (CancellationException _) {
      assertThat(wire.isDead()).isTrue();
    }
    if (wire.isDead()) {
      shard.end();
      start();
    }
    assertNothingIsLost();
    return true;
  }

  /** Returns how often a source went to another cluster. */
  int run() {
    for (int fault = 0; fault < Simulation.FAULTS; fault++) {
      act();
      for (int steps = random.nextInt(20); steps > 0 && step(); steps--) {
        // Each step checks itself.
      }
    }
    serial = Integer.MIN_VALUE;
    wire.arm(null, 0);
    down.clear();
    links.changed();
    Instant end = now.plus(Duration.ofMinutes(20));
    for (int steps = 0; now.isBefore(end); steps++) {
      assertThat(steps).as("steps without an end").isLessThan(5_000);
      if (!step()
          && NAMES.stream().map(this::source).filter(Objects::nonNull).noneMatch(this::approve)) {
        now = shard.nextTimer();
      }
    }
    NAMES.stream().map(this::source).filter(Objects::nonNull).forEach(this::assertConverged);
    return moves;
  }

  private void assertConverged(KclSource source) {
    String name = source.getMetadata().getName();
    Condition ready = source.statusOrEmpty().condition("Ready").orElseThrow();
    assertThat(ready.getReason()).as("%s: %s", name, ready.getMessage()).isEqualTo("Succeeded");
    ModelCluster cluster =
        clusters.get(source.getSpec().kubeConfig() == null ? 0 : secrets.get(name).cluster());
    for (Manifest manifest : repository.at(repository.head()).get(name)) {
      assertThat(cluster.store.get(manifest.id()).path("data"))
          .isEqualTo(manifest.object().path("data"));
    }
  }

  List<String> trace() {
    return trace;
  }
}
