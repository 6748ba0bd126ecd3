package dev.kiln.sources.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.Credentials.Part;
import java.util.EnumMap;
import java.util.Map;

/** Finds the credentials for an address. */
@FunctionalInterface
public interface Keychain {
  Keychain NONE =
      // An AOT cache cannot hold a lambda of this interface's own initializer.
      new Keychain() {
        @Override
        public Credentials credentials(Address address) {
          return Credentials.NONE;
        }
      };

  Credentials credentials(Address address);

  /**
   * Names whoever reaches an address with this keychain. What the cache holds is served without a
   * request only to the identity that fetched it.
   */
  default String identity(Address address) {
    return credentials(address).fingerprint();
  }

  /** Returns a keychain that asks another for the addresses that this one has nothing for. */
  default Keychain or(Keychain other) {
    Keychain first = this;
    return new Keychain() {
      @Override
      public Credentials credentials(Address address) {
        Credentials own = first.credentials(address);
        return own.isEmpty() ? other.credentials(address) : own;
      }

      @Override
      public String identity(Address address) {
        return (first.credentials(address).isEmpty() ? other : first).identity(address);
      }
    };
  }

  /**
   * Reads a Secret with the keys that Flux uses for git. Its credentials go to the server of this
   * URL alone, for submodules and dependencies there too.
   */
  static Keychain ofGitSecret(String url, Map<String, byte[]> data) {
    Map<Part, String> parts = new EnumMap<>(Part.class);
    data.forEach((key, bytes) -> {
      Part part =
          switch (key) {
            case "username" -> Part.USERNAME;
            case "password" -> Part.PASSWORD;
            case "bearerToken" -> Part.BEARER_TOKEN;
            case "identity" -> Part.SSH_KEY;
            case "known_hosts" -> Part.KNOWN_HOSTS;
            case "ca.crt" -> Part.CA_CERTIFICATES;
            case "caFile" -> data.containsKey("ca.crt") ? null : Part.CA_CERTIFICATES;
            case "tls.crt" -> Part.CLIENT_CERTIFICATE;
            case "tls.key" -> Part.CLIENT_KEY;
            default -> null;
          };
      if (part != null) {
        // `kubectl create secret --from-file` keeps the file's last newline.
        parts.put(part, new String(bytes, UTF_8).replaceFirst("[\r\n]+\\z", ""));
      }
    });
    var credentials = new Credentials(parts);
    if (credentials.isEmpty()) {
      throw SourceException.invalid(
          "the Secret has none of the keys username, password, bearerToken, identity, known_hosts,"
              + " ca.crt, tls.crt and tls.key");
    }
    Address server = Address.parse(url);
    return address -> server.sharesCredentialsWith(address) ? credentials : Credentials.NONE;
  }

  /** Reads a Docker {@code config.json}, whose logins each go to the registry that they name. */
  static Keychain ofDockerConfig(byte[] json) {
    return DockerConfig.parse(json);
  }
}
