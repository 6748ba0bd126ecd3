package dev.kiln.e2e.sim;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.notify.Notifications;
import dev.kiln.operator.prepare.Links;
import dev.kiln.operator.reconcile.ControllerSettings;
import dev.kiln.operator.reconcile.Driver;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Interests;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * One operator process: the real driver, with a model of the SDK's informer, queue and finalizer.
 */
final class Shard implements Directory {
  private static final Meters METERS = new Meters(new CompositeMeterRegistry());

  private record Update(String key, ObjectNode object) {}

  final ModelRenders renders;
  private final ControllerSettings settings;
  private final InstantSource clock;
  private final ApiServer server;
  private final Driver driver;
  private final Runnable unsubscribe;
  private final Deque<Update> updates = new ArrayDeque<>();
  private final Map<String, KclSource> cache = new TreeMap<>();
  private final Map<String, Map<Index, List<String>>> indexed = new HashMap<>();
  private final Set<String> queue = new LinkedHashSet<>();
  private final Map<String, Instant> timers = new TreeMap<>();
  private String running;

  /** Takes the cluster as this process reaches it, and the store that its informer follows. */
  Shard(
      String name,
      Cluster cluster,
      ModelStore store,
      Repository repository,
      InstantSource clock,
      Function<Interests, Links> links) {
    this.clock = clock;
    server = new ApiServer(cluster);
    settings = new ControllerSettings(Set.of(), name, "", "edit", 1, Duration.ofHours(6));
    var interests = new Interests();
    renders = new ModelRenders(repository, clock, interests);
    driver =
        new Driver(
            clock,
            new Random(clock.millis()),
            settings,
            cluster,
            new Discovery(server),
            links.apply(interests),
            renders,
            interests,
            METERS,
            Notifications.NONE,
            queue::add);
    unsubscribe =
        store.subscribe((id, _, after) -> {
          if (id.isSource()) {
            updates.add(new Update(id.key(), after));
          }
        });
    store
        .ofKind(Resource.KCL_SOURCES)
        .forEach(source -> hear(new Update(Manifest.idOf(source).key(), source)));
  }

  private void hear(Update update) {
    KclSource after = update.object() == null ? null : KclSource.of(update.object());
    KclSource before = after == null ? cache.remove(update.key()) : cache.put(update.key(), after);
    indexed.remove(update.key());
    driver.sourceChanged(update.key(), before, after);
    if (after != null && (before == null || Driver.matters(after, before))) {
      queue.add(update.key());
    }
  }

  /** Returns the source whose pass is under way, or null. */
  String running() {
    return running;
  }

  /** Returns what this process can do next. */
  List<Runnable> steps(boolean polling) {
    if (running != null) {
      return updates.isEmpty() ? List.of() : List.of(() -> hear(updates.remove()));
    }
    List<String> due =
        timers.keySet().stream().filter(key -> !timers.get(key).isAfter(clock.instant())).toList();
    due.forEach(timers::remove);
    queue.addAll(due);
    List<Runnable> steps = new ArrayList<>(renders.steps(polling));
    queue.forEach(key -> steps.add(() -> pass(key)));
    if (!updates.isEmpty()) {
      steps.add(() -> hear(updates.remove()));
      steps.add(() -> {
        while (!updates.isEmpty()) {
          hear(updates.remove());
        }
      });
    }
    return steps;
  }

  Instant nextTimer() {
    return timers.values().stream().min(Comparator.naturalOrder()).orElse(Instant.MAX);
  }

  private void pass(String key) {
    queue.remove(key);
    timers.remove(key);
    KclSource cached = cache.get(key);
    if (cached == null || !settings.takes(cached)) {
      return;
    }
    running = key;
    try {
      if (!cached.hasFinalizer(Names.FINALIZER)) {
        setFinalizers(cached, List.of(Names.FINALIZER));
        return;
      }
      var source = new KclSource();
      source.setMetadata(cached.getMetadata());
      source.copySpec(cached);
      source.setStatus(cached.getStatus());
      Driver.Next next = driver.pass(source, this);
      if (next.finished()) {
        setFinalizers(cached, List.of());
      } else if (!next.wakeAt().equals(Instant.MAX)) {
        timers.put(key, next.wakeAt());
      }
    } catch (ApiException e) {
      timers.put(key, clock.instant().plusSeconds(1));
    } finally {
      running = null;
    }
  }

  private void setFinalizers(KclSource source, List<String> finalizers) {
    ObjectNode patch = Json.object();
    patch
        .putObject("metadata")
        .put("uid", source.getMetadata().getUid())
        .set("finalizers", Json.MAPPER.valueToTree(finalizers));
    server.mergePatch(
        Resource.KCL_SOURCES.path(
            source.getMetadata().getNamespace(), source.getMetadata().getName()),
        patch);
  }

  @Override
  public Optional<KclSource> find(String key) {
    return Optional.ofNullable(cache.get(key));
  }

  @Override
  public List<KclSource> by(Index index, String value) {
    return cache.values().stream()
        .filter(source ->
            indexed
                .computeIfAbsent(source.key(), _ -> new EnumMap<>(Index.class))
                .computeIfAbsent(index, _ -> index.valuesOf(source))
                .contains(value))
        .toList();
  }

  void end() {
    unsubscribe.run();
    driver.close();
  }
}
