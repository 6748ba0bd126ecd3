package dev.kiln.cli.command;

import dev.kiln.engine.Engine;
import dev.kiln.engine.tree.Blob;
import dev.kiln.sources.templating.Helm;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The root of the command: what every subcommand shares. */
@Command(
    name = "kiln",
    description = "Runs KCL programs, and keeps what they render in a Kubernetes cluster.",
    versionProvider = KilnCommand.Version.class,
    synopsisSubcommandLabel = "COMMAND")
public final class KilnCommand {
  private final Engine engine;
  private final PrintWriter out;
  private final PrintWriter err;
  private @Nullable Helm helm;

  @Option(names = "-C", paramLabel = "DIR", description = "Work as if started in DIR.")
  public Path directory = Path.of("");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  /** The program that was read from standard input, if one was. */
  public @Nullable Blob input;

  public KilnCommand(Engine engine, PrintWriter out, PrintWriter err) {
    this.engine = engine;
    this.out = out;
    this.err = err;
  }

  /** Returns what runs charts. Most commands need none, and making it takes time. */
  public synchronized Helm helm() {
    if (helm == null) {
      helm = new Helm(System::getenv);
    }
    return helm;
  }

  public Engine engine() {
    return engine;
  }

  /** Returns where results go. */
  public PrintWriter out() {
    return out;
  }

  /** Returns where errors, warnings and progress go. */
  public PrintWriter err() {
    return err;
  }

  /** Returns the absolute working directory, which every path on the command line starts from. */
  public Path directory() {
    try {
      Path real = directory.toRealPath();
      if (Files.isDirectory(real)) {
        return real;
      }
    } catch (IOException _) {
      // It gets the same message as a file.
    }
    throw new CommandException("-C " + directory + ": no such folder", 2);
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = KilnCommand.class.getPackage().getImplementationVersion();
      return new String[] {"kiln " + Objects.requireNonNullElse(version, "(development)")};
    }
  }
}
