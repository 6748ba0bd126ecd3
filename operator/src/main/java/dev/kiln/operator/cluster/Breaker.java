package dev.kiln.operator.cluster;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Fails requests at once while a server gives no answer, so that a dead cluster holds no worker.
 *
 * <p>A probe of its own decides, and no count of failed requests: those of one tenant may hang on a
 * webhook or an aggregated API while the server is well for everyone else.
 */
final class Breaker implements AutoCloseable {

  private final Runnable probe;
  private final Duration pause;
  private final Runnable probed;
  private volatile @Nullable ApiException outage;
  private @Nullable Thread prober;
  private boolean closed;

  /**
   * Prepares to probe.
   *
   * @param probe throws {@link ApiException} if it gets no answer
   * @param probed runs after each probe
   */
  Breaker(Runnable probe, Duration pause, Runnable probed) {
    this.pause = pause;
    this.probed = probed;
    this.probe = probe;
  }

  /** Throws the last probe's failure, if it failed. */
  void check() {
    ApiException failure = outage;
    if (failure != null) {
      throw failure;
    }
  }

  /** Probes in the background, until the server answers. */
  synchronized void suspect() {
    if (!closed && (prober == null || !prober.isAlive())) {
      prober = Thread.startVirtualThread(this::probeUntilAnswered);
    }
  }

  private void probeUntilAnswered() {
    try {
      do {
        try {
          probe.run();
          outage = null;
        } catch (ApiException e) {
          outage = e;
        }
        probed.run();
        // This pause also keeps a run of failed requests from causing a run of probes.
        Threads.sleep(pause);
      } while (outage != null);
    } catch (CancellationException e) {
      // The breaker was closed.
    } finally {
      outage = null;
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (prober != null) {
      prober.interrupt();
    }
  }
}
