package dev.kiln.operator.reconcile;

import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.drift.Watches;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.prepare.ReferenceWatch;
import dev.kiln.operator.prepare.RenderLoops;
import dev.kiln.operator.prepare.RenderTools;
import dev.kiln.operator.report.Events;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.KindWatch;
import dev.kiln.operator.wake.Scheduler;
import dev.kiln.operator.wake.Topic;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the passes of one term as leader share. */
final class ControllerServices implements AutoCloseable {
  final ControllerSettings settings;
  final ApiServer operator;
  final Meters meters;
  final Discovery discovery;
  final Tenants tenants;
  final Events events;
  final RenderLoops renderLoops;
  final Interests interests = new Interests();

  /** The objects that carry Kiln's label. */
  final Watches applied;

  private final Scheduler scheduler = new Scheduler();
  private final Consumer<String> wake;
  private final KindWatch kinds;

  /** Takes what queues a pass of {@code namespace/name}. */
  ControllerServices(
      ControllerSettings settings,
      ApiServer operator,
      RenderTools tools,
      Meters meters,
      Consumer<String> wake) {
    this.settings = settings;
    this.operator = operator;
    this.meters = meters;
    this.wake = wake;
    discovery = new Discovery(operator);
    tenants = new Tenants(operator, settings.defaultRole());
    events = new Events(operator);
    boolean byNamespace = !settings.namespaces().isEmpty();
    applied = new Watches(operator, Names.MANAGED + "=true", byNamespace, this::objectChanged);
    renderLoops =
        new RenderLoops(
            tools,
            new ReferenceWatch(operator, byNamespace, interests),
            interests,
            scheduler,
            meters,
            settings::takes);
    kinds = new KindWatch(operator, discovery, interests, scheduler);
    closeIdleWatches();
  }

  /** Kinds and namespaces come and go, and each watch costs the API server one too. */
  private void closeIdleWatches() {
    applied.closeIdle();
    var _ = scheduler.after(Duration.ofHours(1), this::closeIdleWatches);
  }

  private void objectChanged(ObjectId id, @Nullable Observed before, @Nullable Observed after) {
    if (before == null || after == null || before.fingerprint() != after.fingerprint()) {
      Stream.of(before, after)
          .filter(Objects::nonNull)
          .map(Observed::owner)
          .distinct()
          .forEach(wake);
      interests.fire(new Topic.Drifted(id));
    }
    interests.fire(new Topic.Touched(id));
  }

  @Override
  public void close() {
    renderLoops.close();
    scheduler.close();
    applied.close();
    kinds.close();
  }
}
