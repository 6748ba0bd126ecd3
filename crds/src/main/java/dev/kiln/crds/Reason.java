package dev.kiln.crds;

/** The reasons of the {@code Ready} condition. */
public enum Reason {
  SUCCEEDED("Succeeded"),
  PROGRESSING("Progressing"),
  SOURCE_UNAVAILABLE("SourceUnavailable"),
  VERIFICATION_FAILED("VerificationFailed"),
  DECRYPTION_FAILED("DecryptionFailed"),
  LOOKUP_FAILED("LookupFailed"),
  MODULE_NOT_FOUND("ModuleNotFound"),
  COMPILE_ERROR("CompileError"),
  EVALUATION_ERROR("EvaluationError"),
  LIMIT_EXCEEDED("LimitExceeded"),
  INVALID_MANIFEST("InvalidManifest"),
  FORBIDDEN("Forbidden"),
  APPLY_FAILED("ApplyFailed"),
  OWNERSHIP_CONFLICT("OwnershipConflict"),
  PRUNE_HELD("PruneHeld"),
  PRUNE_FAILED("PruneFailed"),
  AWAITING_APPROVAL("AwaitingApproval"),
  DEPENDENCY_NOT_READY("DependencyNotReady"),
  UNHEALTHY("Unhealthy"),
  ROLLED_BACK("RolledBack"),
  OUTSIDE_WINDOW("OutsideWindow"),
  CLUSTER_UNAVAILABLE("ClusterUnavailable"),
  CLUSTER_CHANGED("ClusterChanged");

  private final String text;

  Reason(String text) {
    this.text = text;
  }

  /** Returns the reason as a condition has it. */
  public String text() {
    return text;
  }
}
