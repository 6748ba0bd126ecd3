package dev.kiln.cli.status;

import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.command.Terminal.Color;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.status.Children;
import dev.kiln.view.status.SourceSummary;
import dev.kiln.view.status.Verdict;
import java.io.PrintWriter;
import java.util.List;

/** The status of a KclSource, in words. */
public final class StatusText {
  private StatusText() {}

  /** Prints how a source stands, with the diagnostics of its status and any plan that waits. */
  public static void explain(SourceSummary source, KclSourceStatus status, PrintWriter out) {
    Verdict ready = source.ready();
    Color color = ready.holds() ? Color.GREEN : Color.RED;
    List<KclSourceStatus.Diagnostic> diagnostics = status.diagnostics();
    boolean repeated =
        !diagnostics.isEmpty() && ready.message().endsWith(diagnostics.getFirst().message());
    out.println(
        source.key()
            + ": "
            + color.paint(Terminal.plain(ready.reason()))
            + (repeated ? "" : ": " + Terminal.plain(ready.message())));
    source
        .remarks()
        .forEach(
            remark -> out.println(Terminal.plain("  " + remark.type() + ": " + remark.message())));
    for (KclSourceStatus.Diagnostic each : diagnostics) {
      String place =
          each.file() == null ? "" : each.file() + ":" + each.line() + ":" + each.column() + ": ";
      out.println(
          Terminal.plain(
              "  " + each.severity() + ": " + place + each.message().replace("\n", "\n    ")));
    }
    KclSourceStatus.Plan plan = status.plan();
    if (plan != null) {
      plan(plan, out);
    }
  }

  /** Returns a reader of the sources below others, which warns of those that it must leave out. */
  static Children children(Connection connection, List<KclSource> read, PrintWriter err) {
    return new Children(
        connection, warning -> err.println(Terminal.plain("warning: " + warning)), read);
  }

  public static void plan(KclSourceStatus.Plan plan, PrintWriter out) {
    out.println(
        Terminal.plain("Plan " + plan.id() + " for " + plan.revision() + ": " + plan.summary()));
    for (KclSourceStatus.Change change : plan.changes()) {
      String fields =
          change.fields().isEmpty() ? "" : " (" + String.join(", ", change.fields()) + ")";
      String line =
          Terminal.plain("  %-8s %s%s".formatted(change.action(), change.object(), fields));
      out.println(
          switch (change.action()) {
            case "Create" -> Color.GREEN.paint(line);
            case "Delete", "Recreate" -> Color.RED.paint(line);
            default -> line;
          });
    }
  }
}
