package dev.kiln.cli;

/** A failure that is shown as one message, with no stack trace. */
final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int exitCode;

  CommandException(String message) {
    this(message, 1);
  }

  CommandException(String message, int exitCode) {
    super(message);
    this.exitCode = exitCode;
  }

  /** Fails as wrong usage unless a condition holds. */
  static void require(boolean condition, String message) {
    if (!condition) {
      throw new CommandException(message, 2);
    }
  }

  int exitCode() {
    return exitCode;
  }
}
