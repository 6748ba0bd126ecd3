package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.crds.ReleaseLog.Rejected;
import dev.kiln.crds.ReleaseLog.Rollback;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.render.Reads;
import dev.kiln.operator.render.Render;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a rollback starts and ends.
 *
 * @param latest the latest render, if the program renders
 */
public record Rollbacks(KclSource source, Seal seal, @Nullable Render latest) {
  /** The status has no room for more. A program that read more is known by their digest alone. */
  private static final int MAX_READS = 4_000;

  /** The release that was left, the render that was waiting, and the latest form of either. */
  private static final int MAX_REJECTED = 3;

  /** What a source should apply. */
  public sealed interface Verdict {}

  /** The latest render. */
  public record Follow(Releases releases) implements Verdict {}

  /** The release that the rollback of this record names. */
  public record GoBack(Releases releases) implements Verdict {}

  /**
   * Nothing yet: the rollback is over, and ends once the annotation that asks for it is removed.
   */
  public record Withdraw() implements Verdict {}

  /** Takes a way to get a stored release, which is used only when a rollback starts. */
  public Verdict decide(Releases releases, IntFunction<Optional<Render>> stored) {
    String asked = source.annotation(Names.ROLLBACK_TO);
    Rollback rollback = releases.rollback();
    if (asked != null
        && (rollback == null || rollback.automatic() || rollback.to() != number(asked))) {
      return new GoBack(start(releases, number(asked), null, stored));
    } else if (rollback == null) {
      return new Follow(releases);
    }
    boolean calledOff =
        asked == null
            && (!rollback.automatic()
                || String.valueOf(rollback.from()).equals(source.annotation(Names.ROLLBACK_ENDED)));
    if (calledOff
        || (latest != null && (hasOtherSpec(rollback) || !isRejected(rollback, latest)))) {
      return asked == null ? new Follow(releases.withRollback(null)) : new Withdraw();
    }
    return new GoBack(
        releases.withRollback(
            new Rollback(
                rollback.from(),
                rollback.to(),
                rollback.cause(),
                rollback.generation(),
                rollback.spec(),
                withLatest(rollback.rejected()))));
  }

  /** Returns the number that an annotation has, or 0, which no release has. */
  private static int number(String annotation) {
    return annotation.strip().matches("[0-9]{1,9}") ? Integer.parseInt(annotation.strip()) : 0;
  }

  /**
   * Starts a rollback, or gives the one that lasts another goal.
   *
   * @param cause the failure, free of secrets; null if a person asks
   */
  public Releases start(
      Releases releases, int to, @Nullable String cause, IntFunction<Optional<Render>> stored) {
    Rollback before = releases.rollback();
    List<Rejected> rejected =
        before != null
            ? before.rejected()
            : releases.find(releases.newest()).map(release -> rejected(release, stored)).stream()
                .toList();
    return releases.withRollback(
        new Rollback(
            before != null ? before.from() : releases.inForce(),
            to,
            cause,
            source.getMetadata().getGeneration(),
            specDigest(),
            withLatest(rejected)));
  }

  private Rejected rejected(ReleaseLog.Release release, IntFunction<Optional<Render>> stored) {
    Predicate<Render> readTheSame =
        render -> seal.isBriefOf(release.render().files(), render.inputs().reads().digest());
    return new Rejected(
        release.render(),
        Optional.ofNullable(latest)
            .filter(readTheSame)
            .or(() -> stored.apply(release.number()).filter(readTheSame))
            .map(this::reads)
            .orElse(null));
  }

  /**
   * An edit that leaves the bad objects as they were, such as a comment, is rejected too. Else the
   * next rotation of a Secret would make it look like a fix.
   */
  private List<Rejected> withLatest(List<Rejected> rejected) {
    if (latest == null) {
      return rejected;
    }
    var one = new Rejected(seal.apply(latest.fingerprint()), reads(latest));
    return rejected.stream().anyMatch(other -> other.render().equals(one.render()))
        ? rejected
        : Stream.concat(rejected.stream().limit(MAX_REJECTED - 1), Stream.of(one)).toList();
  }

  private @Nullable String reads(Render render) {
    Reads reads = render.inputs().reads();
    return reads.size() > MAX_READS ? null : reads.keyed(seal.key()).encode();
  }

  private boolean isRejected(Rollback rollback, Render render) {
    ReleaseLog.Fingerprint now = seal.apply(render.fingerprint());
    return rollback.rejected().stream()
        .anyMatch(bad ->
            bad.render().objects().equals(now.objects())
                || bad.render().files().equals(now.files())
                || Optional.ofNullable(bad.reads())
                    .flatMap(Reads::decode)
                    .filter(
                        then -> !render.inputs().reads().keyed(seal.key()).showsAnEditSince(then))
                    .isPresent());
  }

  /**
   * A new default of a later CRD changes no generation, and to suspend and resume changes nothing.
   */
  public boolean hasOtherSpec(Rollback rollback) {
    return rollback.generation() != source.getMetadata().getGeneration()
        && !rollback.spec().equals(specDigest());
  }

  private String specDigest() {
    ObjectNode spec = Json.MAPPER.valueToTree(source.getSpec());
    // A parent pins its children to each new commit, and what that changes shows in the files.
    if (spec.at("/source/git/ref") instanceof ObjectNode ref) {
      ref.remove("commit");
    }
    return seal.brief(Json.canonical(spec.without("suspend")));
  }

  /**
   * Tells whether the values that a stored release got from the cluster are still the present ones.
   */
  public boolean hasPresentArguments(Releases releases, Render stored) {
    String then = stored.inputs().argumentsDigest();
    return latest != null
        ? latest.inputs().argumentsDigest().equals(then)
        : releases
            .find(releases.newest())
            .filter(newest -> seal.isBriefOf(newest.render().arguments(), then))
            .isPresent();
  }
}
