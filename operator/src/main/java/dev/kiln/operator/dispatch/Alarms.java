package dev.kiln.operator.dispatch;

import dev.kiln.operator.wake.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.function.Consumer;

/**
 * The next timed pass of each source. The SDK's timer keeps a cancelled task until its time, which
 * for a resync is hours away, so it would grow with every pass.
 */
final class Alarms implements AutoCloseable {
  private final Scheduler scheduler = new Scheduler();
  private final Map<String, Future<?>> alarms = new ConcurrentHashMap<>();
  private final Consumer<String> wake;

  /** Takes what queues a pass of {@code namespace/name}. */
  Alarms(Consumer<String> wake) {
    this.wake = wake;
  }

  /** Replaces a source's alarm. {@link Instant#MAX} stands for none. */
  void set(String key, Instant time) {
    Future<?> earlier =
        time.equals(Instant.MAX)
            ? alarms.remove(key)
            : alarms.put(
                key,
                scheduler.after(
                    Duration.between(Instant.now(), time).plusMillis(1), () -> wake.accept(key)));
    if (earlier != null) {
      earlier.cancel(false);
    }
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
