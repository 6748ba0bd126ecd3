package dev.kiln.sources.fetch;

import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides which addresses may be reached, for sources, submodules and dependencies alike. */
public final class AddressPolicy {
  /** Allows everything, local repositories too: for a user's own command. */
  public static final AddressPolicy ANY =
      new AddressPolicy(false, List.of(), List.of(), _ -> Zone.PUBLIC);

  private static final Pattern PATTERN =
      Pattern.compile(
          "(?:(?<scheme>[\\w*]+)://)?(?:[\\w.-]+@)?(?<host>[\\w*.-]+|\\[[0-9a-fA-F:.*]+])"
              + "(?<port>:[\\d*]+)?(?<path>/.*)?");

  /** A server would resolve these to a path other than the one that was matched. */
  private static final Pattern CLIMBS = Pattern.compile("[/\\\\]\\.\\.([/\\\\;]|$)|%");

  private final boolean guarded;
  private final List<Pattern> allowed;
  private final List<Pattern> tokenServices;
  private final Function<InetAddress, Zone> zones;

  private AddressPolicy(
      boolean guarded,
      List<Pattern> allowed,
      List<Pattern> tokenServices,
      Function<InetAddress, Zone> zones) {
    this.guarded = guarded;
    this.allowed = allowed;
    this.tokenServices = tokenServices;
    this.zones = zones;
  }

  /**
   * Returns the policy for tenants: no local repository, no metadata address, and, unless there are
   * no patterns, only what one of them matches.
   *
   * <p>A pattern is {@code [SCHEME://]HOST[:PORT][/PATH]}, and matches that path and all below it.
   * {@code *} stands for any characters but {@code /}.
   *
   * @throws SourceException if a pattern has another form, as it would match nothing
   */
  public static AddressPolicy forTenants(List<String> patterns) {
    return new AddressPolicy(true, compile(patterns), List.of(), Zone::of);
  }

  /** Returns this policy, with the patterns of token services that may have a private address. */
  public AddressPolicy withTokenServices(List<String> patterns) {
    return new AddressPolicy(guarded, allowed, compile(patterns), zones);
  }

  /** Returns this policy, for a network whose addresses lead elsewhere than {@link Zone} says. */
  public AddressPolicy withZones(Function<InetAddress, Zone> others) {
    return new AddressPolicy(guarded, allowed, tokenServices, others);
  }

  /** Refuses a repository that is not allowed. This looks nothing up. */
  public void checkRepository(Address address) {
    if (!guarded) {
      return;
    }
    if (address.scheme().equals("file")) {
      throw refused(address.toString(), "a source cannot be a local path or a file: URL");
    }
    if (!allows(address)) {
      throw refused(address.toString(), "it matches none of the operator's --allowed-sources");
    }
  }

  /** Tells whether an address matches the patterns, or there are none. */
  public boolean allows(Address address) {
    return allowed.isEmpty() || matches(allowed, address);
  }

  /** Refuses a metadata address. The connection must go to one of these very addresses. */
  public void checkHost(Address server, List<InetAddress> addresses) {
    for (InetAddress each : addresses) {
      if (zones.apply(each) == Zone.METADATA) {
        throw refused(
            server.server(),
            each.getHostAddress() + " is a link-local address, or a cloud's metadata address");
      }
    }
  }

  /**
   * Refuses a redirect from a public address to a private one.
   *
   * @param from the addresses of the server that redirects; one that has none counts as public
   */
  public void checkRedirect(List<InetAddress> from, Address target, List<InetAddress> to) {
    if (leadsInside(from, to)) {
      throw refused(
          "the redirect to " + target.server(),
          "it leads from a public address to a private one; name that server in the URL itself");
    }
  }

  /**
   * Refuses a token service at a private address, as its reply is sent on to the registry, unless
   * it is the registry's own server or a pattern allows it.
   */
  public void checkTokenService(Address registry, Address service, List<InetAddress> addresses) {
    if (!addresses.stream().allMatch(this::isPublic)
        && !registry.sharesCredentialsWith(service)
        && !matches(tokenServices, service)) {
      throw refused(
          "the token service at " + service.server(),
          "it has a private address, and is not the registry's own host and port;"
              + " an administrator can name it in the operator's --allowed-token-services");
    }
  }

  /**
   * Refuses a GitHub App's API on another server than its repository, unless it is an allowed token
   * service or could be a source. Its reply is sent on to the repository, so a private API does not
   * serve a public one. Nothing is looked up for an address that the patterns refuse.
   */
  public void checkAppApi(
      Address api, Supplier<List<InetAddress>> addresses, Supplier<List<InetAddress>> repository) {
    if (matches(tokenServices, api)) {
      return;
    }
    String what = "the githubAppBaseURL " + api.server();
    String remedy = "; an administrator can name it in the operator's --allowed-token-services";
    if (!allows(api)) {
      throw refused(what, "it matches none of the operator's --allowed-sources" + remedy);
    }
    if (leadsInside(repository.get(), addresses.get())) {
      throw refused(what, "it has a private address, and the repository a public one" + remedy);
    }
  }

  private boolean leadsInside(List<InetAddress> from, List<InetAddress> to) {
    boolean fromPublic = from.isEmpty() || from.stream().anyMatch(this::isPublic);
    return fromPublic && !to.stream().allMatch(this::isPublic);
  }

  private boolean isPublic(InetAddress address) {
    return zones.apply(address) == Zone.PUBLIC;
  }

  private static boolean matches(List<Pattern> patterns, Address address) {
    return !CLIMBS.matcher(address.path()).find()
        && Stream.of(address, address.withoutRootDot())
            .anyMatch(form ->
                patterns.stream().anyMatch(pattern -> pattern.matcher(form.toString()).matches()));
  }

  private static List<Pattern> compile(List<String> patterns) {
    return patterns.stream().map(AddressPolicy::compile).toList();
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

  private static SourceException refused(String what, String why) {
    return new SourceException(SourceException.Kind.REFUSED, what + " is refused: " + why);
  }
}
