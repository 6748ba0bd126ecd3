package dev.kiln.operator.notify;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The deliveries to one receiver of one source. They are made in order, on a thread that exists
 * only while there are any, so a dead receiver delays nothing but its own.
 */
final class Outbox {
  /** Past this many the oldest is dropped, as the newest says how things stand. */
  private static final int CAPACITY = 20;

  private final Deque<Runnable> waiting = new ArrayDeque<>();
  private @Nullable Thread sender;

  synchronized void add(Runnable delivery) {
    if (waiting.size() == CAPACITY) {
      waiting.removeFirst();
    }
    waiting.add(delivery);
    if (sender == null) {
      sender = Thread.ofVirtual().name("kiln-notify").start(this::send);
    }
  }

  private void send() {
    for (Runnable delivery = next(); delivery != null; delivery = next()) {
      delivery.run();
    }
  }

  private synchronized @Nullable Runnable next() {
    if (waiting.isEmpty()) {
      sender = null;
    }
    return waiting.poll();
  }

  /** Drops what waits, and ends the delivery that is under way. */
  synchronized void abandon() {
    waiting.clear();
    if (sender != null) {
      sender.interrupt();
    }
  }
}
