package dev.kiln.operator.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Receiver;
import dev.kiln.crds.Source;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.report.Events;
import dev.kiln.operator.report.Faults;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.net.Poster;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** One notice on its way to one receiver. If it does not arrive, an Event says so. */
record Delivery(
    ApiServer operator, Poster poster, KclSource source, Receiver receiver, Notice notice)
    implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(Delivery.class);

  /** The waits before each further attempt. */
  private static final List<Duration> WAITS =
      List.of(Duration.ofSeconds(2), Duration.ofSeconds(10), Duration.ofSeconds(45));

  /** Why an attempt failed, in words that have no more of the address than its host. */
  private record Trouble(String why, boolean temporary) {}

  @Override
  public void run() {
    try (var _ = MDC.putCloseable(Faults.SOURCE, source.key())) {
      Trouble trouble = attempt();
      if (trouble != null) {
        report(trouble);
      }
      for (int i = 0; trouble != null && trouble.temporary && i < WAITS.size(); i++) {
        Thread.sleep(WAITS.get(i));
        trouble = attempt();
      }
    } catch (InterruptedException | CancellationException _) {
      // The operator has stopped serving this source.
    } catch (RuntimeException e) {
      // The message of an exception that no one expected may quote the address.
      LOG.error("internal error in a notification of {}: {}", source.key(), e.getClass().getName());
    }
  }

  private @Nullable Trouble attempt() {
    String name = "the " + Json.MAPPER.valueToTree(receiver.type()).asText() + " receiver";
    try {
      JsonNode secret = secret();
      String hidden = value(secret, "address");
      Posts.Post post =
          Posts.of(
              receiver.type(),
              hidden.isEmpty() ? Objects.requireNonNullElse(receiver.address(), "") : hidden,
              value(secret, "token"),
              source,
              notice);
      name += " at " + post.url().host();
      int code = poster.post(post.url(), post.subject(), post.headers(), post.json());
      return code / 100 == 2
          ? null
          : new Trouble(
              name + ": it answered with HTTP " + code, code >= 500 || code == 429 || code == 408);
    } catch (SourceException e) {
      return new Trouble(
          name + ": " + e.getMessage(), e.kind() == SourceException.Kind.UNAVAILABLE);
    } catch (ApiException _) {
      return new Trouble(name + ": its Secret cannot be read", true);
    }
  }

  private JsonNode secret() {
    Source.SecretRef ref = receiver.secretRef();
    return ref == null
        ? Json.object()
        : operator
            .get(Resource.SECRETS.path(source.getMetadata().getNamespace(), ref.name()))
            .orElseThrow(
                () -> SourceException.unavailable("the Secret " + ref.name() + " does not exist"));
  }

  /** A value that was saved with a line break at its end is the same value. */
  private static String value(JsonNode secret, String key) {
    return new String(Base64.getDecoder().decode(secret.path("data").path(key).asText()), UTF_8)
        .strip();
  }

  private void report(Trouble trouble) {
    String message =
        "Could not notify "
            + trouble.why
            + (trouble.temporary ? ". Kiln tries for another minute." : ".");
    try {
      new Events(operator, InstantSource.system())
          .postSurely(source, true, "NotificationFailed", message);
    } catch (ApiException _) {
      // The log has it.
    }
  }
}
