package dev.kiln.sources.fetch;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A repository's URL in parts, without any user name or password, and so safe to show.
 *
 * @param port -1 for the scheme's own
 * @param path empty, or starting with a slash
 */
public record Address(String scheme, String host, int port, String path) {
  private static final Pattern SCP = Pattern.compile("(?:[^@/:]+@)?([\\w.-]{2,}):(?!//)(.+)");
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:[^@]*@)?(\\[[0-9a-fA-F:.]+]|\\w[\\w.-]*)(?::(\\d{1,5}))?");

  /**
   * Reads a URL, git's {@code user@host:path}, or a local path, whose scheme is {@code file}.
   *
   * @throws SourceException if it is none of them
   */
  public static Address parse(String url) {
    if (url.regionMatches(true, 0, "file:", 0, 5)) {
      return new Address("file", "", -1, url.substring(5).replaceFirst("^//", ""));
    }
    if (!url.contains("://")) {
      Matcher scp = SCP.matcher(url);
      return scp.matches()
          ? new Address("ssh", lower(scp.group(1)), -1, "/" + scp.group(2).replaceFirst("^/", ""))
          : new Address("file", "", -1, url);
    }
    try {
      return of(new URI(url));
    } catch (URISyntaxException e) {
      throw malformed(url);
    }
  }

  /** Returns the parts of an absolute URI. */
  public static Address of(URI uri) {
    Matcher authority = AUTHORITY.matcher(Objects.requireNonNullElse(uri.getRawAuthority(), ""));
    if (uri.getScheme() == null || !authority.matches()) {
      throw malformed(uri.toString());
    }
    String scheme = lower(uri.getScheme());
    int port = authority.group(2) == null ? -1 : Integer.parseInt(authority.group(2));
    if (port > 65_535) {
      throw malformed(uri.toString());
    }
    return new Address(
        scheme, lower(authority.group(1)), port == defaultPort(scheme) ? -1 : port, uri.getPath());
  }

  /** Returns the host, and the port if it is not the scheme's own. */
  public String authority() {
    return port < 0 ? host : host + ":" + port;
  }

  /** Returns the port, also if it is the scheme's own. */
  public int portInUse() {
    return port < 0 ? defaultPort(scheme) : port;
  }

  /** Returns this address without a dot after its host, as Flux writes one. */
  public Address withoutRootDot() {
    return new Address(scheme, host.replaceFirst("\\.$", ""), port, path);
  }

  /** Returns the URL without its path. */
  public String server() {
    return scheme + "://" + authority();
  }

  /** Tells whether credentials for this address may go to another: the same server, as safely. */
  public boolean sharesCredentialsWith(Address other) {
    boolean upgrade = scheme.equals("http") && other.scheme.equals("https");
    return authority().equals(other.authority()) && (scheme.equals(other.scheme) || upgrade);
  }

  @Override
  public String toString() {
    return server() + path;
  }

  static int defaultPort(String scheme) {
    return switch (scheme) {
      case "http" -> 80;
      case "https" -> 443;
      case "ssh" -> 22;
      case "git" -> 9418;
      default -> -1;
    };
  }

  private static SourceException malformed(String url) {
    String shown = url.replaceFirst("(?s)://.*@", "://").replaceFirst("(?s)\\?.*", "");
    return SourceException.invalid("`" + shown + "` is not a valid URL");
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
