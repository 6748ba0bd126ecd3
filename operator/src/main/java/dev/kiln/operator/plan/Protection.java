package dev.kiln.operator.plan;

import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Consents;
import dev.kiln.operator.manifest.ObjectId;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether an object may be written, replaced or deleted. docs/deletion.md has its table.
 */
public final class Protection {
  /** What a source would do. */
  public enum Intent {
    WRITE,
    REPLACE,
    DELETE
  }

  /** Whose an object is. */
  public enum Owner {
    /** This source's, or handed over to it. */
    THIS,
    ANOTHER,
    NOBODY
  }

  /** What becomes of the intent. */
  public enum Ruling {
    GO,

    /** It waits for approval. */
    ASK,

    /** It is an error. */
    REFUSE,

    /** The object is left as it is, for now. */
    LEAVE,

    /** The object stays, and loses Kiln's marks. */
    RELEASE,

    /** The object only leaves the inventory. */
    FORGET
  }

  /** A ruling, and why, in words that end a sentence. */
  public record Verdict(Ruling ruling, String why) {
    private static final Verdict GO = new Verdict(Ruling.GO, "");
  }

  /**
   * What counts about an object. Each text is null unless it applies, and then says how.
   *
   * @param adoptionLoses what an adoption would drop, or from whom it would take the object
   * @param sourceKeeps why the source deletes nothing
   * @param neededBy why a Namespace or CRD has to stay for the source's other objects
   * @param takesAlong what else a deletion would destroy
   */
  public record Facts(
      ObjectId id,
      Owner owner,
      boolean paused,
      Target.Marks marks,
      @Nullable String adoptionLoses,
      @Nullable String sourceKeeps,
      @Nullable String neededBy,
      @Nullable String takesAlong) {}

  private Protection() {}

  public static Verdict judge(Intent intent, Facts facts) {
    if (intent == Intent.DELETE && facts.owner() != Owner.THIS) {
      return new Verdict(Ruling.FORGET, "it is not this source's");
    } else if (facts.owner() == Owner.ANOTHER) {
      return new Verdict(Ruling.REFUSE, "another source owns it");
    } else if (facts.paused()) {
      return new Verdict(Ruling.LEAVE, "it is paused");
    }
    return switch (intent) {
      case WRITE -> adoption(facts, facts.adoptionLoses());
      case REPLACE -> replacement(facts);
      case DELETE -> deletion(facts);
    };
  }

  private static Verdict adoption(Facts facts, @Nullable String loss) {
    return facts.owner() == Owner.NOBODY && loss != null && !facts.marks().adopt()
        ? new Verdict(Ruling.ASK, loss)
        : Verdict.GO;
  }

  private static Verdict replacement(Facts facts) {
    String protection = protection(facts.id(), facts.marks().prune());
    if (!facts.marks().recreate()) {
      return new Verdict(
          Ruling.REFUSE,
          "to delete the object and create it again, annotate it with "
              + Names.RECREATE
              + ": enabled");
    } else if (protection != null) {
      return new Verdict(Ruling.REFUSE, Names.RECREATE + " does not apply, since " + protection);
    }
    Verdict adoption =
        adoption(facts, "Kiln did not make it, and would delete it to create it again");
    return adoption.ruling() == Ruling.GO ? withDependents(facts) : adoption;
  }

  private static Verdict deletion(Facts facts) {
    return Stream.of(
            facts.sourceKeeps(), facts.neededBy(), protection(facts.id(), facts.marks().prune()))
        .filter(Objects::nonNull)
        .findFirst()
        .map(why -> new Verdict(Ruling.RELEASE, why))
        .orElseGet(() -> withDependents(facts));
  }

  private static Verdict withDependents(Facts facts) {
    return facts.takesAlong() == null ? Verdict.GO : new Verdict(Ruling.ASK, facts.takesAlong());
  }

  /**
   * Returns why an object with this {@code kiln.dev/prune} is never deleted, or null if it may be.
   */
  public static @Nullable String protection(ObjectId id, @Nullable String prune) {
    if (Consents.forbids(prune)) {
      return "its annotation "
          + Names.PRUNE
          + ", or its like from Flux, Argo CD or Helm, forbids deleting it";
    }
    return prune == null && (id.isContainer() || id.isVolume())
        ? "a " + id.kind() + " is deleted only with the annotation " + Names.PRUNE + ": enabled"
        : null;
  }

  /**
   * Says what the deletion of an object would take along, or returns null if nothing is known to.
   */
  static @Nullable String takesAlong(Observation seen, ObjectId id) {
    List<ObjectId> along =
        seen.dependents() == null ? List.of() : seen.dependents().getOrDefault(id, List.of());
    return along.isEmpty() ? null : "it would take " + ObjectId.list(along) + " along";
  }
}
