package dev.kiln.operator.dispatch;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.prepare.Links;
import dev.kiln.operator.reconcile.Driver;
import dev.kiln.operator.wake.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The threads that run passes. A pass that is slow in another cluster gives up its place to a new
 * thread, so that a frozen cluster delays the sources of no other.
 */
final class Workers extends ThreadPoolExecutor {
  private static final Duration SLOW = Duration.ofMillis(200);

  /** How many slow passes one link may have. Its other sources wait for them, with no thread. */
  private static final int MOST_SLOW = 4;

  /** A source that waits for its turn is woken for it, and looks by itself after this long. */
  private static final Duration TURN = Duration.ofSeconds(5);

  /** The slow passes of one link, and the sources that wait for them. */
  private static final class Line {
    int slow;
    final SequencedSet<String> waiting = new LinkedHashSet<>();
  }

  private final Scheduler scheduler = new Scheduler();
  private final Consumer<String> wake;
  private final Map<String, Line> queues = new HashMap<>();

  /** Takes what queues a pass of {@code namespace/name}. */
  Workers(int count, Consumer<String> wake) {
    super(
        count,
        count,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(),
        Thread.ofVirtual().factory());
    this.wake = wake;
  }

  /**
   * Tells whether a pass would start at once, and leave a thread for the next if there are several.
   */
  boolean haveRoom() {
    return getQueue().isEmpty() && getActiveCount() < Math.max(1, getCorePoolSize() / 2);
  }

  /** Runs a pass on this thread, or puts it off. */
  Driver.Next run(KclSource source, Supplier<Driver.Next> pass) {
    String link = Links.key(source);
    if (link.isEmpty()) {
      return pass.get();
    } else if (mustWait(link, source.key())) {
      return new Driver.Next(false, Instant.now().plus(TURN));
    }
    // Whichever comes first sets this: the end of the pass, or the timer.
    var decided = new AtomicBoolean();
    Future<?> timer = scheduler.after(SLOW, () -> replace(link, decided));
    try {
      return pass.get();
    } finally {
      timer.cancel(false);
      ended(link, decided).ifPresent(wake);
    }
  }

  private synchronized boolean mustWait(String link, String source) {
    Line queue = queues.get(link);
    if (queue == null) {
      return false;
    } else if (queue.slow < MOST_SLOW) {
      queue.waiting.remove(source);
      return false;
    }
    queue.waiting.add(source);
    return true;
  }

  private synchronized void replace(String link, AtomicBoolean decided) {
    if (!decided.getAndSet(true)) {
      queues.computeIfAbsent(link, _ -> new Line()).slow++;
      setMaximumPoolSize(getMaximumPoolSize() + 1);
      setCorePoolSize(getMaximumPoolSize());
    }
  }

  /** Returns the source whose turn it is. */
  private synchronized Optional<String> ended(String link, AtomicBoolean decided) {
    boolean wasSlow = decided.getAndSet(true);
    Line queue = queues.get(link);
    if (queue == null) {
      return Optional.empty();
    } else if (wasSlow) {
      queue.slow--;
      setCorePoolSize(getCorePoolSize() - 1);
      setMaximumPoolSize(getCorePoolSize());
    }
    if (queue.slow == 0 && queue.waiting.isEmpty()) {
      queues.remove(link);
    }
    return queue.slow < MOST_SLOW && !queue.waiting.isEmpty()
        ? Optional.of(queue.waiting.removeFirst())
        : Optional.empty();
  }

  @Override
  protected void terminated() {
    scheduler.close();
  }
}
