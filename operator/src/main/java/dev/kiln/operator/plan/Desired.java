package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/**
 * The objects that a source should have.
 *
 * @param plainDigest is equal for equal objects, whatever revision gave them; it is never stored
 * @param unplaced a failure for each object that has no place in the cluster
 * @param doubt why deletions need approval, if the program may have lost an object by mistake
 */
public record Desired(
    Purpose purpose,
    String revision,
    String plainDigest,
    Seal seal,
    SequencedMap<ObjectId, Target> targets,
    List<Failure> unplaced,
    @Nullable String doubt) {

  /** What a KclSource that is being deleted should have. */
  public static final Desired NOTHING =
      new Desired(
          Purpose.DELETE_SOURCE, "", "deletion", Seal.NONE, new LinkedHashMap<>(), List.of(), null);

  /** Why the objects are wanted. */
  public enum Purpose {
    /** They are the latest render. */
    APPLY,

    /** They were last applied, and only their drift is corrected while a newer render cannot be. */
    CORRECT_DRIFT,

    DELETE_SOURCE
  }

  public Desired {
    targets = Collections.unmodifiableSequencedMap(targets);
  }

  /** Returns the digest as a status may show it. */
  public String digest() {
    return seal.apply(plainDigest);
  }

  public boolean renders(ObjectId id) {
    return targets.containsKey(id);
  }
}
