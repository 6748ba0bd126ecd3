package dev.kiln.sources.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.sources.fetch.Credentials.Part;
import java.io.IOException;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.FilenameUtils;

/**
 * The logins of a Docker {@code config.json}. As for the kubelet, a key is a host whose labels may
 * have wildcards, and optionally a path. Of those that match, the longest path wins.
 */
public final class DockerConfig implements Keychain {
  private static final String HUB = "docker.io";

  /**
   * The repositories that a key stands for.
   *
   * @param path empty, or starting with a slash
   */
  private record Scope(String authority, String path) {
    static Scope of(String key) {
      String[] parts = key.strip().replaceFirst("^\\w+://", "").split("/", 2);
      String host = parts[0].toLowerCase(Locale.ROOT);
      // `docker login` has written the API's own path after the host.
      String path = parts.length < 2 ? "" : ("/" + parts[1]).replaceFirst("^/v[12](?=/|$)", "");
      return new Scope(registry(host), path.replaceFirst("/+$", ""));
    }

    boolean covers(Address address) {
      return (address.path() + "/").startsWith(path + "/")
          && FilenameUtils.wildcardMatch(registry(address.authority()), authority)
          && separators(authority).equals(separators(registry(address.authority())));
    }

    /** If two names have the same of these, no wildcard has matched a dot or a port's colon. */
    private static String separators(String name) {
      return name.replaceAll("[^.:]", "");
    }

    /** Counts the characters that are spelt out, and puts a host with no wildcard above all. */
    int exactness() {
      int spelt = authority.replaceAll("[*?]", "").length();
      return spelt == authority.length() ? Integer.MAX_VALUE : spelt;
    }
  }

  private final Map<Scope, Credentials> logins = new LinkedHashMap<>();
  private final Map<String, String> helpers = new HashMap<>();
  private final String store;

  private DockerConfig(JsonNode config) {
    for (var entry : config.path("auths").properties()) {
      Credentials login = login(entry.getValue());
      // A login that a helper keeps leaves an empty entry here.
      if (!login.isEmpty()) {
        logins.put(Scope.of(entry.getKey()), login);
      }
    }
    config
        .path("credHelpers")
        .forEachEntry((key, name) -> helpers.put(Scope.of(key).authority(), name.asText("")));
    store = config.path("credsStore").asText("");
  }

  public static DockerConfig parse(byte[] json) {
    try {
      return new DockerConfig(new ObjectMapper().readTree(json));
    } catch (IOException | IllegalArgumentException e) {
      // The parser's own message quotes the text.
      throw SourceException.invalid(
          "the Docker config is not JSON of the form {\"auths\": {HOST: {\"auth\": BASE64}}}");
    }
  }

  @Override
  public Credentials credentials(Address address) {
    return logins.entrySet().stream()
        .filter(entry -> address.scheme().equals("oci") && entry.getKey().covers(address))
        .max(
            Map.Entry.comparingByKey(
                Comparator.<Scope>comparingInt(scope -> scope.path().length())
                    .thenComparingInt(Scope::exactness)))
        .map(Map.Entry::getValue)
        .orElse(Credentials.NONE);
  }

  /** Returns the name of the credential helper for a registry. Only a user's command may run it. */
  public Optional<String> helper(Address address) {
    return Optional.of(helpers.getOrDefault(registry(address.authority()), store))
        .filter(name -> !name.isEmpty());
  }

  /** Returns the name under which {@code docker login} gives a registry's login to a helper. */
  public static String serverName(Address address) {
    return registry(address.authority()).equals(HUB)
        ? "https://index.docker.io/v1/"
        : address.authority();
  }

  private static Credentials login(JsonNode entry) {
    String registryToken = entry.path("registrytoken").asText("");
    if (!registryToken.isEmpty()) {
      return new Credentials(Map.of(Part.BEARER_TOKEN, registryToken));
    }
    var token =
        new Credentials(Map.of(Part.IDENTITY_TOKEN, entry.path("identitytoken").asText("")));
    String auth = entry.path("auth").asText("").strip();
    if (auth.isEmpty()) {
      return token.with(
          Credentials.login(entry.path("username").asText(""), entry.path("password").asText("")));
    }
    String[] pair = new String(Base64.getMimeDecoder().decode(auth), UTF_8).split(":", 2);
    return token.with(Credentials.login(pair[0], pair.length > 1 ? pair[1].stripTrailing() : ""));
  }

  private static String registry(String host) {
    return host.endsWith("." + HUB) ? HUB : host;
  }
}
