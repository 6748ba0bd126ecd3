package dev.kiln.operator.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.engine.Output;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.FieldLines;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.sources.sops.Sops;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the objects that a program gave into what is applied. */
final class ManifestBuilder {
  private static final Pattern API_VERSION =
      Pattern.compile("([a-z0-9][-a-z0-9.]*/)?[a-z0-9][-a-z0-9]*");
  private static final Pattern KIND = Pattern.compile("[A-Za-z][-A-Za-z0-9]*");
  private static final Pattern NAMESPACE = Pattern.compile("[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?");
  private static final Pattern NAME = Pattern.compile("(?!\\.\\.?$)[^/%\\p{Cntrl}]{1,512}");
  private static final List<String> SERVER_SET =
      List.of(
          "uid",
          "resourceVersion",
          "generation",
          "creationTimestamp",
          "deletionTimestamp",
          "managedFields",
          "selfLink");
  private static final Map<String, List<String>> CHOICES =
      Map.of(
          Names.PRUNE,
          List.of("enabled", "disabled"),
          Names.ADOPT,
          List.of("enabled", "disabled"),
          Names.RECREATE,
          List.of("enabled", "disabled"),
          Names.APPLY,
          List.of("if-absent", "each-release", "once", "paused"));

  /** What all of a source's objects may take. They stay in memory. */
  private static final long MAX_BYTES = 64L << 20;

  private final KclSourceSpec spec;
  private final String namespace;
  private final Witness witness;
  private final List<String> secrets = new ArrayList<>();
  private final Hooks hooks = new Hooks();

  /** Objects of one template have equal tables, and share one. */
  private final Map<FieldLines, FieldLines> tables = new HashMap<>();

  ManifestBuilder(KclSourceSpec spec, String namespace, Witness witness) {
    this.witness = witness;

    this.spec = spec;
    this.namespace = namespace;
  }

  /** Returns the values of the Secrets that were built. */
  List<String> secrets() {
    return secrets;
  }

  /** Returns the warning about the objects that were left out, if any were. */
  Optional<Diagnostic> warning() {
    return hooks.warning();
  }

  List<Manifest> build(Output output, List<ObjectFinder.Found> found, Nulls nulls) {
    Set<List<Object>> common = commonFields();
    var scopes = new Scopes(found.stream().map(ObjectFinder.Found::object).toList());
    Map<ObjectId, Manifest> manifests = new LinkedHashMap<>();
    List<Failure> failures = new ArrayList<>();
    long bytes = 0;
    for (ObjectFinder.Found one : found) {

      try {
        ObjectNode object = JsonCopy.of(one.object(), nulls);
        if (!hooks.admit(object, one.origin())) {
          continue;
        }
        FieldLines lines = FieldLines.of(output, one.object(), common);
        Manifest manifest =
            build(object, one.origin(), tables.computeIfAbsent(lines, same -> same), scopes);
        Manifest twin = manifests.putIfAbsent(manifest.id(), manifest);
        if (twin == null) {
          bytes += manifest.size();
        } else if (!twin.digest().equals(manifest.digest())) {
          throw invalid(
              manifest.id()
                  + " is rendered twice, with different content"
                  + (twin.origin() == null ? "" : "; the first is from " + twin.origin()));
        }
      } catch (FailureException e) {
        failures.add(e.failure().at(one.origin()));
      }
      if (manifests.size() > Inventory.MAX_OBJECTS || bytes > MAX_BYTES) {
        throw tooMany().exception();
      } else if (failures.size() == Failure.ENOUGH) {
        break;
      }
    }
    if (!failures.isEmpty()) {
      throw Failure.first(failures).exception();
    }
    return List.copyOf(manifests.values());
  }

  private Set<List<Object>> commonFields() {
    Set<List<Object>> fields = new HashSet<>();
    KclSourceSpec.CommonMetadata common = spec.commonMetadata();
    if (common != null) {
      common.labels().keySet().forEach(key -> fields.add(List.of("metadata", "labels", key)));
      common
          .annotations()
          .keySet()
          .forEach(key -> fields.add(List.of("metadata", "annotations", key)));
    }
    return fields;
  }

  static Failure tooMany() {
    return Failure.permanent(
        Reason.LIMIT_EXCEEDED,
        "the program renders more than the limit for a source, which is %d objects or %d MiB; split it"
            .formatted(Inventory.MAX_OBJECTS, MAX_BYTES >> 20));
  }

  private Manifest build(
      ObjectNode object, @Nullable Place origin, FieldLines lines, Scopes scopes) {
    requireDecrypted(object);
    ObjectNode metadata = object.withObjectProperty("metadata");
    object.remove("status");
    metadata.remove(SERVER_SET);
    ObjectId id = Manifest.idOf(object).inNamespace("");
    require(
        API_VERSION,
        object.path("apiVersion"),
        "an object",
        "apiVersion",
        "a version or group/version, in lower case");
    require(KIND, object.path("kind"), "an object", "kind", "a word such as ConfigMap");
    require(
        NAME,
        metadata.path("name"),
        "a " + id.kind(),
        "metadata.name",
        "at most 512 characters, with no /, % or line break");
    if (scopes.isClusterScoped(id)) {
      metadata.remove("namespace");
    } else if (!metadata.has("namespace") || "".equals(metadata.get("namespace").textValue())) {
      metadata.put("namespace", namespace);
    } else {
      require(
          NAMESPACE,
          metadata.path("namespace"),
          id.toString(),
          "metadata.namespace",
          "at most 63 lower-case letters, digits and dashes");
      if (metadata.path("namespace").asText().equals(namespace)) {
        witness.usedNamespace();
      }
    }
    KclSourceSpec.CommonMetadata common = spec.commonMetadata();
    addAll(metadata, "labels", common == null ? Map.of() : common.labels(), id);
    addAll(metadata, "annotations", common == null ? Map.of() : common.annotations(), id);
    CHOICES.forEach((name, choices) -> {
      JsonNode value = metadata.path("annotations").get(name);
      if (value != null && !choices.contains(value.asText())) {
        throw invalid(id + ": the annotation " + name + " must be " + String.join(" or ", choices));
      }
    });
    requireWave(object, id);
    if (id.isSource() && metadata.path("annotations").has(Names.ROLLBACK_TO)) {
      throw invalid(
          id
              + ": "
              + Names.ROLLBACK_TO
              + " cannot be rendered, as it would roll each fix back again; run `kiln rollback`, or pin the source to a commit");
    }
    if (id.isSecret()) {
      foldStringData(object, id);
    }
    return new Manifest(object, ignoredPaths(id), origin, lines);
  }

  private void requireDecrypted(ObjectNode object) {
    if (Sops.isEncrypted(object)) {
      String name = Manifest.idOf(object).inNamespace("").toString();
      throw Failure.permanent(
              Reason.DECRYPTION_FAILED,
              (name.contains("ENC[") ? "an object" : name)
                  + " is still encrypted with SOPS; "
                  + (spec.decryption() == null
                      ? "set spec.decryption.secretRef to a Secret with its age key"
                      : "spec.decryption decrypts only whole files that the program reads, with file.read or kube.read"))
          .exception();
    }
  }

  /** An annotation is text, and a program may give this one as a number. */
  private static void requireWave(ObjectNode object, ObjectId id) {
    if (object.at("/metadata/annotations") instanceof ObjectNode annotations
        && annotations.has(Names.WAVE)) {
      annotations.put(Names.WAVE, annotations.get(Names.WAVE).asText());
      if (Manifest.waveOf(object).isEmpty()) {
        throw invalid(
            id + ": the annotation " + Names.WAVE + " must be an integer of at most nine digits");
      }
    }
  }

  private static void require(
      Pattern pattern, JsonNode value, String subject, String field, String rule) {
    if (!value.isTextual() || !pattern.matcher(value.asText()).matches()) {
      // The value is not repeated, as it may be made from a secret.
      throw invalid(subject + ": " + field + " must be " + rule);
    }
  }

  private static void addAll(
      ObjectNode object, String field, Map<String, String> more, ObjectId id) {
    if (object.has(field) && !object.get(field).isObject()) {
      throw invalid(id + ": " + field + " must be a dict");
    }
    more.forEach((key, value) -> object.withObjectProperty(field).put(key, value));
  }

  /** The server moves {@code stringData} to {@code data}, where no one would own or remove it. */
  private void foldStringData(ObjectNode secret, ObjectId id) {
    for (String field : List.of("data", "stringData")) {
      addAll(secret, field, Map.of(), id);
      secret
          .path(field)
          .forEachEntry((key, value) -> {
            if (!value.isTextual()) {
              throw invalid(id + ": " + field + "." + key + " must be a string");
            }
            secrets.add(value.asText());
          });
    }
    secret
        .path("data")
        .forEachEntry((key, value) -> {
          try {
            secrets.add(
                new String(
                    Base64.getDecoder().decode(value.asText().replaceAll("[\r\n]", "")), UTF_8));
          } catch (IllegalArgumentException e) {
            throw invalid(id + ": data." + key + " is not base64; put text in stringData");
          }
        });
    secret
        .path("stringData")
        .forEachEntry((key, value) ->
            secret
                .withObjectProperty("data")
                .put(key, Base64.getEncoder().encodeToString(value.asText().getBytes(UTF_8))));
    secret.remove("stringData");
  }

  private List<String> ignoredPaths(ObjectId id) {
    List<String> paths =
        spec.ignoreFields().stream()
            .filter(rule ->
                matches(rule.group(), id.group())
                    && matches(rule.kind(), id.kind())
                    && matches(rule.name(), id.name()))
            .flatMap(rule -> rule.paths().stream())
            .toList();
    for (String path : paths) {
      if (!path.startsWith("/")) {
        throw invalid(
            "`" + path + "` in spec.ignoreFields is not a JSON pointer such as /spec/replicas");
      }
    }
    return paths;
  }

  private static boolean matches(@Nullable String wanted, String actual) {
    return wanted == null || wanted.equals(actual);
  }

  static FailureException invalid(String message) {
    return Failure.permanent(Reason.INVALID_MANIFEST, message).exception();
  }
}
