package dev.kiln.cli;

import dev.kiln.cli.command.KilnCommand;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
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

  private static final String EARLY = "-C|-n|--namespace|--context|--kubeconfig";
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

  /** Translates the habits of kubectl: {@code version}, and flags before the subcommand. */
  static String[] fromKubectl(String[] args) {
    if (List.of(args).equals(List.of("version"))) {
      return new String[] {"--version"};
    }
    List<String> ordered = new ArrayList<>();
    List<String> early = new ArrayList<>();
    int at = 0;
    while (at + 1 < args.length && args[at].matches(EARLY + "|-n.+|(" + EARLY + ")=.*")) {
      int words = args[at].matches(EARLY) ? 2 : 1;
      (args[at].startsWith("-C") ? ordered : early).addAll(List.of(args).subList(at, at + words));
      at += words;
    }
    if (at == args.length || !ON_OBJECTS.contains(args[at])) {
      return args;
    }
    ordered.add(args[at]);
    ordered.addAll(early);
    ordered.addAll(List.of(args).subList(at + 1, args.length));
    return ordered.toArray(String[]::new);
  }

  /** Returns the parser for a command line. */
  static CommandLine parser(KilnCommand kiln, String[] args) {
    var root = new CommandLine(kiln);
    int first = 0;
    while (first < args.length && args[first].equals("-C")) {
      first += 2;
    }
    boolean known = first < args.length && NAMES.contains(args[first]);
    for (String name : known ? List.of(args[first]) : NAMES) {
      root.addSubcommand(name, create(name, args));
    }
    return root.setOut(kiln.out())
        .setErr(kiln.err())
        .setExpandAtFiles(false)
        .setAllowSubcommandsAsOptionParameters(true);
  }

  /** Returns the command with every subcommand, to be described. */
  static CommandLine all(KilnCommand kiln) {
    return parser(new KilnCommand(kiln.engine(), kiln.out(), kiln.err()), new String[0]);
  }

  private static Object create(String name, String[] args) {
    return switch (name) {
      case "run" -> new RunCommand();
      case "why" -> WhyInCommand.isAskedBy(args) ? new WhyInCommand() : new WhyCommand();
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
