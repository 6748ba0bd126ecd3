package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.engine.ManifestFile;
import dev.kiln.engine.Result;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.render.Data;
import dev.kiln.sources.fetch.Digests;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a tenant's kubeconfig that Kiln uses. Each but the server may be empty. The
 * certificates and the key are in base64.
 */
public record Kubeconfig(
    String server, String authority, String certificate, String key, String token) {
  private static final String AUTHORITY = "certificate-authority-data";
  private static final String CERTIFICATE = "client-certificate-data";
  private static final String KEY = "client-key-data";
  private static final int MAX_BYTES = 1 << 20;
  private static final List<String> FILES =
      List.of("certificate-authority", "client-certificate", "client-key");

  /** What {@code kubectl config view} prints in place of certificates, keys and tokens. */
  private static final List<String> LEFT_OUT = List.of("DATA+OMITTED", "REDACTED");

  private static final String EXPORT =
      "`kubectl config view --raw --minify --flatten` prints a kubeconfig with all its data";

  /** Reads the Secret that a spec names, or throws {@link FailureException}. */
  public static Kubeconfig of(KclSourceSpec.SecretKey wanted, Optional<JsonNode> secret) {
    String subject = "the Secret " + wanted.name() + " of spec.kubeConfig";
    List<String> keys =
        wanted.key() == null ? List.of("value", "value.yaml") : List.of(wanted.key());
    if (secret.isEmpty()) {
      throw Failure.temporary(
              Reason.CLUSTER_UNAVAILABLE, subject + " does not exist in the KclSource's namespace")
          .exception();
    }
    try {
      Map<String, byte[]> data =
          Data.of(KclSourceSpec.ArgumentsFrom.Kind.SECRET, wanted.name(), secret.orElseThrow())
              .values();
      return parse(
          keys.stream()
              .map(data::get)
              .filter(Objects::nonNull)
              .findFirst()
              .orElseThrow(() ->
                  new IllegalArgumentException(
                      "it has no entry "
                          + String.join(" or ", keys)
                          + "; name another in secretRef.key")));
    } catch (IllegalArgumentException e) {
      throw Failure.temporary(
              Reason.CLUSTER_UNAVAILABLE, subject + " is refused: " + e.getMessage())
          .exception();
    }
  }

  /** Throws {@link IllegalArgumentException} with a message that has no value of the file. */
  static Kubeconfig parse(byte[] text) {
    require(text.length <= MAX_BYTES, "it is larger than 1 MiB");
    Result<List<@Nullable Object>> read = ManifestFile.read("the kubeconfig", text);
    if (!(read instanceof Result.Success<List<@Nullable Object>> documents)) {
      throw new IllegalArgumentException(
          "it is not valid YAML, at " + read.diagnostics().getFirst().place());
    }
    List<JsonNode> written =
        documents.output().stream()
            .filter(Objects::nonNull)
            .<JsonNode>map(Json.MAPPER::valueToTree)
            .toList();
    require(!written.isEmpty(), "it is empty");
    require(written.size() == 1, "a kubeconfig is one YAML document");
    require(
        !written.getFirst().isTextual(),
        "it is one piece of text; give the file's content, and neither its path nor its base64");
    JsonNode file =
        only(
            "the kubeconfig",
            written.getFirst(),
            "apiVersion",
            "kind",
            "preferences",
            "clusters",
            "users",
            "contexts",
            "current-context");
    JsonNode context =
        only(
            "the context",
            named(file, "context", file.path("current-context").asText("")),
            "cluster",
            "user",
            "namespace");
    JsonNode cluster =
        only(
            "the cluster",
            named(file, "cluster", context.path("cluster").asText("")),
            "server",
            AUTHORITY);
    JsonNode user =
        only(
            "the user",
            named(file, "user", context.path("user").asText("")),
            CERTIFICATE,
            KEY,
            "token");
    var config =
        new Kubeconfig(
            server(text(cluster, "server")),
            text(cluster, AUTHORITY),
            text(user, CERTIFICATE),
            text(user, KEY),
            text(user, "token"));
    require(
        config.certificate.isEmpty() == config.key.isEmpty(),
        "the user needs both " + CERTIFICATE + " and " + KEY);
    require(
        !config.token.isEmpty() || !config.key.isEmpty(),
        "the user has neither a token nor " + CERTIFICATE);
    require(config.token.matches("[ -~]*"), "the token has characters that no header can have");
    return config;
  }

  /** Returns the entry of a name. Without a name, it is the only one. */
  private static JsonNode named(JsonNode file, String kind, String name) {
    List<JsonNode> found =
        file.path(kind + "s")
            .valueStream()
            .filter(entry -> name.isEmpty() || entry.path("name").asText().equals(name))
            .toList();
    require(
        found.size() == 1,
        name.isEmpty() && found.size() > 1
            ? "it has several "
                + kind
                + "s, and names none of them"
                + (kind.equals("context") ? " in current-context" : "")
            : "it has "
                + (found.isEmpty() ? "no " : "more than one ")
                + kind
                + (name.isEmpty() ? "" : " of the name that it asks for"));
    return found.getFirst().path(kind);
  }

  /**
   * Refuses each field that Kiln would ignore. One that is empty or false asks for nothing, and
   * extensions are notes that tools keep for themselves.
   */
  private static JsonNode only(String subject, JsonNode object, String... fields) {
    require(object.isObject(), subject + " is not a map");
    object.forEachEntry((name, value) -> {
      boolean unset =
          value.isNull()
              || value.equals(BooleanNode.FALSE)
              || "".equals(value.textValue())
              || (value.isContainerNode() && value.isEmpty());
      require(
          unset || name.equals("extensions") || List.of(fields).contains(name),
          "%s has %s, which Kiln does not allow. It takes only %s%s"
              .formatted(
                  subject,
                  name.matches("[-\\w]{1,40}") ? "`" + name + "`" : "an unknown field",
                  String.join(", ", fields),
                  FILES.contains(name) ? ". " + EXPORT : ""));
    });
    return object;
  }

  private static String text(JsonNode object, String field) {
    JsonNode value = object.path(field);
    require(
        value.isTextual() || !object.hasNonNull(field), field + " must be text; put it in quotes");
    require(!LEFT_OUT.contains(value.asText()), field + " was left out by kubectl. " + EXPORT);
    return value.asText("").strip();
  }

  private static String server(String written) {
    HttpUrl url = HttpUrl.parse(written);
    if (url == null || !url.isHttps()) {
      throw new IllegalArgumentException("server must be an https:// URL");
    }
    require(
        url.username().isEmpty()
            && url.password().isEmpty()
            && url.query() == null
            && url.fragment() == null,
        "server must have no login, query or fragment");
    return url.toString().replaceFirst("/+$", "");
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  /** Returns a digest, which a status may show only with a seal. */
  public String digest() {
    return Digests.key(server, authority, certificate, key, token);
  }

  @Override
  public String toString() {
    return "the kubeconfig for " + server;
  }
}
