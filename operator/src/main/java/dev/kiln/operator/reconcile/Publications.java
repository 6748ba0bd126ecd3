package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.claim.Questions;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.prepare.Renders;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Makes the claim that a source publishes in its status.
 *
 * @param head the claim for the latest revision, while a stored release is applied instead
 */
record Publications(KclSource source, List<String> answers, KclSourceStatus.@Nullable Claim head) {

  Publications(KclSource source, List<String> answers) {
    this(source, answers, null);
  }

  /**
   * Other sources need to know what this one wants of their commit, whichever release it applies.
   */
  Publications speakingFor(KclSourceStatus.Claim latest) {
    return new Publications(source, answers, latest);
  }

  /** Returns the revision at which other sources are heard, which is empty for any. */
  String revision(Desired desired) {
    if (head == null) {
      return desired.revision();
    }
    return head.failed() == null ? Objects.requireNonNullElse(head.revision(), "") : "";
  }

  /**
   * Has a source fetch for the questions of others.
   *
   * @param firstSeen when each open question was first seen, which this keeps up to date
   */
  static List<Questions.Question> fetchFor(
      KclSource source,
      Directory directory,
      Renders renders,
      Map<String, Instant> firstSeen,
      Instant now) {
    List<Questions.Question> open = Questions.to(source, directory);
    firstSeen
        .keySet()
        .retainAll(open.stream().map(Questions.Question::token).collect(Collectors.toSet()));
    for (Questions.Question question : open) {
      Instant asked = firstSeen.computeIfAbsent(question.token(), _ -> now);
      if (source.unreadable().isEmpty()) {
        renders.refresh(source, question.revision(), asked);
      }
    }
    return open;
  }

  /** A result at the asker's own commit speaks for itself, which saves a write to the status. */
  static Publications answering(
      KclSource source,
      List<Questions.Question> open,
      Map<String, Instant> firstSeen,
      @Nullable RenderResult result) {
    return new Publications(
        source,
        open.stream()
            .filter(question ->
                result == null
                    || (!Questions.sameCommit(question.revision(), result.revision())
                        && !result
                            .asOf()
                            .isBefore(firstSeen.getOrDefault(question.token(), Instant.MAX))))
            .map(Questions.Question::token)
            .toList());
  }

  /** Returns the claim for an inventory that has every desired object. */
  KclSourceStatus.Claim rendered(Desired desired, Ledger ledger, @Nullable List<String> asked) {
    boolean asks = asked != null && Directory.repository(source).isPresent();
    if (head != null) {
      return new KclSourceStatus.Claim(
          head.generation(),
          asks && head.failed() != null ? null : head.revision(),
          head.failed(),
          head.sourcesApplied(),
          asks ? Questions.token(source, revision(desired)) : null,
          asks ? Objects.requireNonNull(asked) : List.of(),
          head.answers());
    }
    return new KclSourceStatus.Claim(
        source.getMetadata().getGeneration(),
        desired.revision().isEmpty() ? null : desired.revision(),
        null,
        source.getSpec().kubeConfig() == null
                && desired.targets().keySet().stream().anyMatch(ObjectId::isSource)
            ? desired.digest().equals(ledger.appliedDigest())
            : null,
        asks ? Questions.token(source, desired.revision()) : null,
        asks ? Objects.requireNonNull(asked) : List.of(),
        answers);
  }

  /** Returns the claim of a source that does not render. What it last claimed still stands. */
  KclSourceStatus.Claim failed(@Nullable String revision) {
    long generation = source.getMetadata().getGeneration();
    KclSourceStatus.Claim last = source.statusOrEmpty().claim();
    boolean stands =
        last != null
            && last.generation() == generation
            && !Objects.equals(last.revision(), revision);
    return new KclSourceStatus.Claim(
        generation,
        (last != null && stands) ? last.revision() : null,
        Objects.requireNonNullElse(revision, Questions.UNAVAILABLE),
        (last != null && stands) ? last.sourcesApplied() : null,
        null,
        List.of(),
        answers);
  }
}
