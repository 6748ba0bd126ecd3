package dev.kiln.sources.net;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.Range;
import java.net.IDN;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The servers that are reached without a proxy. No name is looked up to decide that. */
final class NoProxy {
  private static final Pattern IP = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}|.*:.*");
  private static final Pattern RANGE = Pattern.compile("(.+)/(\\d{1,3})");
  private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d*)");

  private NoProxy() {}

  /** Tells whether a server is this machine, or in a list. A malformed entry matches nothing. */
  static boolean covers(String list, Address server) {
    Optional<InetAddress> ip = literal(server.host());
    return server.host().equals("localhost")
        || ip.filter(InetAddress::isLoopbackAddress).isPresent()
        || Arrays.stream(list.split(",", -1))
            .map(entry -> entry.strip().toLowerCase(Locale.ROOT))
            .anyMatch(entry -> matches(entry, server, ip));
  }

  private static boolean matches(String entry, Address server, Optional<InetAddress> ip) {
    if (entry.equals("*")) {
      return true;
    }
    Matcher range = RANGE.matcher(entry);
    if (range.matches()) {
      int bits = Integer.parseInt(range.group(2));
      return ip.isPresent()
          && literal(range.group(1))
              .map(InetAddress::getAddress)
              .filter(start -> bits <= 8 * start.length)
              .filter(start -> new Range(start, bits).contains(ip.get().getAddress()))
              .isPresent();
    }
    String host = entry;
    Matcher parts = WITH_PORT.matcher(entry);
    if (parts.matches()) {
      host = parts.group(1);
      if (!parts.group(2).isEmpty() && !parts.group(2).equals("" + server.portInUse())) {
        return false;
      }
    }
    return ip.isPresent()
        ? ip.equals(literal(host))
        : isWithin(server.host(), host) || isWithin(server.withoutRootDot().host(), host);
  }

  /** A domain covers itself and the names below it. After {@code .} or {@code *.}, only those. */
  private static boolean isWithin(String name, String entry) {
    String domain = entry.replaceFirst("^\\*?\\.", "");
    boolean itself = domain.equals(entry);
    try {
      domain = IDN.toASCII(domain);
    } catch (IllegalArgumentException _) {
      return false;
    }
    return !domain.isEmpty() && (name.endsWith("." + domain) || (itself && name.equals(domain)));
  }

  private static Optional<InetAddress> literal(String host) {
    try {
      return IP.matcher(host).matches()
          ? Optional.of(InetAddress.ofLiteral(host))
          : Optional.empty();
    } catch (IllegalArgumentException _) {
      return Optional.empty();
    }
  }
}
