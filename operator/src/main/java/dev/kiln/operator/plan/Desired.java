package dev.kiln.operator.plan;

import dev.kiln.crds.ReleaseLog;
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
 * @param fingerprint tells which release these objects are; it is stored only with the seal
 */
public record Desired(
    Purpose purpose,
    String revision,
    String plainDigest,
    Seal seal,
    SequencedMap<ObjectId, Target> targets,
    List<Failure> unplaced,
    @Nullable String doubt,
    ReleaseLog.Fingerprint fingerprint,
    Waves waves) {

  /** What a KclSource that is being deleted should have. */
  public static final Desired NOTHING =
      new Desired(
          Purpose.DELETE_SOURCE,
          "",
          "deletion",
          Seal.NONE,
          new LinkedHashMap<>(),
          List.of(),
          null,
          ReleaseLog.Fingerprint.NONE,
          Waves.SINGLE);

  /** Why the objects are wanted. */
  public enum Purpose {
    /** They are the latest render, or a release that is under way. */
    APPLY,
    /** They are an earlier release, to which the source goes back. */
    ROLL_BACK,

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

  /** Returns the same objects as those of another revision. */
  public Desired at(String other) {
    return new Desired(
        purpose, other, plainDigest, seal, targets, unplaced, doubt, fingerprint, waves);
  }

  /** Returns these objects, of which each that is made once is marked for its present run. */
  public Desired forRun(String sourceUid, Ledger ledger) {
    Releases releases = ledger.releases();
    if (purpose != Purpose.APPLY || eachRelease().isEmpty()) {
      return this;
    }
    int number = releases.hasBegun(this) ? releases.inForce() : releases.newest() + 1;
    int retries = releases.runsOf(this).retries();
    SequencedMap<ObjectId, Target> marked = new LinkedHashMap<>(targets);
    eachRelease()
        .forEach(target ->
            marked.put(
                target.id(), target.with(target.manifest().forRun(sourceUid, number, retries))));
    return new Desired(
        purpose,
        revision,
        plainDigest,
        seal,
        marked,
        unplaced,
        doubt,
        fingerprint,
        waves.moving(eachRelease(), target -> Installs.wave(target, ledger.inventory())));
  }

  List<Target> eachRelease() {
    return targets.values().stream().filter(target -> target.manifest().isEachRelease()).toList();
  }

  /** Tells whether every object is to be written, and not only those that have drifted. */
  public boolean isWhole() {
    return purpose == Purpose.APPLY || purpose == Purpose.ROLL_BACK;
  }

  /** Tells whether an object is left out, as only its own release makes it. */
  public boolean skips(Target target) {
    return purpose != Purpose.APPLY && target.manifest().isEachRelease();
  }

  /** Returns the objects of a wave and of those before it. */
  public List<Target> upTo(int wave) {
    return targets.values().stream()
        .filter(target -> waves.of(target.id()) <= wave && !skips(target))
        .toList();
  }

  /** Tells whether a wave cannot be applied, since an object has no place in the cluster. */
  public boolean lacksPlaces(int wave) {
    return !unplaced.isEmpty() && waves.firstUnplaced() <= wave;
  }

  public boolean renders(ObjectId id) {
    return targets.containsKey(id);
  }
}
