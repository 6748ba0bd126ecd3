package dev.kiln.engine.diagnostic;

/**
 * One line in the account of how a value came about.
 *
 * @param depth 0 if it is about the value itself; else it is about the nearest cause before it that
 *     is less deep
 * @param note what the line is part of, such as {@code default of App}; or nothing
 */
public record Cause(Kind kind, int depth, Place place, String note) {
  /**
   * The file of a place in an argument. Its text is {@code name=value} if it was typed, or else the
   * name.
   */
  public static final String ARGUMENT = "<argument>";

  /** The file of a place in an override. */
  public static final String OVERRIDE = "<override>";

  /** What a line did. */
  public enum Kind {
    /** It set the value. */
    SET,
    /** It put the value of the argument or the override that won in its place, unchanged. */
    THROUGH,
    /** It set a value that was replaced. */
    OVERRIDDEN,
    /** It gave a list or a dict that the later one was merged into. */
    MERGED,
    /** It gave a value that this one was copied or computed from. */
    INPUT,
    /** It called the lambda that the line is in. */
    CALL,
    /** It has a condition that was true, so that the line ran. */
    IF,
    /** It has a condition that was false, so that the line ran. */
    ELSE
  }
}
