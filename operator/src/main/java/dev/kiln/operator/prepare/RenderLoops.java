package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Scheduler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Predicate;

/** The {@link RenderLoop} of each source that this controller, or one of its sources, needs. */
public final class RenderLoops implements AutoCloseable {
  private final RenderLoop.Context context;
  private final Predicate<KclSource> isOwn;
  private final Map<String, RenderLoop> all = new HashMap<>();
  private boolean closed;

  /**
   * Prepares to render.
   *
   * @param references is closed with this
   * @param isOwn tells this controller's sources, which are followed, from those of other shards
   */
  public RenderLoops(
      RenderTools tools,
      ReferenceWatch references,
      Interests interests,
      Scheduler scheduler,
      Meters meters,
      Predicate<KclSource> isOwn) {
    context = new RenderLoop.Context(tools, references, interests, scheduler, meters);
    this.isOwn = isOwn;
  }

  /** Returns a loop for an earlier revision of a source, which the caller has to close. */
  public RenderLoop pinned(KclSource source, String revision) {
    return new RenderLoop(context, source, true, revision);
  }

  /** Returns the loop of a source. A new spec, or a new request to reconcile, ends the last. */
  public RenderLoop of(KclSource source) {
    RenderLoop old;
    RenderLoop fresh;
    synchronized (this) {
      if (closed) {
        throw new CancellationException("the controller has stopped");
      }
      old = all.get(source.key());
      if (old != null && !supersedes(source, old.source())) {
        return old;
      }
      fresh =
          new RenderLoop(context, source, isOwn.test(source) && !source.getSpec().suspend(), null);
      all.put(source.key(), fresh);
    }
    if (old != null) {
      old.close();
    }
    return fresh;
  }

  private boolean supersedes(KclSource source, KclSource old) {
    long newer = source.getMetadata().getGeneration() - old.getMetadata().getGeneration();
    return !source.getMetadata().getUid().equals(old.getMetadata().getUid())
        || newer > 0
        || (newer == 0
            && (isOwn.test(source) != isOwn.test(old)
                || !Objects.equals(
                    source.annotation(Names.RECONCILE_AT), old.annotation(Names.RECONCILE_AT))));
  }

  /** Ends the loops whose source is no longer as a new list has it. */
  public void retain(Function<String, Optional<KclSource>> listed) {
    List<KclSource> rendered;
    synchronized (this) {
      rendered = all.values().stream().map(RenderLoop::source).toList();
    }
    for (KclSource old : rendered) {
      if (listed
          .apply(old.key())
          .filter(
              now -> now.getMetadata().getGeneration().equals(old.getMetadata().getGeneration()))
          .filter(now -> now.getSpec().equals(old.getSpec()))
          .isEmpty()) {
        drop(old.key());
      }
    }
  }

  public void drop(String key) {
    RenderLoop dropped;
    synchronized (this) {
      dropped = all.remove(key);
    }
    if (dropped != null) {
      dropped.close();
    }
  }

  @Override
  public void close() {
    List<String> keys;
    synchronized (this) {
      closed = true;
      keys = List.copyOf(all.keySet());
    }
    keys.forEach(this::drop);
    context.references().close();
  }
}
