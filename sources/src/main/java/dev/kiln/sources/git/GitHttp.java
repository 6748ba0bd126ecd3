package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.keys.Tls;
import dev.kiln.sources.net.Http;
import java.net.Proxy;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import okhttp3.Request;
import okhttp3.Response;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.eclipse.jgit.transport.http.HttpConnectionFactory;
import org.jspecify.annotations.Nullable;

/**
 * Opens JGit's HTTP connections. Every request passes here, after a redirect too, so this is where
 * the policy holds and where credentials stay with their server.
 */
final class GitHttp implements HttpConnectionFactory, AutoCloseable {
  private final Address origin;
  private final Credentials credentials;
  private final AddressPolicy policy;
  private final Tls tls;
  private final Http http;
  private final List<Response> responses = new ArrayList<>();
  private final AppTokens tokens;
  private final @Nullable GitHubApp app;
  private Address last;

  GitHttp(Address origin, URIish uri, Keychain keychain, AddressPolicy policy, AppTokens tokens) {
    this.origin = origin;
    this.policy = policy;
    http = new Http(policy);
    last = origin;
    Credentials kept = keychain.credentials(origin);
    tls = new Tls(kept);
    this.tokens = tokens;
    app = GitHubApp.isIn(kept) ? new GitHubApp(kept, origin, policy, http) : null;
    if (app != null) {
      kept = tokens.login(app);
    }
    credentials =
        uri.getUser() != null && (uri.getPass() != null || kept.authorization().isEmpty())
            ? Credentials.login(uri.getUser(), Objects.requireNonNullElse(uri.getPass(), ""))
            : kept;
  }

  @Override
  public HttpConnection create(URL url) {
    return create(url, Proxy.NO_PROXY);
  }

  @Override
  public HttpConnection create(URL url, Proxy ignored) {
    return new GitRequest(url, this::send);
  }

  private Response send(Request.Builder request) {
    Address address = Address.of(request.build().url().uri());
    policy.checkRepository(address);
    http.checkRedirect(last, address);
    last = address;
    boolean own = origin.sharesCredentialsWith(address);
    Optional<String> authorization = own ? credentials.authorization() : Optional.empty();
    authorization.ifPresent(value -> request.header("Authorization", value));
    Response response =
        http.send(
            request.build(),
            client -> {
              if (address.scheme().equals("https")) {
                tls.configure(client, own);
              }
            });
    responses.add(response);
    int status = response.code();
    if (status != 200) {
      response.close();
    }
    // GitHub answers 404 for a repository that was given to the app after the token was made.
    if (app != null && (status == 401 || status == 403 || status == 404)) {
      tokens.forget(app);
    }
    // JGit takes a 404 for a repository, or an object, that is not there.
    if (status < 400 || status == 404) {
      return response;
    }
    String denial =
        authorization.isPresent() ? "refused the credentials" : "requires authentication";
    throw SourceException.unavailable(
        "%s %s (HTTP %d)"
            .formatted(
                address.authority(), status == 401 || status == 403 ? denial : "failed", status));
  }

  /** Frees the connections of the answers that JGit did not read to their end. */
  @Override
  public void close() {
    responses.forEach(Response::close);
  }
}
