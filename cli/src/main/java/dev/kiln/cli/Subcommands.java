package dev.kiln.cli;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainCommand;
import dev.kiln.cli.command.PlainWords;
import dev.kiln.cli.control.ApproveCommand;
import dev.kiln.cli.control.ReconcileCommand;
import dev.kiln.cli.control.ResumeCommand;
import dev.kiln.cli.control.RetryCommand;
import dev.kiln.cli.control.RollbackCommand;
import dev.kiln.cli.control.SuspendCommand;
import dev.kiln.cli.mod.ModCommand;
import dev.kiln.cli.mod.PackCommand;
import dev.kiln.cli.operator.OperatorCommand;
import dev.kiln.cli.plan.PlanCommand;
import dev.kiln.cli.program.RunCommand;
import dev.kiln.cli.program.TestCommand;
import dev.kiln.cli.render.DiffCommand;
import dev.kiln.cli.render.RenderCommand;
import dev.kiln.cli.status.GetCommand;
import dev.kiln.cli.status.HistoryCommand;
import dev.kiln.cli.status.TreeCommand;
import dev.kiln.cli.tools.FmtCommand;
import dev.kiln.cli.tools.ImportCommand;
import dev.kiln.cli.tools.LintCommand;
import dev.kiln.cli.tools.LspCommand;
import dev.kiln.cli.tools.VetCommand;
import dev.kiln.cli.ui.UiCommand;
import dev.kiln.cli.why.WhyCommand;
import dev.kiln.cli.why.WhyInCommand;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The list of subcommands. Only the one that is asked for is loaded, to keep start-up short. */
final class Subcommands {
  private static final List<String> NAMES =
      List.of(
          "run",
          "why",
          "test",
          "lint",
          "vet",
          "fmt",
          "mod",
          "import",
          "pack",
          "render",
          "diff",
          "plan",
          "get",
          "tree",
          "ui",
          "reconcile",
          "suspend",
          "resume",
          "approve",
          "history",
          "rollback",
          "retry",
          "lsp",
          "completion",
          "operator",
          "help");

  private static final Set<String> ON_OBJECTS =
      Set.of(
          "why",
          "import",
          "pack",
          "render",
          "diff",
          "plan",
          "get",
          "tree",
          "ui",
          "reconcile",
          "suspend",
          "resume",
          "approve",
          "history",
          "rollback",
          "retry");

  private Subcommands() {}

  static boolean has(String name) {
    return NAMES.contains(name);
  }

  /** Tells whether a command takes kubectl's flags. */
  static boolean worksOnObjects(String name) {
    return ON_OBJECTS.contains(name);
  }

  /** Returns the work of a line that needs no picocli, or else null. It may change the root. */
  static @Nullable Callable<Integer> plain(KilnCommand kiln, Invocation line) {
    if (line.name().isEmpty() || !(create(line.name(), line) instanceof PlainCommand command)) {
      return null;
    }
    try {
      var root = new PlainWords(line.root());
      if (root.hasNext()) {
        root.require(root.next().equals("-C"));
        kiln.directory = Path.of(root.value());
      }
      var words = new PlainWords(line.words());
      Callable<Integer> work = command.read(kiln, words);
      return root.areUnderstood() && words.areUnderstood() ? work : null;
    } catch (InvalidPathException _) {
      return null;
    }
  }

  /** Returns the parser for a command line. */
  static CommandLine parser(KilnCommand kiln, Invocation line) {
    var root = new CommandLine(kiln);
    for (String name : line.name().isEmpty() ? NAMES : List.of(line.name())) {
      root.addSubcommand(name, create(name, line));
    }
    return root.setOut(kiln.out())
        .setErr(kiln.err())
        .setExpandAtFiles(false)
        .setAllowSubcommandsAsOptionParameters(true);
  }

  /** Returns the command with every subcommand, to be described. */
  static CommandLine all(KilnCommand kiln) {
    return parser(new KilnCommand(kiln.engine(), kiln.out(), kiln.err()), Invocation.of());
  }

  private static Object create(String name, Invocation line) {
    return switch (name) {
      case "run" -> new RunCommand();
      case "why" -> WhyInCommand.isAskedBy(line.words()) ? new WhyInCommand() : new WhyCommand();
      case "test" -> new TestCommand();
      case "lint" -> new LintCommand();
      case "fmt" -> new FmtCommand();
      case "vet" -> new VetCommand();
      case "mod" -> new ModCommand();
      case "import" -> new ImportCommand();
      case "pack" -> new PackCommand();
      case "render" -> new RenderCommand();
      case "diff" -> new DiffCommand();
      case "plan" -> new PlanCommand();
      case "get" -> new GetCommand();
      case "tree" -> new TreeCommand();
      case "ui" -> new UiCommand();
      case "reconcile" -> new ReconcileCommand();
      case "suspend" -> new SuspendCommand();
      case "resume" -> new ResumeCommand();
      case "approve" -> new ApproveCommand();
      case "history" -> new HistoryCommand();
      case "rollback" -> new RollbackCommand();
      case "retry" -> new RetryCommand();
      case "lsp" -> new LspCommand();
      case "completion" -> new CompletionCommand();
      case "operator" -> new OperatorCommand();
      case "help" -> new HelpCommand();
      default -> throw new IllegalArgumentException(name);
    };
  }
}
