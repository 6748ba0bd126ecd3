package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.crds.ReleaseLog.Release;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Seal;
import dev.kiln.operator.release.ReleaseFormat;
import dev.kiln.operator.release.ReleaseSecrets;
import dev.kiln.operator.render.Render;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one source's stored releases in step with their record. A copy is written before the status
 * names it, and deleted before the status forgets it, so a crash leaves nothing that no pass
 * clears.
 */
final class Shelf {
  private record Loaded(Release release, ReleaseFormat.Content content) {}

  private final ApiServer operator;
  private @Nullable Loaded loaded;
  private boolean doubted;
  private @Nullable String refusal;

  Shelf(ApiServer operator) {
    this.operator = operator;
  }

  /** Returns a stored release, or throws {@link FailureException} with why it cannot be used. */
  Render load(KclSource source, Releases releases, int number) {
    Release release =
        releases
            .find(number)
            .orElseThrow(() ->
                Failure.permanent(
                        Reason.APPLY_FAILED,
                        "there is no release " + number + " among those that are kept")
                    .exception());
    if (loaded == null
        || loaded.release().number() != number
        || !Objects.equals(loaded.release().copy(), release.copy())) {
      try {
        loaded = new Loaded(release, new ReleaseSecrets(operator, source).read(release));
      } catch (FailureException e) {
        doubted = true;
        throw e;
      }
    }
    return loaded.content().render();
  }

  Optional<Render> find(KclSource source, Releases releases, int number) {
    try {
      return Optional.of(load(source, releases, number));
    } catch (FailureException e) {
      return Optional.empty();
    }
  }

  /**
   * Returns the key with which the newest release was stored, for a source that has lost its own.
   */
  Optional<String> formerKey(KclSource source) {
    Releases releases = Releases.of(source.statusOrEmpty());
    return find(source, releases, releases.newest())
        .map(_ -> Objects.requireNonNull(loaded).content().key())
        .filter(key -> !key.isEmpty());
  }

  /** Frees the release that was last read. */
  void unload() {
    loaded = null;
  }

  /**
   * Has the newest release's copy read when it is next settled, and written again if it is spoilt.
   */
  void recheck() {
    doubted = true;
  }

  /**
   * Stores the release in force, deletes the copies that are no longer kept, and returns the record
   * of that. A release that cannot be stored is applied all the same, with a warning.
   *
   * @param render the release in force as it was rendered, if that is at hand
   * @param confirm ends the pass unless its status is the present one
   */
  Releases settle(
      KclSource source, Releases before, @Nullable Render render, Seal seal, Runnable confirm) {
    var secrets = new ReleaseSecrets(operator, source);
    int limit = source.getSpec().releaseLimit();
    Releases releases = before;
    refusal = null;
    // Room is made first, as a quota may count Secrets.
    List<Release> surplus = before.surplus(limit);
    for (Release release : limit == 0 ? before.kept() : surplus) {
      if (delete(secrets, release)) {
        releases =
            surplus.contains(release)
                ? releases.without(release.number())
                : releases.changing(release.number(), one -> one.withCopy(null));
      }
    }
    Release present = releases.find(releases.inForce()).orElse(null);
    if (limit == 0 || render == null || present == null) {
      return releases;
    }
    try {
      if (present.copy() == null || (doubted && isSpoilt(secrets, present))) {
        ReleaseLog.Copy copy = secrets.write(present.number(), render, seal.key(), confirm);
        releases = releases.changing(present.number(), release -> release.withCopy(copy));
      }
      doubted = false;
    } catch (ApiException e) {
      if (e.is(Refusal.NoAnswer.class)) {
        throw e;
      }
      refusal =
          "the operator cannot store release %d, so there is no rollback to it: %s"
              .formatted(present.number(), e.getMessage());
    }
    return releases;
  }

  /** Returns why the release in force was not stored when it was last settled, if it was not. */
  Optional<String> refusal() {
    return Optional.ofNullable(refusal);
  }

  private static boolean isSpoilt(ReleaseSecrets secrets, Release release) {
    try {
      var _ = secrets.read(release);
      return false;
    } catch (FailureException e) {
      return true;
    }
  }

  private static boolean delete(ReleaseSecrets secrets, Release release) {
    try {
      secrets.delete(release);
      return true;
    } catch (ApiException e) {
      // It stays on record, and the next pass tries again.
      return false;
    }
  }

  /**
   * Deletes every copy of a source that goes. The garbage collector would miss those of an
   * orphaning.
   */
  void clear(KclSource source) {
    var secrets = new ReleaseSecrets(operator, source);
    for (Release release : source.statusOrEmpty().releaseLog().kept()) {
      try {
        secrets.delete(release);
      } catch (ApiException e) {
        if (e.is(Refusal.Temporary.class)) {
          throw e;
        }
      }
    }
  }
}
