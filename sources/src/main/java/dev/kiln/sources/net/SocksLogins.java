package dev.kiln.sources.net;

import java.net.Authenticator;
import java.net.PasswordAuthentication;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The logins for SOCKS proxies, which the JDK takes only from the process's one authenticator. */
final class SocksLogins extends Authenticator {
  private static final Set<ProxyServer> PROXIES = ConcurrentHashMap.newKeySet();

  private SocksLogins() {}

  static synchronized void offer(ProxyServer proxy) {
    if (proxy.hasLogin() && PROXIES.add(proxy)) {
      Authenticator.setDefault(new SocksLogins());
    }
  }

  @Override
  protected @Nullable PasswordAuthentication getPasswordAuthentication() {
    return PROXIES.stream()
        .filter(_ -> "SOCKS5".equals(getRequestingProtocol()))
        .filter(proxy ->
            proxy.host().equals(getRequestingHost()) && proxy.port() == getRequestingPort())
        .map(proxy -> new PasswordAuthentication(proxy.user(), proxy.password().toCharArray()))
        .findFirst()
        .orElse(null);
  }
}
