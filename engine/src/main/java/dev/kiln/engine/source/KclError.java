package dev.kiln.engine.source;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fault of the program. Code that knows no place throws it without one; the innermost caller that
 * knows a place adds it, and those further out add notes.
 */
public final class KclError extends RuntimeException {
  /** How many errors and warnings a run gives at most. Each holds a copy of its line. */
  public static final int MOST_SHOWN = 50;

  private static final long serialVersionUID = 1;
  private static final int MAX_NOTES = 12;
  private static final int MAX_MESSAGE = 4000;

  private record Note(String message, Span span) {}

  private final transient List<Note> notes = new ArrayList<>();
  private transient @Nullable Span span;
  private @Nullable String caught;
  private String hint = "";
  private boolean limit;
  private int dropped;

  public KclError(String message) {
    this(message, null);
  }

  public KclError(String message, @Nullable Span span) {
    super(message, null, false, false);
    this.span = span;
  }

  /** Returns the error of a run that passed a limit. A program cannot catch it. */
  public static KclError limit(String message) {
    KclError error = new KclError(message);
    error.limit = true;
    return error;
  }

  /** Returns the error of a run whose stack ran out before any stated limit did. */
  public static KclError tooDeep() {
    return limit("the program passed the depth limit of the stack")
        .hint("look for a very long chain of operators, or a value that nests very deeply");
  }

  /** Returns the error for a fault of the engine itself. The cause's message may hold a secret. */
  public static KclError internal(RuntimeException cause) {
    String where =
        Stream.of(cause.getStackTrace())
            .filter(frame -> frame.getClassName().startsWith("dev.kiln."))
            .findFirst()
            .map(frame -> " at " + frame.getFileName() + ":" + frame.getLineNumber())
            .orElse("");
    return new KclError("internal error of the engine" + where)
        .hint("this is a fault of Kiln, not of the program: please report it");
  }

  public boolean isLimit() {
    return limit;
  }

  /** Sets the place, unless the error has one. */
  public KclError at(@Nullable Span place) {
    if (span == null) {
      span = place;
    }
    return this;
  }

  /** Returns an error that says the same, for code that runs share: an error gains notes. */
  public KclError copy() {
    KclError copy = new KclError(String.valueOf(getMessage()), span).hint(hint);
    copy.notes.addAll(notes);
    return copy;
  }

  /** Returns this error with more words after its message. */
  public KclError extend(String more) {
    return limit ? this : new KclError(getMessage() + more, span).hint(hint);
  }

  /** Says what to do about the error. */
  public KclError hint(String advice) {
    hint = advice;
    return this;
  }

  /** Sets what {@code runtime.catch} returns, where programs depend on the reference's words. */
  public KclError caughtAs(String text) {
    caught = text;
    return this;
  }

  /** Returns what {@code runtime.catch} gives for this error. */
  public String caught() {
    return caught != null ? caught : String.valueOf(getMessage());
  }

  /** Adds another place that explains the error. A long chain keeps its start and its end. */
  public KclError note(String message, @Nullable Span place) {
    if (span == null) {
      span = place;
    } else if (place != null) {
      if (notes.size() == MAX_NOTES) {
        notes.remove(MAX_NOTES - 3);
        dropped++;
      }
      notes.add(new Note(message, place));
    }
    return this;
  }

  /** Returns the error as a warning. */
  public Diagnostic warning() {
    Diagnostic error = diagnostic();
    return new Diagnostic(
        Diagnostic.Severity.WARNING, error.message(), error.place(), hint, error.notes());
  }

  /** Returns the error as users see it. Each line of source is shown once. */
  public Diagnostic diagnostic() {
    Place place = span == null ? null : span.place();
    List<Place> shown = new ArrayList<>();
    if (place != null) {
      shown.add(place);
    }
    List<Diagnostic.Note> kept = new ArrayList<>();
    for (int i = 0; i < notes.size(); i++) {
      if (dropped > 0 && i == MAX_NOTES - 3) {
        kept.add(new Diagnostic.Note(dropped + " more calls and instantiations", null));
      }
      Place at = notes.get(i).span.place();
      if (shown.stream().noneMatch(p -> p.line() == at.line() && p.file().equals(at.file()))) {
        shown.add(at);
        kept.add(new Diagnostic.Note(notes.get(i).message, at));
      }
    }
    String message = String.valueOf(getMessage());
    if (message.length() > MAX_MESSAGE) {
      message = message.substring(0, MAX_MESSAGE) + "...";
    }
    return new Diagnostic(Diagnostic.Severity.ERROR, message, place, hint, kept);
  }
}
