package dev.kiln.sources.net;

import dev.kiln.sources.fetch.Address;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Chooses the proxy for every client, from {@code HTTPS_PROXY}, {@code HTTP_PROXY} and {@code
 * NO_PROXY}. The rules are those of Go's {@code httpproxy}, which kubectl and kcl follow too.
 */
public final class Proxies {
  private Proxies() {}

  /**
   * Returns the proxy for a server, or nothing for a direct connection.
   *
   * @throws SourceException if the variable that applies names no proxy that Kiln can use
   */
  public static Optional<ProxyServer> choose(Address server, Map<String, String> environment) {
    if (!server.scheme().equals("http") && !server.scheme().equals("https")) {
      return Optional.empty();
    }
    String name = nameInUse(environment, server.scheme() + "_proxy");
    String url = environment.getOrDefault(name, "").strip();
    String exceptions = environment.getOrDefault(nameInUse(environment, "no_proxy"), "");
    return url.isEmpty() || NoProxy.covers(exceptions, server)
        ? Optional.empty()
        : Optional.of(ProxyServer.parse(name, url));
  }

  private static String nameInUse(Map<String, String> environment, String lower) {
    String upper = lower.toUpperCase(Locale.ROOT);
    return environment.getOrDefault(upper, "").isEmpty() ? lower : upper;
  }
}
