package dev.kiln.cli;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.program.PlainRun;
import dev.kiln.cli.program.RunCommand;
import dev.kiln.cli.tools.FmtCommand;
import dev.kiln.cli.tools.PlainFmt;
import dev.kiln.cli.why.WhyCommand;
import dev.kiln.engine.Engine;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.spi.ToolProvider;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The {@code kiln} command as a tool. One tool keeps one engine, with its caches, across calls. */
public final class KilnTool implements ToolProvider {
  private final Engine engine = new Engine();

  @Override
  public String name() {
    return "kiln";
  }

  @Override
  public int run(PrintWriter out, PrintWriter err, String... args) {
    try {
      IntSupplier plain = plain(new KilnCommand(engine, out, err), args);
      return plain != null
          ? call(plain, err)
          : parse(new KilnCommand(engine, out, err), Subcommands.fromKubectl(args));
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Returns the command of a line that needs no picocli. */
  private static @Nullable IntSupplier plain(KilnCommand root, String[] args) {
    if (PlainRun.read(root, args) instanceof RunCommand run) {
      return run::call;
    }
    if (List.of(args).contains("why") && WhyCommand.read(root, args) instanceof WhyCommand why) {
      return why::call;
    }
    if (List.of(args).contains("fmt") && PlainFmt.read(root, args) instanceof FmtCommand fmt) {
      return fmt::call;
    }
    return null;
  }

  private static int call(IntSupplier command, PrintWriter err) {
    try {
      return command.getAsInt();
    } catch (RuntimeException e) {
      return report(e, 1, err);
    }
  }

  private static int parse(KilnCommand kiln, String[] args) {
    CommandLine line = Subcommands.parser(kiln, args);
    line.setExecutionExceptionHandler((exception, command, _) ->
        report(exception, command.getCommandSpec().exitCodeOnExecutionException(), kiln.err()));
    return line.execute(args);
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
