package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.sources.fetch.Digests;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** What {@code option} gives to the program of a KclSource. */
final class Options {
  /** The name of the option that describes the KclSource itself. */
  static final String OWN = "kiln";

  private Options() {}

  /** Returns the value of each option, by its name. */
  static Map<String, JsonNode> of(KclSource source, Program program) {
    Map<String, JsonNode> options = new HashMap<>();
    String content = Remotes.content(program.revision());
    options.put(
        OWN,
        Json.object()
            .put("name", source.getMetadata().getName())
            .put("namespace", source.getMetadata().getNamespace())
            .put("revision", program.revision())
            .put("commit", content.startsWith("sha1:") ? content.substring("sha1:".length()) : ""));
    options.putAll(program.values().options());
    JsonNode own = source.getSpec().arguments();
    if (own != null && !own.isNull()) {
      if (!own.isObject()) {
        throw Failure.permanent(
                Reason.COMPILE_ERROR, "spec.arguments must be a map from names to values")
            .exception();
      }
      own.forEachEntry(options::put);
    }
    return options;
  }

  /**
   * Tells whether any option has a number that KCL lacks. That ends a run, whether it is read or
   * not.
   */
  static boolean haveHugeNumber(KclSource source, Program program) {
    return of(source, program).values().stream().anyMatch(Options::hasHugeNumber);
  }

  private static boolean hasHugeNumber(JsonNode value) {
    return value.isBigInteger() || value.valueStream().anyMatch(Options::hasHugeNumber);
  }

  /** Returns a digest of the values of some options. */
  static String digest(KclSource source, Program program, Collection<String> names) {
    return Digests.key(
        Json.canonical(Json.object().<ObjectNode>setAll(of(source, program)).retain(names)));
  }
}
