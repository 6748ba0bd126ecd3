package dev.kiln.operator.wake;

import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;

/** Follows a cluster's CRDs. It keeps discovery fresh, and tells of each change. */
public final class KindWatch implements AutoCloseable {
  /** The API server's discovery and OpenAPI documents follow a CRD after a moment. */
  private static final List<Duration> ECHOES =
      List.of(Duration.ofMillis(1_500), Duration.ofSeconds(6), Duration.ofSeconds(30));

  private final Discovery discovery;
  private final Runnable onChange;
  private final Scheduler scheduler;
  private final Map<String, List<Future<?>>> echoes = new HashMap<>();
  private final Watch crds;
  private volatile boolean listed;

  /** Returns once the CRDs have been listed, or cannot be. */
  public KindWatch(Destination destination, Runnable onChange, Scheduler scheduler) {
    discovery = destination.discovery();
    this.onChange = onChange;
    this.scheduler = scheduler;
    crds = destination.watch(Resource.CRDS, "", "", (id, _, _) -> changed(id));
    crds.awaitState();
    listed = true;
  }

  private void changed(ObjectId crd) {
    if (!listed) {
      return;
    }
    String group = crd.name().substring(crd.name().indexOf('.') + 1);
    discovery.forget(group);
    echoes.getOrDefault(group, List.of()).forEach(echo -> echo.cancel(false));
    echoes.put(
        group,
        ECHOES.stream()
            .<Future<?>>map(delay -> scheduler.after(delay, () -> echo(group)))
            .toList());
  }

  private void echo(String group) {
    discovery.forget(group);
    onChange.run();
  }

  @Override
  public void close() {
    crds.close();
  }
}
