package dev.kiln.operator.wake;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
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

  private final Set<Listening> listenings = new HashSet<>();

  /** Notes all that happens from now on, for one who knows only later what it waits for. */
  public final class Listening implements AutoCloseable {
    private final Set<Topic> heard = new HashSet<>();

    /**
     * Replaces a waiter's interests, and serves it at once if one of them has come up meanwhile.
     */
    public void await(Set<Topic> wanted, Runnable waiter) {
      boolean missed;
      synchronized (Interests.this) {
        forget(waiter);
        wanted.forEach(topic -> add(topic, waiter));
        missed = !Collections.disjoint(wanted, heard);
      }
      if (missed) {
        waiter.run();
      }
    }

    @Override
    public void close() {
      synchronized (Interests.this) {
        listenings.remove(this);
      }
    }
  }

  public synchronized Listening listen() {
    var listening = new Listening();
    listenings.add(listening);
    return listening;
  }

  public synchronized void add(Topic topic, Runnable waiter) {
    waiters.computeIfAbsent(topic, _ -> LinkedHashSet.newLinkedHashSet(1)).add(waiter);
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
      listenings.forEach(listening -> listening.heard.add(topic));
      served = Objects.requireNonNullElse(waiters.remove(topic), Set.of());
      served.forEach(waiter ->
          topics.computeIfPresent(
              waiter, (_, all) -> all.remove(topic) && all.isEmpty() ? null : all));
    }
    served.forEach(Runnable::run);
  }
}
