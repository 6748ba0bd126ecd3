package dev.kiln.sources.fetch;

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
   * Returns at least the parts that a TLS connection needs. These are needed at once, while a login
   * may take a program to find, and is asked for only when a server wants it.
   */
  default Credentials certificates(Address address) {
    return credentials(address);
  }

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
      public Credentials certificates(Address address) {
        return (first.credentials(address).isEmpty() ? other : first).certificates(address);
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
    Credentials credentials = SecretKeys.forGit(data);
    if (credentials.isEmpty()) {
      throw SourceException.invalid(
          "the Secret has none of the keys username, password, bearerToken, identity, known_hosts,"
              + " githubAppID, ca.crt, tls.crt and tls.key");
    }
    Address server = Address.parse(url);
    return address -> server.sharesCredentialsWith(address) ? credentials : Credentials.NONE;
  }

  /**
   * Reads a Secret for a registry: the logins of its {@code .dockerconfigjson}, and git's keys for
   * TLS, which serve the registry of this URL alone.
   */
  static Keychain ofRegistrySecret(String url, Map<String, byte[]> data) {
    Credentials tls = SecretKeys.forTls(data);
    byte[] config = data.get(".dockerconfigjson");
    if (config == null && tls.isEmpty()) {
      throw SourceException.invalid("it has no key .dockerconfigjson, ca.crt or tls.crt");
    }
    Keychain logins = config == null ? NONE : ofDockerConfig(config);
    Address registry = Address.parse(url);
    return address ->
        logins
            .credentials(address)
            .with(registry.sharesCredentialsWith(address) ? tls : Credentials.NONE);
  }

  /**
   * Reads a Secret for a Helm chart. Its login goes to the server of this URL alone, and those of a
   * {@code .dockerconfigjson} to the registries that they name.
   */
  static Keychain ofChartSecret(String url, Map<String, byte[]> data) {
    Credentials own = SecretKeys.forWeb(data);
    byte[] config = data.get(".dockerconfigjson");
    if (config == null && own.isEmpty()) {
      throw SourceException.invalid(
          "it has none of the keys username, password, bearerToken, .dockerconfigjson, ca.crt and tls.crt");
    }
    Keychain logins = config == null ? NONE : ofDockerConfig(config);
    Address server = Address.parse(url);
    return address ->
        logins
            .credentials(address)
            .with(server.sharesCredentialsWith(address) ? own : Credentials.NONE);
  }

  /** Reads a Docker {@code config.json}, whose logins each go to the registry that they name. */
  static Keychain ofDockerConfig(byte[] json) {
    return DockerConfig.parse(json);
  }
}
