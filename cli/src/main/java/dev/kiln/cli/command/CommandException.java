package dev.kiln.cli.command;

/** A failure that is shown as one message, with no stack trace. */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int exitCode;

  public CommandException(String message) {
    this(message, 1);
  }

  public CommandException(String message, int exitCode) {
    super(message);
    this.exitCode = exitCode;
  }

  /** Fails as wrong usage unless a condition holds. */
  public static void require(boolean condition, String message) {
    if (!condition) {
      throw new CommandException(message, 2);
    }
  }

  public int exitCode() {
    return exitCode;
  }
}
