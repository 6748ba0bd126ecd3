package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.host.HelmHook;
import dev.kiln.operator.manifest.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Treats Helm's hooks in a program's result, such as committed ones, as {@code helm.template} does.
 */
final class Hooks {
  private final List<String> leftOut = new ArrayList<>();
  private @Nullable Place first;

  /** Gives a hook Kiln's annotations, and tells whether the object is to be applied. */
  boolean admit(ObjectNode object, @Nullable Place origin) {
    String kind = object.path("kind").asText();
    HelmHook hook =
        HelmHook.of(object.path("apiVersion").asText(), kind, name -> Json.annotation(object, name))
            .orElse(null);
    if (hook == null) {
      return true;
    } else if (hook.isApplied()) {
      ObjectNode annotations = object.withObject("/metadata/annotations");
      hook.annotations()
          .forEach((name, value) -> annotations.putIfAbsent(name, annotations.textNode(value)));
      return true;
    }
    first = leftOut.isEmpty() ? origin : first;
    leftOut.add(hook.describe(kind, Json.metadata(object, "name")));
    return false;
  }

  Optional<Diagnostic> warning() {
    return leftOut.isEmpty()
        ? Optional.empty()
        : Optional.of(Diagnostic.warning(HelmHook.warning(leftOut), first));
  }
}
