package dev.kiln.operator.report;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.plan.Action;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The metrics of reconciling. Each exists from the start, so that a rate sees its first change. */
public final class Meters {
  private record Summary(String reason, boolean drifted) {}

  private final MeterRegistry registry;
  private final Map<String, Summary> sources = new ConcurrentHashMap<>();
  private final MultiGauge ready;
  private final Counter corrections;

  public Meters(MeterRegistry registry) {
    this.registry = registry;
    ready =
        MultiGauge.builder("kiln.source.ready")
            .description("1 if a KclSource is Ready, else 0.")
            .register(registry);
    corrections =
        Counter.builder("kiln.drift.corrections")
            .description("Objects written back after someone changed them.")
            .register(registry);
    count(
        "kiln.prunes.held",
        "KclSources whose deletions wait for approval.",
        summary -> summary.reason().equals(Reason.PRUNE_HELD.text()));
    count(
        "kiln.sources.drifted",
        "KclSources with drift that is not being corrected.",
        Summary::drifted);
    for (String stage : List.of("fetch", "render", "check", "apply", "prune", "health")) {
      Timer.builder("kiln.stage")
          .description("Time spent in each stage.")
          .tag("stage", stage)
          .serviceLevelObjectives(
              IntStream.of(10, 50, 250, 1_000, 5_000, 30_000)
                  .mapToObj(Duration::ofMillis)
                  .toArray(Duration[]::new))
          .register(registry);
    }
    for (Action action : EnumSet.complementOf(EnumSet.of(Action.HAND_OVER))) {
      Counter.builder("kiln.object.changes")
          .description("Writes to users' objects.")
          .tag("action", action.text())
          .register(registry);
    }
    for (String cache : List.of("render", "objects")) {
      for (String result : List.of("hit", "miss")) {
        Counter.builder("kiln.cache.requests")
            .description("Renders and inspections of objects that were saved, or needed.")
            .tags("cache", cache, "result", result)
            .register(registry);
      }
    }
  }

  private void count(String name, String description, Predicate<Summary> counted) {
    Gauge.builder(name, () -> sources.values().stream().filter(counted).count())
        .description(description)
        .register(registry);
  }

  /** Publishes how many of a destination's watches are in each state. */
  public void watches(Supplier<List<WatchState>> states) {
    for (Class<?> state : WatchState.class.getPermittedSubclasses()) {
      Gauge.builder("kiln.watches", () -> states.get().stream().filter(state::isInstance).count())
          .description("Watches of the API server. Only current ones see changes.")
          .tag("state", state.getSimpleName().toLowerCase(Locale.ROOT))
          .register(registry);
    }
  }

  /** Brings the series of the single sources up to date. Call it before each scrape. */
  public synchronized void refresh() {
    ready.register(
        sources.entrySet().stream()
            .<MultiGauge.Row<?>>map(entry -> {
              String[] key = entry.getKey().split("/", 2);
              String reason = entry.getValue().reason();
              return MultiGauge.Row.of(
                  Tags.of("namespace", key[0], "name", key[1], "reason", reason),
                  reason.equals(Reason.SUCCEEDED.text()) ? 1 : 0);
            })
            .toList());
  }

  public <T> T time(String stage, Supplier<T> work) {
    Timer.Sample sample = Timer.start(registry);
    try {
      return work.get();
    } finally {
      sample.stop(registry.timer("kiln.stage", "stage", stage));
    }
  }

  public void cache(String cache, int hits, int misses) {
    registry.counter("kiln.cache.requests", "cache", cache, "result", "hit").increment(hits);
    registry.counter("kiln.cache.requests", "cache", cache, "result", "miss").increment(misses);
  }

  public void changed(Action action, boolean drift) {
    registry.counter("kiln.object.changes", "action", action.text()).increment();
    corrections.increment(drift ? 1 : 0);
  }

  public void status(String key, KclSourceStatus status) {
    boolean drifted =
        status
            .condition("Drifted")
            .filter(condition -> !condition.getStatus().equals("False"))
            .isPresent();
    status
        .condition("Ready")
        .ifPresent(condition -> sources.put(key, new Summary(condition.getReason(), drifted)));
  }

  public void forget(String key) {
    sources.remove(key);
  }
}
