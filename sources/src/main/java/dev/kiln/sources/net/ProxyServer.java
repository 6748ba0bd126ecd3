package dev.kiln.sources.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.SourceException;
import java.net.URL;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A proxy, and the login for it. Its text is its URL without the login.
 *
 * @param scheme how the proxy itself is spoken to: http, https, socks5 or socks5h
 * @param user empty, as the password is, if there is no login
 */
public record ProxyServer(String scheme, String host, int port, String user, String password) {
  private static final Pattern URL =
      Pattern.compile(
          "(?:(?<scheme>[a-zA-Z][a-zA-Z0-9+.-]*)://)?(?:(?<user>[^:]*)(?::(?<password>.*))?@)?"
              + "(?<host>\\[[0-9a-fA-F:.]+]|[\\w.-]+)(?::(?<port>\\d{1,5}))?(?:/[^@]*)?");
  private static final Map<String, Integer> PORTS =
      Map.of("http", 80, "https", 443, "socks5", 1080, "socks5h", 1080);

  /**
   * Reads a URL, or {@code host[:port]} for a plain HTTP proxy. No error quotes the URL, as it may
   * hold a password.
   *
   * @param setting the name of the variable or field that has the URL
   */
  public static ProxyServer parse(String setting, String url) {
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      throw malformed(setting);
    }
    String scheme =
        Objects.requireNonNullElse(parts.group("scheme"), "http").toLowerCase(Locale.ROOT);
    Integer usual = PORTS.get(scheme);
    if (usual == null) {
      throw SourceException.invalid(
          setting + " has the scheme `" + scheme + "`; a proxy's is http, https or socks5");
    }
    int port = parts.group("port") == null ? usual : Integer.parseInt(parts.group("port"));
    if (port > 65_535) {
      throw malformed(setting);
    }
    try {
      return new ProxyServer(
          scheme,
          parts.group("host"),
          port,
          decode(parts.group("user")),
          decode(parts.group("password")));
    } catch (IllegalArgumentException _) {
      throw malformed(setting);
    }
  }

  boolean isSocks() {
    return scheme.startsWith("socks");
  }

  boolean hasLogin() {
    return !user.isEmpty() || !password.isEmpty();
  }

  @Override
  public String toString() {
    return scheme + "://" + host + ":" + port;
  }

  private static String decode(@Nullable String text) {
    // Outside a form, a plus is no space.
    return text == null ? "" : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }

  private static SourceException malformed(String setting) {
    return SourceException.invalid(
        setting + " is not a URL of the form [SCHEME://][USER:PASSWORD@]HOST[:PORT]");
  }
}
