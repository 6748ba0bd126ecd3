package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.sources.fetch.Digests;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a program gets from the cluster.
 *
 * @param arguments those of {@code argumentsFrom}
 * @param secretArguments the names of those that came from Secrets
 * @param salt is in the digest of a render, on which the ids of stored plans depend
 * @param keys a digest of the keys of {@code spec.decryption}
 */
public record Values(
    Map<String, String> arguments,
    Set<String> secretArguments,
    Map<String, Lookups.Answer> lookups,
    String salt,
    String keys) {
  public static final Values NONE = new Values(Map.of(), Set.of(), Map.of(), "", "");

  boolean hasSecrets() {
    return !secretArguments.isEmpty() || lookups.values().stream().anyMatch(Lookups.Answer::secret);
  }

  /** Returns these values with a change to each secret. */
  Values changed(UnaryOperator<String> change) {
    Map<String, String> others = new TreeMap<>(arguments);
    others.replaceAll(
        (name, value) -> secretArguments.contains(name) ? change.apply(value) : value);
    Map<String, Lookups.Answer> answers = new TreeMap<>(lookups);
    answers.replaceAll((_, answer) -> answer.changed(change));
    return new Values(others, secretArguments, answers, salt, keys);
  }

  /** Returns the value of each option, by its name. */
  Map<String, JsonNode> options() {
    Map<String, JsonNode> options = new TreeMap<>();
    arguments.forEach((name, value) -> options.put(name, TextNode.valueOf(value)));
    lookups.forEach((name, answer) -> options.put(name, answer.value()));
    return options;
  }

  /** Returns the texts that are not secret, apart from the identities of objects. */
  List<String> plainTexts() {
    return Stream.concat(
            arguments.entrySet().stream()
                .filter(argument -> !secretArguments.contains(argument.getKey()))
                .map(Map.Entry::getValue),
            lookups.values().stream()
                .filter(answer -> !answer.secret())
                .flatMap(Lookups.Answer::objects)
                .flatMap(JsonNode::propertyStream)
                .filter(field -> !Set.of("apiVersion", "kind", "metadata").contains(field.getKey()))
                .flatMap(field -> texts(field.getValue())))
        .toList();
  }

  private static Stream<String> texts(JsonNode value) {
    return value.isTextual()
        ? Stream.of(value.asText())
        : value.valueStream().flatMap(Values::texts);
  }

  /** Returns the values of the Secrets that were looked up. */
  List<String> lookedUpSecrets() {
    return lookups.values().stream().flatMap(answer -> answer.secrets().stream()).toList();
  }

  /** Tells whether a lookup gave one of the objects of a render. */
  public boolean includeAnyOf(Render render) {
    Set<ObjectId> found =
        lookups.values().stream()
            .flatMap(Lookups.Answer::objects)
            .map(Manifest::idOf)
            .collect(Collectors.toSet());
    // Only the cluster knows whether a custom kind has a namespace.
    return !found.isEmpty()
        && render.manifests().stream()
            .map(Manifest::id)
            .anyMatch(id -> found.contains(id) || found.contains(id.inNamespace("")));
  }

  String lookupsDigest() {
    ObjectNode all = Json.object();
    lookups.forEach((name, answer) -> all.set(name, answer.value()));
    return Digests.key(Json.canonical(all));
  }

  /** Returns a text that tells which of some options are secret, and which keys decrypt files. */
  String secrecyOf(Set<String> names) {
    return keys
        + names.stream()
            .filter(name ->
                secretArguments.contains(name)
                    || (lookups.containsKey(name) && lookups.get(name).secret()))
            .sorted()
            .toList();
  }

  /** Returns a text that is equal for equal values. */
  public String digest() {
    return Digests.key(
        Json.canonical(Json.object().setAll(options())),
        new TreeSet<>(secretArguments).toString(),
        salt,
        keys);
  }

  @Override
  public String toString() {
    return "values from the cluster";
  }
}
