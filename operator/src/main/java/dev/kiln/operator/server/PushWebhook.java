package dev.kiln.operator.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.Headers;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.server.Endpoints.Answer;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Receives the push notices of GitHub, GitLab, Bitbucket, and anything else that can sign a URL.
 */
final class PushWebhook {
  static final int MAX_BODY = 2 << 20;

  private static final List<String> URLS =
      List.of(
          "/url",
          "/repository/clone_url",
          "/repository/ssh_url",
          "/repository/git_http_url",
          "/repository/git_ssh_url",
          "/repository/url",
          "/repository/links/html/href",
          "/project/git_http_url",
          "/project/git_ssh_url");

  /** In this order, as GitHub sends a SHA-1 under the name that Bitbucket uses for a SHA-256. */
  private static final List<String> SIGNATURES =
      List.of("X-Hub-Signature-256", "X-Signature", "X-Hub-Signature");

  private final byte[] secret;
  private final ToIntFunction<Set<String>> reconcile;

  /** Bodies are read before their sender is known, so only a few are held at once. */
  private final Semaphore readers = new Semaphore(8);

  /** Takes what reconciles the sources of some repositories, and counts them. */
  PushWebhook(String secret, ToIntFunction<Set<String>> reconcile) {
    this.secret = secret.getBytes(UTF_8);
    this.reconcile = reconcile;
  }

  Answer receive(String method, Headers headers, InputStream in) throws IOException {
    if (secret.length == 0) {
      return new Answer(404, "the webhook is off until it has a secret\n");
    } else if (!method.equals("POST")) {
      return new Answer(405, "use POST\n");
    } else if (!readers.tryAcquire()) {
      return new Answer(429, "too many requests at once\n");
    }
    Set<String> repositories;
    try {
      byte[] body = in.readNBytes(MAX_BODY + 1);
      if (body.length > MAX_BODY) {
        return new Answer(413, "the body is larger than " + MAX_BODY + " bytes\n");
      } else if (!isAuthentic(headers, body)) {
        return new Answer(401, "the signature or token is wrong or missing\n");
      } else if ("ping".equals(headers.getFirst("X-GitHub-Event"))
          || "diagnostics:ping".equals(headers.getFirst("X-Event-Key"))) {
        return new Answer(200, "pong\n");
      }
      repositories = repositories(body);
    } finally {
      readers.release();
    }
    try {
      return repositories.isEmpty()
          ? new Answer(400, "the body is not JSON that names a repository\n")
          : new Answer(200, "reconciling " + reconcile.applyAsInt(repositories) + " sources\n");
    } catch (ApiException e) {
      return new Answer(503, "the API server did not take the request\n");
    }
  }

  private boolean isAuthentic(Headers headers, byte[] body) {
    String token = headers.getFirst("X-Gitlab-Token");
    if (token != null) {
      return MessageDigest.isEqual(sign(secret), sign(token.getBytes(UTF_8)));
    }
    String signature =
        SIGNATURES.stream().map(headers::getFirst).filter(Objects::nonNull).findFirst().orElse("");
    return MessageDigest.isEqual(
        ("sha256=" + HexFormat.of().formatHex(sign(body))).getBytes(UTF_8),
        signature.toLowerCase(Locale.ROOT).getBytes(UTF_8));
  }

  private byte[] sign(byte[] content) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(secret, "HmacSHA256"));
      return mac.doFinal(content);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has HmacSHA256", e);
    }
  }

  private static Set<String> repositories(byte[] body) {
    String text = new String(body, UTF_8);
    try {
      // GitHub sends a form unless it is told otherwise.
      JsonNode push =
          Json.MAPPER.readTree(
              text.startsWith("payload=")
                  ? URLDecoder.decode(text.substring("payload=".length()), UTF_8)
                  : text);
      // Bitbucket Data Center lists a URL for each protocol, and their paths differ.
      Stream<JsonNode> clones =
          push.at("/repository/links/clone").valueStream().map(link -> link.path("href"));
      return Stream.concat(URLS.stream().map(push::at), clones)
          .filter(JsonNode::isTextual)
          .map(url -> Remotes.repository(url.asText()))
          .collect(Collectors.toSet());
    } catch (IOException | IllegalArgumentException e) {
      return Set.of();
    }
  }
}
