package dev.kiln.cli.status;

import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.command.Terminal.Color;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Waves;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.ConditionBuilder;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The status of a KclSource, in words. */
public final class StatusText {
  /** The reason that the command shows for a generation that has no Ready condition yet. */
  public static final String PENDING = "Pending";

  private StatusText() {}

  /**
   * Returns the {@code Ready} condition, which is unknown until it speaks of this generation. A
   * suspended source keeps its last.
   */
  public static Condition ready(KclSource source) {
    return source
        .statusOrEmpty()
        .condition("Ready")
        .filter(ready ->
            source.getSpec().suspend()
                || source.getMetadata().getGeneration().equals(ready.getObservedGeneration()))
        .orElseGet(() ->
            new ConditionBuilder()
                .withStatus("Unknown")
                .withReason(PENDING)
                .withMessage(operator(source) + " has not reconciled this generation yet")
                .build());
  }

  static String shortRevision(String revision) {
    return revision.replaceFirst("(sha\\d+:\\p{XDigit}{8})\\p{XDigit}+$", "$1");
  }

  /**
   * Says which release is in force, with its wave and any rollback, or returns the empty string.
   */
  static String release(KclSource source) {
    Releases releases = Releases.of(source.statusOrEmpty());
    ReleaseLog.Rollback rollback = releases.rollback();
    return releases.inForce() == 0
        ? ""
        : "release "
            + releases.inForce()
            + (releases.wave() == Waves.ALL ? "" : ", at wave " + releases.wave())
            + (rollback == null || rollback.to() != releases.inForce()
                ? ""
                : ", rolled back from release " + rollback.from());
  }

  static boolean isPending(KclSource source) {
    return ready(source).getReason().equals(PENDING);
  }

  static @Nullable String shard(KclSource source) {
    Map<String, String> labels = source.getMetadata().getLabels();
    return labels == null ? null : labels.get(Names.SHARD);
  }

  /** Names the operator that a source waits for. */
  public static String operator(KclSource source) {
    String shard = shard(source);
    return shard == null ? "the operator" : "the operator of the shard `" + shard + "`";
  }

  /** Returns the conditions which say that objects may not be as the program has them. */
  static List<Condition> remarks(KclSource source) {
    return source.statusOrEmpty().conditions().stream()
        .filter(condition ->
            Set.of("Paused", "Drifted").contains(condition.getType())
                && !condition.getStatus().equals("False"))
        .toList();
  }

  /** Prints how a source stands, with its diagnostics and any plan that waits. */
  public static void explain(KclSource source, Condition ready, PrintWriter out) {
    Color color = ready.getStatus().equals("True") ? Color.GREEN : Color.RED;
    List<KclSourceStatus.Diagnostic> diagnostics = source.statusOrEmpty().diagnostics();
    boolean repeated =
        !diagnostics.isEmpty() && ready.getMessage().endsWith(diagnostics.getFirst().message());
    out.println(
        source.key()
            + ": "
            + color.paint(Terminal.plain(ready.getReason()))
            + (repeated ? "" : ": " + Terminal.plain(ready.getMessage())));
    remarks(source)
        .forEach(remark ->
            out.println(Terminal.plain("  " + remark.getType() + ": " + remark.getMessage())));
    for (KclSourceStatus.Diagnostic each : diagnostics) {
      String place =
          each.file() == null ? "" : each.file() + ":" + each.line() + ":" + each.column() + ": ";
      out.println(
          Terminal.plain(
              "  " + each.severity() + ": " + place + each.message().replace("\n", "\n    ")));
    }
    KclSourceStatus.Plan plan = source.statusOrEmpty().plan();
    if (plan != null) {
      plan(plan, out);
    }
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
