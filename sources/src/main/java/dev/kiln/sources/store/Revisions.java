package dev.kiln.sources.store;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The revisions that an {@link ObjectFile} has whole, and which of them are still wanted. A ref is
 * whatever a source follows or pins: a branch, a tag, a range or a commit.
 */
final class Revisions {
  private static final int MAX_REFS = 100;

  /** The server walks the tree of each commit that it is told of. */
  private static final int MAX_TOLD = 8;

  /** A ref, with its revision. */
  record Use(String ref, Revision revision) {}

  private final Map<String, Revision> all = new HashMap<>();

  /** The latest revision of each ref, and the one before. The last ref is the last used. */
  private final SequencedMap<String, List<Revision>> refs = new LinkedHashMap<>();

  Optional<Revision> find(String key) {
    return Optional.ofNullable(all.get(key));
  }

  Set<String> keys() {
    return all.keySet();
  }

  /** Notes that a ref is at a revision, and returns whether it has moved. */
  boolean note(String ref, Revision revision) {
    all.put(revision.key(), revision);
    List<Revision> before = refs.getOrDefault(ref, List.of());
    boolean moved = before.isEmpty() || !before.getFirst().key().equals(revision.key());
    refs.putLast(
        ref,
        moved ? Stream.concat(Stream.of(revision), before.stream()).limit(2).toList() : before);
    if (refs.size() > MAX_REFS) {
      refs.pollFirstEntry();
    }
    return moved;
  }

  /**
   * Returns what is worth keeping when a ref moves on, the most wanted first: the latest revision
   * of each ref, and then the one before it of each that stays.
   */
  List<Use> wanted(String moving) {
    List<Use> latest = new ArrayList<>();
    List<Use> previous = new ArrayList<>();
    refs.reversed()
        .forEach((ref, revisions) -> {
          latest.add(ref.equals(moving) ? 0 : latest.size(), new Use(ref, revisions.getFirst()));
          if (revisions.size() > 1 && !ref.equals(moving)) {
            previous.add(new Use(ref, revisions.getLast()));
          }
        });
    latest.addAll(previous);
    return latest;
  }

  /** Returns the commits of an origin that the next one of a ref is likeliest to resemble. */
  List<GitId> bases(String ref, String origin) {
    return Stream.concat(
            refs.getOrDefault(ref, List.of()).stream(), wanted(ref).stream().map(Use::revision))
        .flatMap(revision -> revision.parts().stream())
        .filter(part -> part.origin().equals(origin))
        .map(Revision.Part::commit)
        .distinct()
        .limit(MAX_TOLD)
        .toList();
  }
}
