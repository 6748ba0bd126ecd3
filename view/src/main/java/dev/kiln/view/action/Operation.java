package dev.kiln.view.action;

/** The things that a user can do with a source. */
public enum Operation {
  APPROVE("approve", "Approve"),
  RETRY("retry", "Retry"),
  RESUME("resume", "Resume"),
  END_ROLLBACK("end-rollback", "End rollback"),
  RECONCILE("reconcile", "Reconcile"),
  SUSPEND("suspend", "Suspend"),
  ROLL_BACK("rollback", "Roll back");

  private final String slug;
  private final String text;

  Operation(String slug, String text) {
    this.slug = slug;
    this.text = text;
  }

  /** Returns the name that the operation has in an address. */
  public String slug() {
    return slug;
  }

  /** Tells whether a source for which the operation makes sense is waiting for it. */
  public boolean isAwaited() {
    return this == APPROVE || this == RETRY || this == RESUME;
  }

  public String text() {
    return text;
  }
}
