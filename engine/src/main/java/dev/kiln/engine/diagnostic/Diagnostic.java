package dev.kiln.engine.diagnostic;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An error or a warning about a program.
 *
 * @param severity whether it stops the program
 * @param message what is wrong
 * @param place where, unless it is about the request as a whole
 * @param hint what to do about it, or nothing
 * @param notes other places that explain it: the other side of a conflict, then the chain of calls
 */
public record Diagnostic(
    Severity severity, String message, @Nullable Place place, String hint, List<Note> notes) {

  /** Whether a diagnostic stops the program. */
  public enum Severity {
    /** The program gives no result. */
    ERROR,
    /** The program goes on. */
    WARNING
  }

  /**
   * Another place that bears on a diagnostic.
   *
   * @param message what the place has to do with it
   * @param place where, unless the note stands for several places that are left out
   */
  public record Note(String message, @Nullable Place place) {}

  /** Copies the notes. */
  public Diagnostic {
    notes = List.copyOf(notes);
  }

  /** Returns an error with no hint and no notes. */
  public static Diagnostic error(String message, @Nullable Place place) {
    return new Diagnostic(Severity.ERROR, message, place, "", List.of());
  }

  /** Returns a warning with no hint and no notes. */
  public static Diagnostic warning(String message, @Nullable Place place) {
    return new Diagnostic(Severity.WARNING, message, place, "", List.of());
  }

  /** Returns the text for a terminal, with source excerpts. It ends in a line break. */
  public String render() {
    return Excerpts.render(this);
  }
}
