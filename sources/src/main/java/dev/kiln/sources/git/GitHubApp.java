package dev.kiln.sources.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Credentials.Part;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.keys.PemKeys;
import dev.kiln.sources.keys.Tls;
import dev.kiln.sources.net.Failures;
import dev.kiln.sources.net.Http;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.Signature;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Base64;
import java.util.Optional;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/**
 * Gets the token of a GitHub App's installation from GitHub's API.
 *
 * @param repository the server that the token is for
 */
record GitHubApp(Credentials secret, Address repository, AddressPolicy policy, Http http) {
  private static final String GITHUB = "https://api.github.com";
  private static final int MAX_ANSWER = 4 << 20;
  private static final ObjectMapper JSON = new ObjectMapper();

  record Token(Credentials login, Instant expires) {}

  static boolean isIn(Credentials secret) {
    return Stream.of(
            Part.GITHUB_APP_ID,
            Part.GITHUB_APP_KEY,
            Part.GITHUB_APP_INSTALLATION,
            Part.GITHUB_APP_OWNER)
        .anyMatch(part -> secret.get(part).isPresent());
  }

  Token token() {
    String jwt = jwt();
    HttpUrl api = api();
    HttpUrl url =
        api.newBuilder()
            .addPathSegments("app/installations")
            .addPathSegment(installation(api, jwt))
            .addPathSegment("access_tokens")
            .build();
    JsonNode answer =
        ask(new Request.Builder().url(url).post(RequestBody.EMPTY), jwt)
            .orElseThrow(GitHubApp::notInstalled);
    String token = answer.path("token").asText("");
    if (token.isEmpty()) {
      throw SourceException.unavailable("GitHub's API gave no token for the app");
    }
    return new Token(Credentials.login("x-access-token", token), expiry(answer));
  }

  private static Instant expiry(JsonNode answer) {
    try {
      return Instant.parse(answer.path("expires_at").asText());
    } catch (DateTimeParseException _) {
      return Instant.EPOCH;
    }
  }

  private HttpUrl api() {
    HttpUrl api = HttpUrl.parse(secret.get(Part.GITHUB_APP_API).orElse(GITHUB).strip());
    // A query would turn the rest of the request's path into a parameter.
    if (api == null
        || api.query() != null
        || api.fragment() != null
        || (!api.isHttps() && !repository.scheme().equals("http"))) {
      throw SourceException.invalid(
          "githubAppBaseURL is not a URL of the form https://HOST/api/v3");
    }
    Address address = Address.of(api.uri());
    if (!address.server().equals(GITHUB) && !repository.sharesCredentialsWith(address)) {
      policy.checkAppApi(address, () -> http.addresses(address), () -> http.addresses(repository));
    }
    return api;
  }

  private String installation(HttpUrl api, String jwt) {
    String id = secret.get(Part.GITHUB_APP_INSTALLATION).orElse("").strip();
    String owner = secret.get(Part.GITHUB_APP_OWNER).orElse("").strip();
    if (id.isEmpty() && owner.matches("\\w[\\w-]*")) {
      id =
          ofOwner(api, "orgs", owner, jwt)
              .or(() -> ofOwner(api, "users", owner, jwt))
              .orElseThrow(GitHubApp::notInstalled);
    }
    if (!id.matches("\\d{1,19}")) {
      throw SourceException.invalid(
          "a GitHub App needs a number in githubAppInstallationID, or an account in githubAppInstallationOwner");
    }
    return id;
  }

  private Optional<String> ofOwner(HttpUrl api, String kind, String owner, String jwt) {
    HttpUrl url = api.newBuilder().addPathSegments(kind + "/" + owner + "/installation").build();
    return ask(new Request.Builder().url(url), jwt).map(answer -> answer.path("id").asText());
  }

  /** Returns nothing for a 404. No redirect is followed, and no reply is quoted. */
  private Optional<JsonNode> ask(Request.Builder request, String jwt) {
    request
        .header("Authorization", "Bearer " + jwt)
        .header("Accept", "application/vnd.github+json")
        .header("User-Agent", "kiln");
    try (Response response =
        http.send(request.build(), client -> new Tls(secret).configure(client, true))) {
      if (response.code() == 404) {
        return Optional.empty();
      } else if (!response.isSuccessful()) {
        String why =
            response.code() == 401
                ? "refused githubAppID and githubAppPrivateKey"
                : "gave the app no token";
        throw SourceException.unavailable(
            "GitHub's API " + why + " (HTTP " + response.code() + ")");
      }
      return Optional.of(JSON.readTree(response.body().byteStream().readNBytes(MAX_ANSWER)));
    } catch (IOException e) {
      throw Failures.explain(e).within("GitHub's API");
    }
  }

  /** GitHub takes one that lasts at most ten minutes. It is backdated, as clocks differ. */
  private String jwt() {
    long now = Instant.now().getEpochSecond();
    String claims =
        JSON.createObjectNode()
            .put("iss", required(Part.GITHUB_APP_ID, "githubAppID").strip())
            .put("iat", now - 60)
            .put("exp", now + 480)
            .toString();
    String signed =
        encode("{\"alg\":\"RS256\",\"typ\":\"JWT\"}".getBytes(UTF_8))
            + "."
            + encode(claims.getBytes(UTF_8));
    String key = "githubAppPrivateKey";
    try {
      var rsa = Signature.getInstance("SHA256withRSA");
      rsa.initSign(
          PemKeys.read(key, required(Part.GITHUB_APP_KEY, key), "").getFirst().getPrivate());
      rsa.update(signed.getBytes(UTF_8));
      return signed + "." + encode(rsa.sign());
    } catch (GeneralSecurityException _) {
      throw SourceException.invalid("the Secret's `" + key + "` is not an RSA key");
    }
  }

  private String required(Part part, String key) {
    return secret
        .get(part)
        .orElseThrow(
            () -> SourceException.invalid("a GitHub App needs a Secret with `" + key + "`"));
  }

  private static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  private static SourceException notInstalled() {
    return SourceException.unavailable(
        "GitHub's API knows no such installation of the app (HTTP 404)");
  }
}
