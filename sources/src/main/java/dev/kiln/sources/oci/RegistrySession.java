package dev.kiln.sources.oci;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.keys.Tls;
import dev.kiln.sources.net.Http;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import okhttp3.FormBody;
import okhttp3.HttpUrl;
import okhttp3.Request;
import org.jspecify.annotations.Nullable;

/** Requests to one registry: answers its challenges, and follows redirects without credentials. */
final class RegistrySession {
  private static final int MAX_REDIRECTS = 5;

  private final Address registry;
  private final String repository;
  private final Login login;
  private final Tls tls;
  private final AddressPolicy policy;
  private final Patience patience;
  private final Http http;
  private volatile Optional<String> authorization = Optional.empty();

  RegistrySession(
      URI base, String repository, Login login, Tls tls, AddressPolicy policy, Patience patience) {
    this.registry = Address.of(base);
    this.repository = repository;
    this.login = login;
    this.tls = tls;
    this.policy = policy;
    this.patience = patience;
    http = new Http(policy);
  }

  /** Returns a successful response. The subject names what a 404 means is missing. */
  Response send(String method, URI uri, String subject) throws IOException {
    HttpUrl url = valid(HttpUrl.parse(uri.toString()));
    return successful(exchange(Response.request(url).method(method, null).build()), subject);
  }

  /** Returns a response of any status. */
  Response exchange(Request request) throws IOException {
    // The next page of a list, or the place of an upload, is wherever the registry says.
    http.checkRedirect(registry, address(request.url()));
    Response response = follow(request, registry, authorization, _ -> {});
    if (response.status() == 401 && registry.sharesCredentialsWith(address(response.url()))) {
      response.close();
      authorization =
          answer(
              response.answer().headers("WWW-Authenticate"),
              request.body() == null ? "pull" : "pull,push");
      response = follow(request, registry, authorization, _ -> {});
    }
    return response;
  }

  private Response successful(Response response, String subject) {
    if (response.status() == 200) {
      return response;
    }
    response.close();
    throw failure(response, subject);
  }

  /** Returns the failure that a response stands for. */
  SourceException failure(Response response, String subject) {
    int status = response.status();
    // OAuth's status for a refresh token that has expired is 400.
    if (status == 401
        || status == 403
        || (status == 400 && response.answer().request().body() instanceof FormBody)) {
      return login.denial(status);
    }
    String why = status == 404 ? "has no " + subject : "failed";
    return SourceException.unavailable("the registry " + why + " (HTTP " + status + ")");
  }

  /** Takes the actions to ask a token for, should the challenge name none. */
  private Optional<String> answer(List<String> challenges, String actions) throws IOException {
    Optional<String> own = login.credentials().authorization();
    Optional<Challenge> bearer = Challenge.bearer(challenges);
    if (bearer.isEmpty() || own.orElse("").startsWith("Bearer")) {
      return own;
    }
    try (Response response = successful(askForToken(bearer.get(), actions), "token service")) {
      JsonNode json = Response.json(response.bytes());
      String token = json.path("token").asText("");
      token = token.isEmpty() ? json.path("access_token").asText("") : token;
      return new Credentials(Map.of(Credentials.Part.BEARER_TOKEN, token)).authorization();
    }
  }

  private Response askForToken(Challenge challenge, String actions) {
    HttpUrl realm = valid(HttpUrl.parse(challenge.realm()));
    List<String> scopes =
        challenge.scopes().isEmpty()
            ? List.of("repository:" + repository + ":" + actions)
            : challenge.scopes();
    Consumer<Address> guard = hop -> policy.checkTokenService(registry, hop, http.addresses(hop));
    Optional<String> identity = login.credentials().get(Credentials.Part.IDENTITY_TOKEN);
    if (identity.isPresent()) {
      FormBody form =
          new FormBody.Builder()
              .add("grant_type", "refresh_token")
              .add("refresh_token", identity.get())
              .add("client_id", "kiln")
              .add("service", challenge.service())
              .add("scope", String.join(" ", scopes))
              .build();
      Response response =
          follow(
              Response.request(realm).post(form).build(), address(realm), Optional.empty(), guard);
      // A service without OAuth may still take the login, or give a token to anyone.
      if (response.status() != 404 && response.status() != 405) {
        return response;
      }
      response.close();
    }
    HttpUrl.Builder url = realm.newBuilder().addQueryParameter("service", challenge.service());
    scopes.forEach(scope -> url.addQueryParameter("scope", scope));
    return follow(
        Response.request(url.build()).build(),
        address(realm),
        login.credentials().authorization(),
        guard);
  }

  /**
   * Follows redirects. The guard is shown each address before it is asked.
   *
   * @param owner the only server that gets the header, a form, or the client's certificate
   */
  private Response follow(
      Request first, Address owner, Optional<String> header, Consumer<Address> guard) {
    HttpUrl url = first.url();
    Address previous = address(url);
    for (int hop = 0; hop <= MAX_REDIRECTS; hop++) {
      Address address = address(url);
      if (!address.scheme().equals("https") && !address.scheme().equals(registry.scheme())) {
        throw SourceException.unavailable(
            "the registry points at " + address.server() + ", which is not https");
      }
      http.checkRedirect(previous, address);
      guard.accept(address);
      boolean own = owner.sharesCredentialsWith(address);
      Request.Builder request = first.newBuilder().url(url);
      if (own) {
        header.ifPresent(value -> request.header("Authorization", value));
      } else if (first.body() instanceof FormBody) {
        request.get();
      }
      Response response =
          patience.send(
              () -> new Response(http.send(request.build(), client -> tls.configure(client, own))));
      String location = response.header("Location");
      if (response.status() / 100 != 3 || location.isEmpty()) {
        return response;
      }
      response.close();
      previous = address;
      url = valid(url.resolve(location));
    }
    throw SourceException.unavailable(
        "the registry redirects more than " + MAX_REDIRECTS + " times");
  }

  private static HttpUrl valid(@Nullable HttpUrl url) {
    if (url == null) {
      throw invalidUrl();
    }
    return url;
  }

  private static Address address(HttpUrl url) {
    try {
      return Address.of(url.uri());
    } catch (SourceException e) {
      // Its message quotes the URL, which came in a reply.
      throw invalidUrl();
    }
  }

  private static SourceException invalidUrl() {
    return SourceException.unavailable("the registry points at a URL that is not valid");
  }
}
