package dev.kiln.operator.cluster;

import io.fabric8.kubernetes.client.http.HttpResponse;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Supplier;

/** Sends a request again, a few times and soon, while the server is only briefly unable. */
final class Retries {
  private static final int ATTEMPTS = 4;
  private static final long MAX_RETRY_AFTER_SECONDS = 5;

  private Retries() {}

  static Cluster.Reply send(Supplier<HttpResponse<byte[]>> exchange) {
    for (int attempt = 1; ; attempt++) {
      Duration pause = Duration.ofMillis(50L << attempt);
      ApiException failure;
      try {
        HttpResponse<byte[]> response = exchange.get();
        byte[] body = Objects.requireNonNullElse(response.body(), new byte[0]);
        if (response.isSuccessful()) {
          return new Cluster.Reply(body, Replies.warnings(response.headers("Warning")));
        }
        failure = Replies.refusal(response.code(), body);
        String retryAfter = response.header("Retry-After");
        if (retryAfter != null && retryAfter.matches("[0-9]{1,9}")) {
          pause = Duration.ofSeconds(Math.min(Long.parseLong(retryAfter), MAX_RETRY_AFTER_SECONDS));
        }
      } catch (ApiException e) {
        failure = e;
      }
      if (!failure.is(Refusal.Temporary.class) || attempt == ATTEMPTS) {
        throw failure;
      }
      Threads.sleep(pause);
    }
  }
}
