package dev.kiln.operator.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Names;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The annotations by which an object allows or forbids its deletion. */
public final class Consents {
  /** Those that allow a deletion if they are {@code enabled}. */
  public static final List<String> NAMES = List.of(Names.PRUNE, Names.RECREATE);

  public static final String ENABLED = "enabled";
  public static final String DISABLED = "disabled";

  /** The annotations of other tools that keep an object from deletion, with the values that do. */
  static final Map<String, Pattern> OF_OTHER_TOOLS =
      Map.of(
          "kustomize.toolkit.fluxcd.io/prune", Pattern.compile("(?i)\\s*disabled\\s*"),
          "helm.sh/resource-policy", Pattern.compile("(?i)\\s*keep\\s*"),
          "argocd.argoproj.io/sync-options",
              Pattern.compile("(?is)(.*,)?\\s*(Prune|Delete)=false\\s*(,.*)?"));

  private Consents() {}

  /** Returns the names of those that an object has enabled. */
  public static List<String> given(JsonNode object) {
    return NAMES.stream().filter(name -> ENABLED.equals(Json.annotation(object, name))).toList();
  }

  /**
   * Returns an object's {@code kiln.dev/prune}, or {@code disabled} if another tool would keep it.
   */
  public static @Nullable String prune(JsonNode object) {
    for (var tool : OF_OTHER_TOOLS.entrySet()) {
      String value = Json.annotation(object, tool.getKey());
      if (value != null && tool.getValue().matcher(value).matches()) {
        return DISABLED;
      }
    }
    return Json.annotation(object, Names.PRUNE);
  }

  /** Tells whether a value forbids a deletion. A misspelt one does. */
  public static boolean forbids(@Nullable String value) {
    return value != null && !value.equals(ENABLED);
  }
}
