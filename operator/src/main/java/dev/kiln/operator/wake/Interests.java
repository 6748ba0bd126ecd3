package dev.kiln.operator.wake;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Who waits for what. An interest is served once, so a waiter states it each time, and before it
 * looks at the thing, lest it miss a change in between.
 */
public final class Interests {
  private final Map<Topic, Set<Runnable>> waiters = new HashMap<>();
  private final Map<Runnable, Set<Topic>> topics = new HashMap<>();

  public synchronized void add(Topic topic, Runnable waiter) {
    waiters.computeIfAbsent(topic, _ -> HashSet.newHashSet(1)).add(waiter);
    topics.computeIfAbsent(waiter, _ -> HashSet.newHashSet(1)).add(topic);
  }

  public synchronized void forget(Runnable waiter) {
    for (Topic topic : Objects.requireNonNullElse(topics.remove(waiter), Set.<Topic>of())) {
      waiters.computeIfPresent(topic, (_, all) -> all.remove(waiter) && all.isEmpty() ? null : all);
    }
  }

  public void fire(Topic topic) {
    Set<Runnable> served;
    synchronized (this) {
      served = Objects.requireNonNullElse(waiters.remove(topic), Set.of());
      served.forEach(waiter ->
          topics.computeIfPresent(
              waiter, (_, all) -> all.remove(topic) && all.isEmpty() ? null : all));
    }
    served.forEach(Runnable::run);
  }
}
