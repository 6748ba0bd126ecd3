package dev.kiln.engine;

import dev.kiln.engine.diagnostic.Diagnostic;
import java.util.List;

/**
 * How a request ended.
 *
 * @param <T> what it gives if it succeeds
 */
public sealed interface Result<T> {
  /** Returns the errors, if it failed, and then the warnings. */
  List<Diagnostic> diagnostics();

  /** The program gave its output. Its diagnostics are warnings. */
  record Success<T>(T output, List<Diagnostic> diagnostics) implements Result<T> {
    /** Copies the diagnostics. */
    public Success {
      diagnostics = List.copyOf(diagnostics);
    }
  }

  /** The program gave nothing. Its first diagnostic is an error. */
  record Failure<T>(Kind kind, List<Diagnostic> diagnostics) implements Result<T> {
    /** Copies the diagnostics. */
    public Failure {
      diagnostics = List.copyOf(diagnostics);
    }
  }

  /** The stage that a program failed in. */
  enum Kind {
    /** An import, or an entry file, names nothing. */
    MODULE_NOT_FOUND,
    /** A syntax, name or type error, or a request that makes no sense. */
    COMPILE_ERROR,
    /** An error while the program ran: a failed check or assertion, for example. */
    EVALUATION_ERROR,
    /** The run passed one of its {@link Limits}, or its thread was interrupted. */
    LIMIT_EXCEEDED,
    /** A tree could not be read, which is no fault of the program. Another run may succeed. */
    UNREADABLE
  }
}
