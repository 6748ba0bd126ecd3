package dev.kiln.sources.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.SourceException;
import java.time.Duration;
import java.util.Map;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/** Posts JSON to an address that a tenant chose, under the policy that sources pass. */
public final class Poster {
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final MediaType JSON = MediaType.get("application/json");

  private final AddressPolicy policy;

  public Poster(AddressPolicy policy) {
    this.policy = policy;
  }

  /**
   * Returns the reply's status code. It follows no redirect, and reads no body.
   *
   * @param allowed what {@code --allowed-sources} must match, which for a commit's status is its
   *     repository on the server of the URL
   * @throws SourceException with a message that has no more of the URL than its host, as the path
   *     of a webhook is its secret
   */
  public int post(HttpUrl url, Address allowed, Map<String, String> headers, String json) {
    Address server = Address.of(url.uri());
    if (!policy.allows(allowed) && !policy.allows(server)) {
      throw new SourceException(
          SourceException.Kind.REFUSED, "it matches none of the operator's --allowed-sources");
    }
    Request request =
        new Request.Builder()
            .url(url)
            .headers(Headers.of(headers))
            .post(RequestBody.create(json.getBytes(UTF_8), JSON))
            .build();
    try (Response response =
        new Http(policy).send(request, client -> client.callTimeout(TIMEOUT))) {
      return response.code();
    }
  }
}
