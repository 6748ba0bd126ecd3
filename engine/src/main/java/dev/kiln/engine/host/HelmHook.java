package dev.kiln.engine.host;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What Helm's hook annotations on an object mean to Kiln, in a chart or in a plain manifest. */
public final class HelmHook {
  /** The annotation that lists an object's hooks. */
  public static final String HOOK = "helm.sh/hook";

  /** The annotation of an object's wave. */
  public static final String WAVE = "kiln.dev/wave";

  /**
   * The annotation of an install hook that lists other objects of its chart, as {@code Kind/name}
   * with commas between. If one of them exists, the chart is already installed.
   */
  public static final String UNLESS_EXISTS = "kiln.dev/unless-exists";

  /** How far from wave 0 a hook of weight 0 is. */
  private static final int DISTANCE = 10_000_000;

  /** The wave of a chart's {@code crds/}, if it has hooks that come before its other objects. */
  public static final int CRD_WAVE = -2 * DISTANCE;

  private static final Set<String> NEVER_RUN =
      Set.of(
          "test",
          "test-success",
          "test-failure",
          "pre-delete",
          "post-delete",
          "pre-rollback",
          "post-rollback");

  private final List<String> events;
  private final int weight;
  private final boolean runs;

  private HelmHook(List<String> events, int weight, boolean runs) {
    this.events = events;
    this.weight = weight;
    this.runs = runs;
  }

  /** Reads an object's annotations, each of which is null if it is absent. */
  public static Optional<HelmHook> of(
      String apiVersion, String kind, Function<String, @Nullable String> annotations) {
    String hooks = annotations.apply(HOOK);
    if (hooks == null) {
      return Optional.empty();
    }
    List<String> events =
        Stream.of(hooks.split(",", -1)).map(one -> one.strip().toLowerCase(Locale.ROOT)).toList();
    boolean runs =
        (kind.equals("Job") && apiVersion.startsWith("batch/"))
            || (kind.equals("Pod") && apiVersion.equals("v1"));
    var hook = new HelmHook(events, weight(annotations.apply("helm.sh/hook-weight")), runs);
    return hook.isApplied() || events.stream().anyMatch(NEVER_RUN::contains)
        ? Optional.of(hook)
        : Optional.empty();
  }

  /** As for Helm, a weight that is no integer is 0. */
  private static int weight(@Nullable String text) {
    return text != null && text.matches("[-+]?[0-9]{1,18}")
        ? Math.clamp(Long.parseLong(text), 1 - DISTANCE, DISTANCE - 1)
        : 0;
  }

  /** Tells whether the object is part of an install or an upgrade. If not, it is left out. */
  public boolean isApplied() {
    return isOf("install") || isOf("upgrade");
  }

  private boolean isOf(String action) {
    return events.contains("pre-" + action) || events.contains("post-" + action);
  }

  /** Tells whether the object comes before those that are no hooks. */
  public boolean isEarly() {
    return events.contains("pre-install") || events.contains("pre-upgrade");
  }

  /** Tells whether the object is a Job or a Pod that only an install runs. */
  public boolean runsOnce() {
    return runs && isOf("install") && !isOf("upgrade");
  }

  private int wave() {
    return weight + (isEarly() ? -DISTANCE : DISTANCE);
  }

  /**
   * Returns the wave in which an object first goes to a cluster, given its usual one. A migration
   * that is {@code post-install,pre-upgrade} needs a database that the install has yet to make.
   */
  public int firstWave(int usual) {
    boolean late = events.contains("post-install") && !events.contains("pre-install");
    return late && isEarly() && usual < 0 ? usual + 2 * DISTANCE : usual;
  }

  /** Returns Kiln's annotations for the object. Those that it already has win over them. */
  public Map<String, String> annotations() {
    Map<String, String> annotations = new LinkedHashMap<>();
    annotations.put(WAVE, String.valueOf(wave()));
    if (runs) {
      annotations.put("kiln.dev/apply", runsOnce() ? "once" : "each-release");
    }
    return annotations;
  }

  /** Returns how a warning names an object that is left out. */
  public String describe(String kind, String name) {
    return kind + "/" + name + " (" + String.join(", ", events) + ")";
  }

  /** Returns the warning for the objects that are left out, each as {@link #describe} gave it. */
  public static String warning(List<String> leftOut) {
    int shown = Math.min(leftOut.size(), 10);
    return "Helm's test, delete and rollback hooks are not run, so these objects are left out: "
        + String.join(", ", leftOut.subList(0, shown))
        + (shown < leftOut.size() ? " and " + (leftOut.size() - shown) + " more" : "");
  }
}
