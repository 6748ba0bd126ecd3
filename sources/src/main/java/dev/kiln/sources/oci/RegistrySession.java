package dev.kiln.sources.oci;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.net.Http;
import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/** Requests to one registry: answers its challenges, and follows redirects without credentials. */
final class RegistrySession {
  private static final int MAX_REDIRECTS = 5;
  private static final Pattern PARAMETER = Pattern.compile("(\\w+)=(?:\"([^\"]*)\"|([^,\\s]+))");

  private final Address registry;
  private final String repository;
  private final Supplier<Credentials> credentials;
  private final AddressPolicy policy;
  private final Http http;
  private volatile Optional<String> authorization = Optional.empty();

  RegistrySession(
      URI base, String repository, Supplier<Credentials> credentials, AddressPolicy policy) {
    this.registry = Address.of(base);
    this.repository = repository;
    this.credentials = credentials;
    this.policy = policy;
    http = new Http(policy);
  }

  /** Returns a successful response. The subject names what a 404 means is missing. */
  Response send(String method, URI uri, String subject) throws IOException {
    HttpUrl url = valid(HttpUrl.parse(uri.toString()));
    // The next page of a list is wherever the registry says.
    http.checkRedirect(registry, address(url));
    Response response = follow(method, url, registry, authorization, _ -> {});
    if (response.status() == 401 && registry.sharesCredentialsWith(address(response.url()))) {
      String challenge = response.header("WWW-Authenticate");
      response.close();
      authorization = answer(challenge);
      response = follow(method, url, registry, authorization, _ -> {});
    }
    return successful(response, subject);
  }

  private Response successful(Response response, String subject) {
    int status = response.status();
    if (status == 200) {
      return response;
    }
    response.close();
    String why =
        switch (status) {
          case 404 -> "has no " + subject;
          case 401, 403 ->
              credentials.get().authorization().isPresent()
                  ? "refused the credentials"
                  : "requires authentication, or has no such repository";
          default -> "failed";
        };
    throw SourceException.unavailable("the registry " + why + " (HTTP " + status + ")");
  }

  private Optional<String> answer(String challenge) throws IOException {
    Optional<String> own = credentials.get().authorization();
    if (!challenge.regionMatches(true, 0, "Bearer", 0, 6) || own.orElse("").startsWith("Bearer")) {
      return own;
    }
    Map<String, String> parameters = new HashMap<>();
    for (Matcher m = PARAMETER.matcher(challenge); m.find(); ) {
      parameters.put(m.group(1).toLowerCase(Locale.ROOT), m.group(m.group(2) == null ? 3 : 2));
    }
    HttpUrl url =
        valid(HttpUrl.parse(parameters.getOrDefault("realm", "")))
            .newBuilder()
            .addQueryParameter("service", parameters.getOrDefault("service", ""))
            .addQueryParameter("scope", "repository:" + repository + ":pull")
            .build();
    Consumer<Address> guard = hop -> policy.checkTokenService(registry, hop, http.addresses(hop));
    try (Response response =
        successful(follow("GET", url, address(url), own, guard), "token service")) {
      JsonNode json = Response.json(response.bytes());
      String token = json.path(json.hasNonNull("token") ? "token" : "access_token").asText();
      return new Credentials(Map.of(Credentials.Part.BEARER_TOKEN, token)).authorization();
    }
  }

  /** Follows redirects. The guard is shown each address before it is asked. */
  private Response follow(
      String method,
      HttpUrl first,
      Address owner,
      Optional<String> header,
      Consumer<Address> guard) {
    HttpUrl url = first;
    Address previous = address(first);
    for (int hop = 0; hop <= MAX_REDIRECTS; hop++) {
      Address address = address(url);
      if (!address.scheme().equals("https") && !address.scheme().equals(registry.scheme())) {
        throw SourceException.unavailable(
            "the registry points at " + address.server() + ", which is not https");
      }
      http.checkRedirect(previous, address);
      guard.accept(address);
      var response =
          Response.to(
              http, method, url, owner.sharesCredentialsWith(address) ? header : Optional.empty());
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
