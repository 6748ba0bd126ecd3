package dev.kiln.cli.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Source;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.Query;
import dev.kiln.operator.render.References;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Takes the place of a source's Secrets. A stand-in's value depends on its key alone, so both sides
 * get the same. A Secret that is known without a cluster, from a file or a parent, keeps its keys.
 *
 * @param options the arguments that an unknown Secret of {@code argumentsFrom} gives
 * @param keys the keys of an unknown Secret that is looked up
 * @param fillsLists whether a lookup of a list finds Secrets, rather than none
 */
record StandIns(Map<String, String> options, Set<String> keys, boolean fillsLists) {
  /** It is valid as a number, as JSON and as base64. */
  static final String DIGITS = "1400";

  static final String NAME = "stand-in";

  /** Returns a value for an option that a program reads as a type. */
  static String value(String key, String type) {
    return switch (type) {
      case "int", "float", "decode" -> DIGITS;
      case "bool" -> "true";
      default -> NAME + "-for-" + key.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "-");
    };
  }

  /** Returns references that ask others for all but Secrets, which only {@code known} may give. */
  References over(References others, Function<String, Optional<JsonNode>> known) {
    return new References() {
      @Override
      public Optional<JsonNode> find(KclSourceSpec.ArgumentsFrom.Kind kind, String name) {
        return kind == KclSourceSpec.ArgumentsFrom.Kind.SECRET
            ? Optional.of(
                known
                    .apply(name)
                    .map(StandIns::withoutValues)
                    .orElseGet(() -> secret("", name, options)))
            : others.find(kind, name);
      }

      @Override
      public Optional<JsonNode> find(Source.Flux flux) {
        return others.find(flux);
      }
    };
  }

  /**
   * Returns the same for lookups.
   *
   * @param inFiles whether the other reader has no cluster
   * @param madeUp is told of a list of which no Secret is known
   */
  Lookups.Reader over(Lookups.Reader others, boolean inFiles, String home, Runnable madeUp) {
    return (query, objects) -> {
      if (!Specs.isSecret(query.apiVersion(), query.kind())) {
        others.read(query, objects);
        return;
      }
      List<JsonNode> found = new ArrayList<>();
      if (inFiles) {
        others.read(query, secret -> found.add(withoutValues(secret)));
      }
      if (found.isEmpty()) {
        if (query.name() == null) {
          madeUp.run();
        }
        if (query.name() != null || fillsLists) {
          LabelSets.of(query.selector(), Objects.requireNonNullElse(query.name(), NAME))
              .forEach((name, labels) -> found.add(answer(query, home, name, labels)));
        }
      }
      found.forEach(objects);
    };
  }

  private JsonNode answer(Query query, String home, String name, Map<String, String> labels) {
    Map<String, String> data = new TreeMap<>();
    Stream.concat(keys.stream(), keysBelow(query, "/data/"))
        .forEach(key -> data.put(key, value(key, "")));
    ObjectNode secret = secret(query.namespace().isEmpty() ? home : query.namespace(), name, data);
    ObjectNode metadata = secret.withObjectProperty("metadata");
    for (String field : List.of("labels", "annotations")) {
      ObjectNode map = metadata.putObject(field);
      keysBelow(query, "/metadata/" + field + "/").forEach(key -> map.put(key, NAME));
    }
    labels.forEach(metadata.withObjectProperty("labels")::put);
    return secret;
  }

  private static Stream<String> keysBelow(Query query, String prefix) {
    return query.paths().stream()
        .filter(path -> path.startsWith(prefix))
        .map(
            path -> JsonPointer.compile(path.substring(prefix.length() - 1)).getMatchingProperty());
  }

  private static JsonNode withoutValues(JsonNode secret) {
    ObjectNode copy = secret.deepCopy();
    copy.remove(List.of("data", "stringData", "sops"));
    ObjectNode data = copy.putObject("data");
    Stream.of("data", "stringData")
        .flatMap(field -> secret.path(field).propertyStream())
        .forEach(entry -> data.put(entry.getKey(), base64(value(entry.getKey(), ""))));
    return copy;
  }

  private static ObjectNode secret(String namespace, String name, Map<String, String> values) {
    ObjectNode secret =
        Json.object().put("apiVersion", "v1").put("kind", "Secret").put("type", "Opaque");
    secret.putObject("metadata").put("namespace", namespace).put("name", name);
    ObjectNode data = secret.putObject("data");
    values.forEach((key, value) -> data.put(key, base64(value)));
    return secret;
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }
}
