package dev.kiln.crds;

/** The labels, annotations and other names that Kiln reads and writes. */
public final class Names {
  /** The field manager of everything that Kiln applies. */
  public static final String FIELD_MANAGER = "kiln";

  /** The finalizer of a KclSource. */
  public static final String FINALIZER = "kiln.dev/finalizer";

  /** The service account of a KclSource that names none. */
  public static final String DEFAULT_SERVICE_ACCOUNT = "kiln-tenant";

  /** An annotation of a KclSource: a new value fetches and reconciles now. */
  public static final String RECONCILE_AT = "kiln.dev/reconcile-at";

  /** An annotation of a KclSource: the id of the plan that may go ahead. */
  public static final String APPROVED = "kiln.dev/approved";

  /** An annotation of a KclSource: the number of the release to go back to. */
  public static final String ROLLBACK_TO = "kiln.dev/rollback-to";

  /**
   * An annotation of a KclSource: the number of the failed release whose automatic rollback ends.
   */
  public static final String ROLLBACK_ENDED = "kiln.dev/rollback-ended";

  /** An annotation of a KclSource: a new value runs the failed each-release objects again. */
  public static final String RETRY_AT = "kiln.dev/retry-at";

  /** A label of a KclSource: the shard that reconciles it. */
  public static final String SHARD = "kiln.dev/shard";

  /** A label of every applied object, with the value {@code true}. Kiln watches by it. */
  public static final String MANAGED = "kiln.dev/managed";

  /**
   * An annotation of an object: {@code namespace/name} of its owner. If that is in another cluster,
   * an at sign and the UID of that cluster's {@code kube-system} follow.
   */
  public static final String SOURCE = "kiln.dev/source";

  /** An annotation of an object: a digest of what Kiln last applied to it. */
  public static final String DIGEST = "kiln.dev/digest";

  /** An annotation of an object: {@code enabled} or {@code disabled}. */
  public static final String PRUNE = "kiln.dev/prune";

  /** An annotation of an object: {@code enabled} lets Kiln replace it for an immutable field. */
  public static final String RECREATE = "kiln.dev/recreate";

  /** An annotation of a rendered object: {@code enabled} consents to its adoption. */
  public static final String ADOPT = "kiln.dev/adopt";

  /**
   * An annotation of an object: {@code if-absent}, {@code each-release}, {@code once} or {@code
   * paused}.
   */
  public static final String APPLY = "kiln.dev/apply";

  /** An annotation of an object: an integer. Waves are applied in rising order. */
  public static final String WAVE = "kiln.dev/wave";

  private Names() {}
}
