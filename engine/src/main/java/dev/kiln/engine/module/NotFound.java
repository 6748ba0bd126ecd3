package dev.kiln.engine.module;

import dev.kiln.engine.source.KclError;

/** An import or an entry that names nothing. */
public final class NotFound extends Exception {
  private static final long serialVersionUID = 1;

  private final KclError error;

  public NotFound(KclError error) {
    super(null, null, false, false);
    this.error = error;
  }

  /** Returns the error. That of an import has no place yet. */
  public KclError error() {
    return error;
  }
}
