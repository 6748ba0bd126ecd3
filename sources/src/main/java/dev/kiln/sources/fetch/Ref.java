package dev.kiln.sources.fetch;

/**
 * Chooses a revision of a repository.
 *
 * @param tagPrefix what the git tags of a range start with, before their version
 */
public record Ref(Kind kind, String value, String tagPrefix) {
  /** The remote's HEAD in git, and the tag {@code latest} in OCI. */
  public static final Ref DEFAULT = new Ref(Kind.DEFAULT, "");

  public Ref(Kind kind, String value) {
    this(kind, value, "");
  }

  /** The ways to choose. */
  public enum Kind {
    DEFAULT,
    BRANCH,
    TAG,
    SEMVER,
    COMMIT,
    DIGEST
  }

  public static Ref branch(String name) {
    return new Ref(Kind.BRANCH, name);
  }

  public static Ref tag(String name) {
    return new Ref(Kind.TAG, name);
  }

  /** The highest tag in a range such as {@code >=1.2 <2} or {@code 1.x}. */
  public static Ref semver(String range) {
    return new Ref(Kind.SEMVER, range);
  }

  /** The same among the git tags that start with a prefix, such as {@code web/}. */
  public static Ref semver(String range, String tagPrefix) {
    return new Ref(Kind.SEMVER, range, tagPrefix);
  }

  /** A git commit, by its id or the start of it. */
  public static Ref commit(String id) {
    return new Ref(Kind.COMMIT, id);
  }

  /** An OCI manifest, as {@code sha256:…}. */
  public static Ref digest(String digest) {
    return new Ref(Kind.DIGEST, digest);
  }

  /** Tells whether this names the same content for ever. */
  public boolean immutable() {
    return kind == Kind.COMMIT || kind == Kind.DIGEST;
  }
}
