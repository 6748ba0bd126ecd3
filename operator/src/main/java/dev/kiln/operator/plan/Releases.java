package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.crds.ReleaseLog.Release;
import dev.kiln.crds.ReleaseLog.Rollback;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.render.Render;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The releases of a source, and how far the one in force has come. A number of 0 stands for none.
 *
 * @param applied the release whose objects were last all applied
 * @param kept newest first
 * @param wave the wave that the release in force has reached, or {@link Waves#ALL}
 * @param runs those of the newest release
 * @param retried the last {@code kiln.dev/retry-at} that was acted on
 */
public record Releases(
    int inForce,
    int applied,
    List<Release> kept,
    int wave,
    Runs runs,
    @Nullable String retried,
    @Nullable Rollback rollback) {

  public static Releases of(KclSourceStatus status) {
    ReleaseLog log = status.releaseLog();
    return new Releases(
        Objects.requireNonNullElse(status.release(), 0),
        Objects.requireNonNullElse(log.applied(), 0),
        log.kept(),
        Objects.requireNonNullElse(log.wave(), Waves.ALL),
        Runs.of(log.runs()),
        log.lastHandledRetryAt(),
        log.rollback());
  }

  /** Returns the form that the status has, or null if there is nothing to record. */
  public @Nullable ReleaseLog stored() {
    var log =
        new ReleaseLog(
            kept,
            applied == 0 ? null : applied,
            wave == Waves.ALL ? null : wave,
            runs.stored(),
            retried,
            rollback);
    return log.equals(ReleaseLog.EMPTY) ? null : log;
  }

  public int newest() {
    return Math.max(inForce, kept.isEmpty() ? 0 : kept.getFirst().number());
  }

  public Optional<Release> find(int number) {
    return kept.stream().filter(release -> release.number() == number).findFirst();
  }

  /** Returns the last good release before another. */
  public Optional<Release> lastGoodBefore(int number) {
    return kept.stream().filter(release -> release.good() && release.number() < number).findFirst();
  }

  /**
   * Throws {@link FailureException} for the newest release unless it is all applied. A rollback
   * runs no Job, so it would carry that release past a migration that has not succeeded.
   */
  public void requireRestorable(int number) {
    if (number == newest() && number != applied) {
      throw Failure.permanent(
              Reason.APPLY_FAILED,
              "release "
                  + number
                  + " is the newest, and a rollback to it could skip a Job that has not succeeded")
          .exception();
    }
  }

  /** Tells whether the release in force has been Ready. */
  public boolean isGood() {
    return find(inForce).filter(Release::good).isPresent();
  }

  /** Tells whether some objects are the release in force. After a rollback, any render is new. */
  public boolean hasBegun(Desired desired) {
    return switch (desired.purpose()) {
      case APPLY ->
          inForce == newest()
              && find(inForce)
                  .filter(release ->
                      desired
                          .seal()
                          .isBriefOf(release.render().objects(), desired.fingerprint().objects()))
                  .isPresent();
      case ROLL_BACK -> rollback != null && rollback.to() == inForce;
      case CORRECT_DRIFT, DELETE_SOURCE -> false;
    };
  }

  /**
   * Tells whether a lookup alone may be why some objects lack one that the source has. That lasts
   * until a release is Ready, so that a later commit does not let the deletion through.
   */
  boolean isByLookup(Desired desired) {
    Release last = find(inForce).orElse(null);
    if (last == null || desired.purpose() != Desired.Purpose.APPLY) {
      return false;
    } else if (last.byLookup() || hasBegun(desired)) {
      return last.byLookup();
    }
    ReleaseLog.Fingerprint now = desired.seal().apply(desired.fingerprint());
    ReleaseLog.Causes before = last.render().causes();
    ReleaseLog.Causes after = now.causes();
    return before != null
        && after != null
        && !before.lookups().equals(after.lookups())
        && before.spec().equals(after.spec())
        // A lookup can choose which files are read, and a commit can change none of them.
        && (before.trees().equals(after.trees()) || last.render().files().equals(now.files()));
  }

  /** Returns the last wave whose objects may be written once some objects have begun. */
  public int waveOf(Desired desired) {
    if (hasBegun(desired)) {
      return wave;
    }
    return desired.isWhole() && desired.waves().areSeveral()
        ? desired.waves().numbers().first()
        : Waves.ALL;
  }

  public Runs runsOf(Desired desired) {
    if (desired.purpose() != Desired.Purpose.APPLY) {
      return Runs.NONE;
    }
    return hasBegun(desired) ? runs : runs.outlasting(desired);
  }

  /** Returns the record in which some objects are the release in force. */
  Releases begin(Desired desired, Instant now) {
    boolean begun = hasBegun(desired);
    if (desired.purpose() == Desired.Purpose.ROLL_BACK) {
      int to = Objects.requireNonNull(rollback).to();
      return begun
          ? this
          : new Releases(to, applied, kept, waveOf(desired), runs, retried, rollback)
              .changing(inForce, release -> to < inForce ? release.withGood(false) : release);
    }
    ReleaseLog.Fingerprint render = desired.seal().apply(desired.fingerprint());
    return begun
        ? changing(inForce, release -> release.with(render))
        : adding(desired.revision(), render, isByLookup(desired), now).atWave(waveOf(desired));
  }

  /** Returns the record of a source that applied a render before releases were kept. */
  public Releases startingFrom(Render render, Seal seal, boolean good, Instant now) {
    Releases first =
        adding(render.revision(), seal.apply(render.fingerprint()), false, now).allApplied();
    return good ? first.finished() : first;
  }

  private Releases adding(
      String revision, ReleaseLog.Fingerprint render, boolean byLookup, Instant now) {
    var release =
        new Release(
            newest() + 1,
            revision,
            now.truncatedTo(ChronoUnit.SECONDS).toString(),
            render,
            false,
            null,
            byLookup);
    List<Release> all = Stream.concat(Stream.of(release), kept.stream()).toList();
    return new Releases(release.number(), applied, all, Waves.ALL, Runs.NONE, retried, rollback);
  }

  /**
   * Returns the record for another cluster. No release has been good there, and the next render is
   * a new one, with all its waves and Jobs.
   */
  Releases elsewhere() {
    List<Release> unproven =
        kept.stream()
            .map(release -> release.withGood(false).with(ReleaseLog.Fingerprint.NONE))
            .toList();
    return new Releases(inForce, 0, unproven, Waves.ALL, Runs.NONE, retried, rollback);
  }

  Releases atWave(int next) {
    return new Releases(inForce, applied, kept, next, runs, retried, rollback);
  }

  Releases allApplied() {
    return new Releases(inForce, inForce, kept, Waves.ALL, runs, retried, rollback);
  }

  Releases finished() {
    return changing(inForce, release -> release.withGood(true));
  }

  Releases with(Runs other) {
    return new Releases(inForce, applied, kept, wave, other, retried, rollback);
  }

  Releases withRollback(@Nullable Rollback other) {
    return new Releases(inForce, applied, kept, wave, runs, retried, other);
  }

  /**
   * Acts on a value of {@code kiln.dev/retry-at}. While it is not known whether an object was
   * created, the request waits, as a retry changes the mark by which that is found out.
   */
  public Releases retrying(@Nullable String request) {
    if (request == null || request.isEmpty() || request.equals(retried) || runs.hasIntentions()) {
      return this;
    }
    return new Releases(
        inForce, applied, kept, wave, rollback == null ? runs.retrying() : runs, request, rollback);
  }

  /** Returns the releases that need be neither stored nor recorded any longer. */
  public List<Release> surplus(int limit) {
    Set<Integer> needed = new HashSet<>(List.of(inForce, applied));
    lastGoodBefore(newest()).ifPresent(release -> needed.add(release.number()));
    if (rollback != null) {
      needed.add(rollback.to());
    }
    return kept.stream()
        .skip(limit + 1L)
        .filter(release -> !needed.contains(release.number()))
        .toList();
  }

  public Releases without(int number) {
    List<Release> rest = kept.stream().filter(release -> release.number() != number).toList();
    return new Releases(inForce, applied, rest, wave, runs, retried, rollback);
  }

  public Releases changing(int number, UnaryOperator<Release> change) {
    List<Release> all =
        kept.stream()
            .map(release -> release.number() == number ? change.apply(release) : release)
            .toList();
    return new Releases(inForce, applied, all, wave, runs, retried, rollback);
  }
}
