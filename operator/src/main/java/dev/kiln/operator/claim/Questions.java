package dev.kiln.operator.claim;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.render.Remotes;
import dev.kiln.sources.fetch.Digests;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one source has others of its repository fetch now. It puts a question in its own status,
 * which every shard sees, and each of the others fetches for itself and lists the question as
 * answered.
 */
public final class Questions {
  /** What a claim says of a source that could not be fetched. */
  public static final String UNAVAILABLE = "unavailable";

  /** A question, with the revision at which an answer needs no fetch. */
  public record Question(String token, @Nullable String revision) {}

  private Questions() {}

  /** Returns the question that a source asks while it applies a revision. */
  public static String token(KclSource source, String revision) {
    var metadata = source.getMetadata();
    return Digests.key(metadata.getUid(), String.valueOf(metadata.getGeneration()), revision)
        .substring(0, 12);
  }

  /** Returns the questions that others of its repository have for a source. */
  public static List<Question> to(KclSource source, Directory directory) {
    List<Question> questions = new ArrayList<>();
    for (KclSource other :
        Directory.repository(source)
            .map(name -> directory.by(Directory.Index.ASKING, name))
            .orElse(List.of())) {
      KclSourceStatus.Claim claim = other.statusOrEmpty().claim();
      if (claim != null
          && claim.question() != null
          && !other.key().equals(source.key())
          && (claim.asked().isEmpty() || claim.asked().contains(source.key()))) {
        questions.add(
            new Question(claim.question(), other.isMarkedForDeletion() ? null : claim.revision()));
      }
    }
    questions.sort(Comparator.comparing(Question::token));
    return questions;
  }

  /** Tells whether two revisions have the same content, whatever branch or tag each came by. */
  public static boolean sameCommit(@Nullable String one, @Nullable String other) {
    return one != null
        && other != null
        && !one.isEmpty()
        && Remotes.content(one).equals(Remotes.content(other));
  }

  /** Tells whether a rendered source has yet to say what it wants, which its family waits for. */
  public static boolean owesClaim(KclSource source) {
    return source.annotation(Names.SOURCE) != null && currentClaim(source) == null;
  }

  /** Returns a source's claim, unless its spec has changed since. */
  static KclSourceStatus.@Nullable Claim currentClaim(KclSource source) {
    KclSourceStatus.Claim claim = source.statusOrEmpty().claim();
    return claim != null && claim.generation() == source.getMetadata().getGeneration()
        ? claim
        : null;
  }

  /** Tells whether a source has looked at a revision, or has fetched since another asked at it. */
  static boolean hasAnswered(KclSource source, KclSource asker, String revision) {
    KclSourceStatus.Claim claim = currentClaim(source);
    return claim != null
        && (sameCommit(revision, claim.revision())
            || sameCommit(revision, claim.failed())
            || claim.answers().contains(token(asker, revision)));
  }
}
