package dev.kiln.sources.fetch;

import dev.kiln.engine.diagnostic.Place;
import org.jspecify.annotations.Nullable;

/** Why a source or a dependency gave no tree. The message is fit for users and has no secret. */
public final class SourceException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What went wrong, which decides whether trying again can help. */
  public enum Kind {
    /** The remote failed, refused the credentials or lacks the revision. Worth trying again. */
    UNAVAILABLE,
    /** The address policy forbids it. */
    REFUSED,
    /** The request or the content is wrong. Only a change to it can help. */
    INVALID,
    /** The revision lacks the signature of a trusted key. */
    UNVERIFIED,
    /** The content is past one of the {@link SourceLimits}. */
    TOO_LARGE
  }

  private final Kind kind;
  private final transient @Nullable Place place;
  private final @Nullable String revision;

  public SourceException(Kind kind, String message) {
    this(kind, message, null);
  }

  public SourceException(Kind kind, String message, @Nullable Place place) {
    this(kind, message, place, null);
  }

  private SourceException(
      Kind kind, String message, @Nullable Place place, @Nullable String revision) {
    super(message);
    this.kind = kind;
    this.place = place;
    this.revision = revision;
  }

  public static SourceException unavailable(String message) {
    return new SourceException(Kind.UNAVAILABLE, message);
  }

  public static SourceException invalid(String message) {
    return new SourceException(Kind.INVALID, message);
  }

  public static SourceException unverified(String revision, String message) {
    return new SourceException(Kind.UNVERIFIED, message, null, revision);
  }

  public Kind kind() {
    return kind;
  }

  /** Returns the line of a {@code kcl.mod} or its lock that is at fault, if there is one. */
  public @Nullable Place place() {
    return place;
  }

  /** Returns the revision that was found and then refused, if it came that far. */
  public @Nullable String revision() {
    return revision;
  }

  /** Returns the same failure, with what was being done in front of its message. */
  public SourceException within(String subject) {
    return new SourceException(kind, subject + ": " + getMessage(), place, revision);
  }
}
