package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import dev.kiln.sources.fetch.Digests;
import java.util.List;
import java.util.Objects;

/** What the spec of a KclSource tells a run, besides its trees and its options. */
public final class RunSettings {
  /**
   * The fields that a run sees only as trees, options or types, or not at all. A field that is
   * added to the spec counts until it is listed here.
   */
  private static final List<String> UNSEEN =
      List.of(
          "source",
          "mounts",
          "arguments",
          "argumentsFrom",
          "lookups",
          "targetNamespace",
          "serviceAccountName",
          "kubeConfig",
          "interval",
          "prune",
          "maxPrune",
          "deletionPolicy",
          "drift",
          "approval",
          "wait",
          "timeout",
          "healthChecks",
          "dependsOn",
          "onFailure",
          "windows",
          "notify",
          "suspend");

  private RunSettings() {}

  /** Returns a digest that is equal for sources of one namespace that run a program alike. */
  public static String digest(KclSource source) {
    ObjectNode fields = Json.MAPPER.valueToTree(source.getSpec());
    return Digests.key(
        namespace(source), Json.canonical(fields.remove(UNSEEN)), source.unreadable().toString());
  }

  static String namespace(KclSource source) {
    return Objects.requireNonNullElse(source.getMetadata().getNamespace(), "default");
  }

  /** Returns the namespace of the objects that name none. */
  static String targetNamespace(KclSource source) {
    return Objects.requireNonNullElse(source.getSpec().targetNamespace(), namespace(source));
  }
}
