package dev.kiln.operator.dispatch;

import dev.kiln.crds.KclSource;
import io.javaoperatorsdk.operator.processing.event.Event;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.AbstractEventSource;
import io.javaoperatorsdk.operator.processing.event.source.ResourceEventAware;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The way into the SDK's queue, and out of its informer. */
final class QueueBridge extends AbstractEventSource<Void, KclSource>
    implements ResourceEventAware<KclSource> {
  /** Hears of every change to a KclSource, of any shard. */
  @FunctionalInterface
  interface Listener {
    void changed(String key, @Nullable KclSource before, @Nullable KclSource after);
  }

  private final Listener listener;

  QueueBridge(Listener listener) {
    super(Void.class, "wakeups");
    this.listener = listener;
  }

  /** Queues a reconciliation of {@code namespace/name}. */
  void wake(String key) {
    int slash = key.indexOf('/');
    getEventHandler()
        .handleEvent(new Event(new ResourceID(key.substring(slash + 1), key.substring(0, slash))));
  }

  @Override
  public Set<Void> getSecondaryResources(KclSource primary) {
    return Set.of();
  }

  @Override
  public void onResourceCreated(KclSource source) {
    listener.changed(source.key(), null, source);
  }

  @Override
  public void onResourceUpdated(KclSource source, KclSource before) {
    listener.changed(source.key(), before, source);
  }

  @Override
  public void onResourceDeleted(KclSource source) {
    listener.changed(source.key(), source, null);
  }
}
