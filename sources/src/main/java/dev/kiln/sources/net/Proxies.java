package dev.kiln.sources.net;

import dev.kiln.sources.fetch.Address;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.util.Locale;
import java.util.Map;

/** The proxy that {@code HTTPS_PROXY}, {@code HTTP_PROXY} and {@code NO_PROXY} choose. */
public final class Proxies {
  private Proxies() {}

  public static Proxy choose(Address address, Map<String, String> environment) {
    String proxy = variable(environment, address.scheme() + "_proxy");
    String host = address.host();
    if (proxy.isEmpty() || host.matches("localhost|127(\\.\\d+){3}|\\[::1]")) {
      return Proxy.NO_PROXY;
    }
    for (String entry : variable(environment, "no_proxy").split(",", -1)) {
      String name = entry.strip().toLowerCase(Locale.ROOT).replaceFirst("^\\*?\\.", "");
      if (name.equals("*")
          || name.equals(address.authority())
          || ("." + host).endsWith("." + name)) {
        return Proxy.NO_PROXY;
      }
    }
    Address server = Address.parse(proxy.contains("://") ? proxy : "http://" + proxy);
    int port = server.port() < 0 ? 80 : server.port();
    return new Proxy(Proxy.Type.HTTP, InetSocketAddress.createUnresolved(server.host(), port));
  }

  private static String variable(Map<String, String> environment, String name) {
    String upper = environment.getOrDefault(name.toUpperCase(Locale.ROOT), "");
    return upper.isEmpty() ? environment.getOrDefault(name, "") : upper;
  }
}
