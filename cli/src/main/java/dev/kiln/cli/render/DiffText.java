package dev.kiln.cli.render;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.command.Terminal.Color;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.diff.Diff;
import dev.kiln.view.diff.ObjectChange;
import java.io.PrintWriter;
import java.util.List;

/** Prints diffs. */
public final class DiffText {
  private DiffText() {}

  /** Prints the warnings as errors are printed, and then the changes. */
  public static void print(Diff diff, KilnCommand kiln) {
    diff.diagnostics().forEach(each -> kiln.err().print(Terminal.plain(each.render())));
    diff.warnings().forEach(each -> kiln.err().println(Terminal.plain("warning: " + each)));
    diff.changes().forEach(change -> print(change, kiln.out()));
    kiln.out().flush();
  }

  private static void print(ObjectChange change, PrintWriter out) {
    switch (change.detail()) {
      case ObjectChange.Fields(List<String> paths) ->
          out.println(
              Terminal.plain(
                  "  %-8s %s%s"
                      .formatted(
                          change.action(),
                          change.name(),
                          paths.isEmpty() ? "" : " (" + ObjectId.list(paths) + ")")));
      case ObjectChange.Hunks(List<String> lines) -> {
        String before = change.exists() ? "live/" + change.name() : "/dev/null";
        String after = change.remains() ? "rendered/" + change.name() : "/dev/null";
        String note = change.note().isEmpty() ? "" : "\t(" + change.note() + ")";
        out.println(Color.BOLD.paint(Terminal.plain("--- " + before)));
        out.println(Color.BOLD.paint(Terminal.plain("+++ " + after + note)));
        lines.forEach(line -> out.println(painted(Terminal.plain(line))));
      }
    }
  }

  /** Colours a line of a hunk. */
  public static String painted(String line) {
    return switch (line.isEmpty() ? ' ' : line.charAt(0)) {
      case '-' -> Color.RED.paint(line);
      case '+' -> Color.GREEN.paint(line);
      case '@' -> Color.CYAN.paint(line);
      default -> line;
    };
  }
}
