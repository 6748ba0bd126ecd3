package dev.kiln.cli;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.engine.Engine;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.util.concurrent.Callable;
import java.util.spi.ToolProvider;
import picocli.CommandLine;

/** The {@code kiln} command as a tool. One tool keeps one engine, with its caches, across calls. */
public final class KilnTool implements ToolProvider {
  /** A command's exit code, and whether its line was read without picocli. */
  record Ending(int code, boolean plain) {}

  private final Engine engine = new Engine();

  @Override
  public String name() {
    return "kiln";
  }

  @Override
  public int run(PrintWriter out, PrintWriter err, String... args) {
    return run(out, err, Invocation.of(args)).code();
  }

  Ending run(PrintWriter out, PrintWriter err, Invocation line) {
    try {
      Callable<Integer> plain = Subcommands.plain(new KilnCommand(engine, out, err), line);
      return plain != null
          ? new Ending(call(plain, err), true)
          : new Ending(parse(new KilnCommand(engine, out, err), line), false);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int call(Callable<Integer> command, PrintWriter err) {
    try {
      return command.call();
    } catch (Exception e) {
      return report(e, 1, err);
    }
  }

  private static int parse(KilnCommand kiln, Invocation invocation) {
    CommandLine line = Subcommands.parser(kiln, invocation);
    line.setExecutionExceptionHandler((exception, command, _) ->
        report(exception, command.getCommandSpec().exitCodeOnExecutionException(), kiln.err()));
    return line.execute(invocation.arguments());
  }

  /**
   * Shows a failure, and returns the exit code, which is {@code otherwise} for an unforeseen one.
   */
  private static int report(Exception exception, int otherwise, PrintWriter err) {
    if (exception instanceof CommandException failure) {
      err.println("error: " + Terminal.plain(String.valueOf(failure.getMessage())));
      return failure.exitCode();
    }
    if (exception instanceof InvalidPathException path) {
      err.println("error: `" + Terminal.plain(path.getInput()) + "` cannot name a file here");
      return 2;
    }
    err.println("error: this is a fault of Kiln: please report it, with these lines");
    exception.printStackTrace(err);
    return otherwise;
  }
}
