package dev.kiln.operator.reconcile;

import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watches;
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
import java.time.Instant;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the passes of one term as leader share. */
final class ControllerServices implements AutoCloseable {
  /** How often objects are read while their watch is not current. */
  private static final Duration POLL = Duration.ofSeconds(30);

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
  private final ReferenceWatch references;
  private final KindWatch kinds;

  /** Takes what queues a pass of {@code namespace/name}. */
  ControllerServices(
      ControllerSettings settings,
      Destination destination,
      RenderTools tools,
      Meters meters,
      Consumer<String> wake) {
    this.settings = settings;
    operator = destination.server();
    this.meters = meters;
    this.wake = wake;
    discovery = destination.discovery();
    tenants = new Tenants(operator, settings.defaultRole());
    events = new Events(operator);
    boolean byNamespace = !settings.namespaces().isEmpty();
    applied =
        new Watches(
            destination,
            Names.MANAGED + "=true",
            byNamespace,
            this::objectChanged,
            scope -> interests.fire(new Topic.AppliedWatch(scope)));
    references = new ReferenceWatch(destination, byNamespace, interests);
    renderLoops = new RenderLoops(tools, references, interests, scheduler, meters, settings::takes);
    kinds = new KindWatch(destination, interests, scheduler);
    tendWatches();
  }

  private void tendWatches() {
    var _ = scheduler.after(POLL, this::tendWatches);
    applied.tend(Instant.now());
    references.tend();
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
