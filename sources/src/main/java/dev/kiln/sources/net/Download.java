package dev.kiln.sources.net;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.keys.Tls;
import dev.kiln.sources.store.BoundedStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Consumer;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.Request;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/**
 * Gets files from a web server, and from wherever it points. Every address passes the policy, and
 * only the first server is sent a login or a client certificate.
 */
public final class Download {
  private static final int MAX_REDIRECTS = 5;

  /** Some servers declare a .tgz as an encoding, which a client would otherwise undo. */
  private static final Headers AS_STORED = Headers.of("Accept-Encoding", "identity");

  private final Address home;
  private final Keychain keychain;
  private final Credentials written;
  private final AddressPolicy policy;
  private final Http http;

  /** Takes the first server's URL, whose user and password serve if the keychain has none. */
  public Download(HttpUrl url, Keychain keychain, AddressPolicy policy) {
    home = address(url);
    written = Credentials.login(url.username(), url.password());
    this.keychain = keychain;
    this.policy = policy;
    http = new Http(policy);
  }

  /** Returns the parts of a URL that a server may have given, and so is not quoted. */
  public static Address address(HttpUrl url) {
    try {
      return Address.of(url.uri());
    } catch (SourceException _) {
      throw invalidUrl();
    }
  }

  /** Resolves a URL that a server gave. */
  public static HttpUrl resolve(HttpUrl base, String link) {
    HttpUrl url = base.resolve(link);
    if (url == null) {
      throw invalidUrl();
    }
    return url;
  }

  /** Refuses an address that the first server may not point at. */
  public void checkLink(Address to) {
    policy.checkRepository(to);
    http.checkRedirect(home, to);
  }

  /**
   * Saves a file, and returns its digest in hexadecimal.
   *
   * @param guard is shown each address before it is asked
   */
  public String save(
      HttpUrl url, String what, Consumer<Address> guard, MessageDigest sum, Path into, long limit)
      throws IOException {
    try (Response response = get(url, what, AS_STORED, guard)) {
      return save(response, what, sum, into, limit);
    }
  }

  /** Saves the body of a response, and returns its digest in hexadecimal. */
  public static String save(
      Response response, String what, MessageDigest sum, Path into, long limit) throws IOException {
    if (response.body().contentLength() > limit) {
      throw SourceLimits.tooLarge(what, limit);
    }
    var body = new BoundedStream(response.body().byteStream(), what, limit);
    Files.copy(new DigestInputStream(body, sum), into);
    return HexFormat.of().formatHex(sum.digest());
  }

  /** Returns a response with the status 200, or 304 if the headers allow that. Close it. */
  public Response get(HttpUrl first, String what, Headers headers, Consumer<Address> guard) {
    HttpUrl url = first;
    Address previous = home;
    for (int hop = 0; hop <= MAX_REDIRECTS; hop++) {
      Address address = address(url);
      policy.checkRepository(address);
      http.checkRedirect(previous, address);
      guard.accept(address);
      Response response = send(url, headers);
      int status = response.code();
      if (status == 200 || (status == 304 && headers.get("If-None-Match") != null)) {
        return response;
      }
      response.close();
      String location = response.header("Location");
      if (status / 100 != 3 || location == null) {
        throw failure(response, what);
      }
      previous = address;
      url = resolve(url, location);
      if (previous.scheme().equals("https") && !url.isHttps()) {
        throw SourceException.unavailable(
            "the server redirects to " + address(url).server() + ", which is not https");
      }
    }
    throw SourceException.unavailable("the server redirects more than " + MAX_REDIRECTS + " times");
  }

  /** A Secret's login is sent at once. A user's own takes a program to find, so only on demand. */
  private Response send(HttpUrl url, Headers headers) {
    if (!home.sharesCredentialsWith(address(url))) {
      return send(url, headers, null, false);
    }
    Optional<String> atHand =
        keychain.certificates(home).authorization().or(written::authorization);
    Response response = send(url, headers, atHand.orElse(null), true);
    if (response.code() != 401 || atHand.isPresent()) {
      return response;
    }
    response.close();
    return keychain
        .credentials(home)
        .authorization()
        .map(login -> send(url, headers, login, true))
        .orElse(response);
  }

  private Response send(HttpUrl url, Headers headers, @Nullable String login, boolean own) {
    var request = new Request.Builder().url(url).headers(headers).header("User-Agent", "kiln");
    if (login != null) {
      request.header("Authorization", login);
    }
    var tls = new Tls(keychain.certificates(home));
    return http.send(request.build(), client -> tls.configure(client, own));
  }

  private SourceException failure(Response response, String what) {
    Address server = address(response.request().url());
    boolean own = home.sharesCredentialsWith(server);
    String why =
        switch (response.code()) {
          case 401, 403 ->
              response.request().header("Authorization") != null
                  ? "refused the credentials for " + what
                  : "requires authentication for "
                      + what
                      + (own ? "" : ", and a login goes to no other server than " + home.server());
          case 404 -> "does not have " + what;
          default -> "failed to give " + what;
        };
    return SourceException.unavailable(
        "%s %s (HTTP %d)".formatted(own ? "the server" : server.server(), why, response.code()));
  }

  private static SourceException invalidUrl() {
    return SourceException.unavailable("the server points at a URL that is not valid");
  }
}
