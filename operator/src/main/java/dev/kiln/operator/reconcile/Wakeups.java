package dev.kiln.operator.reconcile;

import dev.kiln.operator.plan.Waits;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;

/** What one pass would be woken for. */
final class Wakeups {
  private final Set<Topic> topics = new HashSet<>();
  private Instant time = Instant.MAX;

  void on(Topic topic) {
    topics.add(topic);
  }

  void by(Instant other) {
    time = other.isBefore(time) ? other : time;
  }

  void add(Waits waits) {
    waits.objects().forEach(id -> on(new Topic.Touched(id)));
    waits.sources().forEach(key -> on(new Topic.SourceChanged(key)));
    by(waits.until());
  }

  Set<Topic> topics() {
    return topics;
  }

  Instant time() {
    return time;
  }
}
