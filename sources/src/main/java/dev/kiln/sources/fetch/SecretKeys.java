package dev.kiln.sources.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.Credentials.Part;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The keys of a source's Secret, which are those that Flux uses. */
public final class SecretKeys {
  /** The keys whose values are no secret, and so need not be masked. */
  public static final Set<String> PUBLIC =
      Set.of(
          "username",
          "known_hosts",
          "ca.crt",
          "caFile",
          "tls.crt",
          "identity.pub",
          "githubAppID",
          "githubAppClientID",
          "githubAppInstallationID",
          "githubAppInstallationOwner",
          "githubAppBaseURL");

  /** Of two keys for one part, the later wins. */
  private static final List<Map.Entry<String, Part>> TLS =
      List.of(
          Map.entry("caFile", Part.CA_CERTIFICATES),
          Map.entry("ca.crt", Part.CA_CERTIFICATES),
          Map.entry("tls.crt", Part.CLIENT_CERTIFICATE),
          Map.entry("tls.key", Part.CLIENT_KEY));

  private static final List<Map.Entry<String, Part>> LOGIN =
      List.of(
          Map.entry("username", Part.USERNAME),
          Map.entry("password", Part.PASSWORD),
          Map.entry("bearerToken", Part.BEARER_TOKEN));

  private static final List<Map.Entry<String, Part>> GIT =
      List.of(
          Map.entry("identity", Part.SSH_KEY),
          Map.entry("known_hosts", Part.KNOWN_HOSTS),
          Map.entry("githubAppClientID", Part.GITHUB_APP_ID),
          Map.entry("githubAppID", Part.GITHUB_APP_ID),
          Map.entry("githubAppInstallationID", Part.GITHUB_APP_INSTALLATION),
          Map.entry("githubAppInstallationOwner", Part.GITHUB_APP_OWNER),
          Map.entry("githubAppPrivateKey", Part.GITHUB_APP_KEY),
          Map.entry("githubAppBaseURL", Part.GITHUB_APP_API));

  private SecretKeys() {}

  static Credentials forTls(Map<String, byte[]> data) {
    return read(TLS, data);
  }

  static Credentials forGit(Map<String, byte[]> data) {
    return read(GIT, data).with(forWeb(data));
  }

  static Credentials forWeb(Map<String, byte[]> data) {
    return read(LOGIN, data).with(forTls(data));
  }

  private static Credentials read(List<Map.Entry<String, Part>> keys, Map<String, byte[]> data) {
    Map<Part, String> parts = new EnumMap<>(Part.class);
    for (var key : keys) {
      byte[] bytes = data.get(key.getKey());
      if (bytes != null) {
        // `kubectl create secret --from-file` keeps the file's last newline.
        parts.put(key.getValue(), new String(bytes, UTF_8).replaceFirst("[\r\n]+\\z", ""));
      }
    }
    return new Credentials(parts);
  }
}
