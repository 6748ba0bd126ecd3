package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Observed;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What reads and dry runs showed of one object.
 *
 * @param live null if the object does not exist, or was not read
 * @param warnings what the API server said about the dry run
 * @param bodies kept only for a diff
 */
public record Sighting(
    @Nullable Observed live, Finding finding, List<String> warnings, @Nullable Bodies bodies) {

  public Sighting(@Nullable Observed live, Finding finding) {
    this(live, finding, List.of(), null);
  }

  /** An object as it is, and as a write would leave it. */
  public record Bodies(@Nullable ObjectNode before, @Nullable ObjectNode after) {}

  /** What an apply would do. */
  public sealed interface Finding {}

  /**
   * Nothing.
   *
   * @param unguarded whether Kiln does not own all of the fields, so that a change to them may
   *     leave the fingerprint as it is
   */
  public record Same(boolean unguarded) implements Finding {}

  /** Create the object. */
  public record Missing() implements Finding {}

  /** Update the object. */
  public record Differs(Difference difference, Repair repair, Provenance provenance)
      implements Finding {}

  /**
   * Fail on immutable fields.
   *
   * @param asNew why the object could not be created afresh either, if it could not
   */
  public record Frozen(
      List<String> fields,
      String message,
      Target.Marks marks,
      @Nullable Failure asNew,
      Provenance provenance)
      implements Finding {}

  /** Take the object from another source, whose inventory still holds it. */
  public record HeldBy(String source, boolean unreachable) implements Finding {}

  /** It is not known, as the object's Namespace or CRD does not exist yet. */
  public record Unchecked() implements Finding {}

  /**
   * It was not tried: the object is not rendered, or is left alone, or is being deleted.
   *
   * @param marksOwed whether it lacks a protection that the program gives it, or is offered to this
   *     source
   */
  public record NotCompared(boolean marksOwed) implements Finding {}

  /**
   * Be refused. This also stands for a read, a write or a deletion that was.
   *
   * @param marks those that the object would have, if it is rendered
   * @param difference the fields that were blamed, and who set them
   */
  public record Refused(
      Failure failure, Cause cause, Target.@Nullable Marks marks, Difference difference)
      implements Finding {}

  /** Why the API server refused. */
  public enum Cause {
    RIGHTS,
    ADMISSION,
    INVALID,

    /** A port or an address is taken. */
    IN_USE,
    OUTAGE
  }

  /**
   * Where an object that is not this source's comes from.
   *
   * @param offered whether another source has handed it over
   * @param belongsTo its controller, or the tool whose marks it has
   */
  public record Provenance(boolean offered, @Nullable String belongsTo) {}

  /**
   * What a write has to do besides an apply.
   *
   * @param kept JSON pointers of stray fields that the API server will not see removed
   * @param obstacles null if an apply works; else the object is first patched, so that these JSON
   *     pointers hold only what the program has
   */
  public record Repair(List<String> kept, @Nullable List<String> obstacles) {
    public static final Repair NONE = new Repair(List.of(), null);
  }
}
