package dev.kiln.operator.health;

/** How an object is doing, in the terms of kstatus. */
public record Health(State state, String message) {
  public static final Health CURRENT = new Health(State.CURRENT, "");

  /** The verdicts. */
  public enum State {
    CURRENT,
    IN_PROGRESS,
    /** It waits for a person or a window, for however long that takes. */
    WAITING,
    FAILED
  }

  /**
   * Ends the message of a KclSource whose objects are all healthy or waiting. Its parent waits too.
   */
  public static final String NO_TIMEOUT = " That takes none of the timeout.";

  static Health waiting(String message) {
    return new Health(State.WAITING, message);
  }

  public static Health inProgress(String message) {
    return new Health(State.IN_PROGRESS, message);
  }

  public static Health failed(String message) {
    return new Health(State.FAILED, message);
  }
}
