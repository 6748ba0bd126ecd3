package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.ObjectId;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What would change a decision. The driver wakes the source for each of these.
 *
 * @param objects any change to these
 * @param sources any change to these KclSources
 * @param timers the waits that are under way
 * @param question the sources that should fetch now and publish a claim; an empty list means all of
 *     the repository
 */
public record Waits(
    Set<ObjectId> objects,
    Set<String> sources,
    Set<Past.Wait> timers,
    Instant until,
    @Nullable List<String> question) {

  public static final Waits NONE = new Waits(Set.of(), Set.of(), Set.of(), Instant.MAX, null);

  static Waits forObjects(Collection<ObjectId> ids) {
    return new Waits(Set.copyOf(ids), Set.of(), Set.of(), Instant.MAX, null);
  }

  static Waits forSources(Collection<String> keys) {
    return new Waits(Set.of(), Set.copyOf(keys), Set.of(), Instant.MAX, null);
  }

  static Waits until(Instant time) {
    return new Waits(Set.of(), Set.of(), Set.of(), time, null);
  }

  /** Keeps a timer running, and wakes at a time unless that has passed. */
  static Waits timing(Past.Wait timer, Instant wake, Instant now) {
    return new Waits(
        Set.of(), Set.of(), Set.of(timer), wake.isAfter(now) ? wake : Instant.MAX, null);
  }

  static Waits asking(List<String> keys) {
    return new Waits(Set.of(), Set.of(), Set.of(), Instant.MAX, keys);
  }

  Waits and(Waits other) {
    return new Waits(
        union(objects, other.objects),
        union(sources, other.sources),
        union(timers, other.timers),
        until.isBefore(other.until) ? until : other.until,
        question == null || (other.question != null && other.question.isEmpty())
            ? other.question
            : question);
  }

  private static <T> Set<T> union(Set<T> one, Set<T> other) {
    return one.isEmpty() || other.isEmpty()
        ? (one.isEmpty() ? other : one)
        : Stream.concat(one.stream(), other.stream()).collect(Collectors.toUnmodifiableSet());
  }
}
