package dev.kiln.sources.fetch;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Decides which addresses may be reached, for sources, submodules and dependencies alike. */
public final class AddressPolicy {
  /** Allows everything, local repositories too: for a user's own command. */
  public static final AddressPolicy ANY = new AddressPolicy(false, List.of());

  private static final Pattern PATTERN =
      Pattern.compile(
          "(?:(?<scheme>[\\w*]+)://)?(?:[\\w.-]+@)?(?<host>[\\w*.-]+|\\[[0-9a-fA-F:.*]+])"
              + "(?<port>:[\\d*]+)?(?<path>/.*)?");

  /** A server would resolve these to a path other than the one that was matched. */
  private static final Pattern CLIMBS = Pattern.compile("[/\\\\]\\.\\.([/\\\\;]|$)|%");

  private final boolean guarded;
  private final List<Pattern> allowed;

  private AddressPolicy(boolean guarded, List<Pattern> allowed) {
    this.guarded = guarded;
    this.allowed = allowed;
  }

  /**
   * Returns the policy for tenants: no local repository, no link-local address, and, unless there
   * are no patterns, only what one of them matches.
   *
   * <p>A pattern is {@code [SCHEME://]HOST[:PORT][/PATH]}, and matches that path and all below it.
   * {@code *} stands for any characters but {@code /}.
   *
   * @throws SourceException if a pattern has another form, as it would match nothing
   */
  public static AddressPolicy forTenants(List<String> patterns) {
    return new AddressPolicy(true, patterns.stream().map(AddressPolicy::compile).toList());
  }

  /** Refuses a repository that is not allowed. This looks nothing up. */
  public void checkRepository(Address address) {
    if (!guarded) {
      return;
    }
    if (address.scheme().equals("file")) {
      throw refused(address, "a source cannot be a local path or a file: URL");
    }
    if (allowed.isEmpty()) {
      return;
    }
    if (CLIMBS.matcher(address.path()).find()
        || allowed.stream().noneMatch(p -> p.matcher(address.toString()).matches())) {
      throw refused(address, "it matches none of the operator's --allowed-sources");
    }
  }

  /** Refuses a host that has a forbidden address. Call this before each connection. */
  public void checkHost(Address address) {
    if (!guarded) {
      return;
    }
    try {
      checkHost(address, List.of(InetAddress.getAllByName(address.host())));
    } catch (UnknownHostException e) {
      // A proxy may know the name. Without one, the connection fails in the same way.
    }
  }

  void checkHost(Address address, List<InetAddress> resolved) {
    for (InetAddress each : resolved) {
      // The second is where AWS serves instance metadata over IPv6.
      if (each.isLinkLocalAddress() || each.equals(InetAddress.ofLiteral("fd00:ec2::254"))) {
        throw refused(address, each.getHostAddress() + " is a link-local address");
      }
    }
  }

  /** Matches the text of an {@link Address}, which has no user and not its scheme's own port. */
  private static Pattern compile(String pattern) {
    Matcher parts = PATTERN.matcher(pattern.strip().replaceAll("/+$", ""));
    if (!parts.matches()) {
      throw SourceException.invalid(
          "`"
              + pattern.replaceFirst("[^/]*@", "")
              + "` is not a pattern of the form [SCHEME://]HOST[:PORT][/PATH]");
    }
    String scheme = Objects.requireNonNullElse(parts.group("scheme"), "*").toLowerCase(Locale.ROOT);
    String host = parts.group("host").toLowerCase(Locale.ROOT);
    String port = Objects.requireNonNullElse(parts.group("port"), "");
    String path = Objects.requireNonNullElse(parts.group("path"), "");
    if (port.equals(":" + Address.defaultPort(scheme))) {
      port = "";
    }
    return Pattern.compile(
        Arrays.stream((scheme + "://" + host + port + path).split("\\*+", -1))
            .map(Pattern::quote)
            .collect(
                Collectors.joining("[^/]*", "", (path.isEmpty() ? "" : "(\\.git)?") + "(/.*)?")));
  }

  private static SourceException refused(Address address, String why) {
    return new SourceException(SourceException.Kind.REFUSED, address + " is refused: " + why);
  }
}
