package dev.kiln.view.status;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the conditions of a KclSource. */
public final class Conditions {
  /** The reason that is shown for a generation that has no Ready condition yet. */
  public static final String PENDING = "Pending";

  /** The reasons that end by themselves. */
  private static final Set<String> UNDER_WAY =
      Set.of(PENDING, Reason.PROGRESSING.text(), Reason.DEPENDENCY_NOT_READY.text());

  private Conditions() {}

  /**
   * Returns the {@code Ready} condition, which is unknown until it speaks of this generation. A
   * suspended source keeps its last.
   */
  public static Verdict ready(KclSource source) {
    return source
        .statusOrEmpty()
        .condition("Ready")
        .filter(ready ->
            source.getSpec().suspend()
                || source.getMetadata().getGeneration().equals(ready.getObservedGeneration()))
        .map(Verdict::of)
        .orElseGet(() ->
            Verdict.unknown(
                PENDING, operator(shard(source)) + " has not reconciled this generation yet"));
  }

  public static boolean isUnderWay(Verdict ready) {
    return UNDER_WAY.contains(ready.reason());
  }

  /** Returns the shard that a source asks for, or the empty string. */
  static String shard(KclSource source) {
    Map<String, String> labels = source.getMetadata().getLabels();
    return labels == null ? "" : labels.getOrDefault(Names.SHARD, "");
  }

  /** Names the operator of a shard. */
  public static String operator(String shard) {
    return shard.isEmpty() ? "the operator" : "the operator of the shard `" + shard + "`";
  }

  /** Returns the conditions which say that objects may not be as the program has them. */
  static List<Verdict> remarks(KclSource source) {
    return source.statusOrEmpty().conditions().stream()
        .filter(condition ->
            Set.of("Paused", "Drifted").contains(condition.getType())
                && !condition.getStatus().equals("False"))
        .map(Verdict::of)
        .toList();
  }
}
