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

  private final String link;

  /** Takes the link to the source's cluster. */
  Wakeups(String link) {
    this.link = link;
  }

  void on(Topic topic) {
    boolean ofTheCluster =
        topic instanceof Topic.Drifted
            || topic instanceof Topic.Touched
            || topic instanceof Topic.AppliedWatch
            || topic instanceof Topic.Kinds;
    topics.add(ofTheCluster ? Topic.at(link, topic) : topic);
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
