package dev.kiln.operator.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PushWebhookTest {
  private static final String BODY = "{\"url\":\"git@example.com:org/repo.git\"}";
  private static final String SIGNATURE =
      "sha256=c68f14b80c1f057bf798de6cb70e44f5a1ada156762bef2c1e3f72aa82ecd925";

  private final List<Set<String>> pushes = new ArrayList<>();

  private int post(String secret, String header, String value, String body) throws IOException {
    var webhook = new PushWebhook(secret, repositories -> pushes.add(repositories) ? 1 : 0);
    return webhook
        .receive("POST", Headers.of(header, value), new ByteArrayInputStream(body.getBytes(UTF_8)))
        .status();
  }

  @ParameterizedTest
  @CsvSource({
    "X-Hub-Signature-256," + SIGNATURE,
    "X-Hub-Signature," + SIGNATURE,
    "X-Signature," + SIGNATURE,
    "X-Gitlab-Token,secret"
  })
  void eachKindOfSenderIsKnownByTheSecret(String header, String value) throws IOException {
    assertThat(post("another", header, value, BODY)).isEqualTo(401);
    assertThat(post("", header, value, BODY)).isEqualTo(404);
    assertThat(pushes).isEmpty();
    assertThat(post("secret", header, value, BODY)).isEqualTo(200);
    assertThat(pushes).containsExactly(Set.of("example.com/org/repo"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"project\":{\"git_http_url\":\"https://example.com/a.git\"}}",
        "{\"repository\":{\"links\":{\"html\":{\"href\":\"https://example.com/a\"}}}}",
        "{\"repository\":{\"links\":{\"clone\":[{\"href\":\"ssh://git@example.com:7999/a.git\"}]}}}",
        "payload=%7B%22repository%22%3A%7B%22ssh_url%22%3A%22git%40example.com%3Aa%22%7D%7D"
      })
  void theRepositoryIsFoundInJsonAndInAForm(String body) throws IOException {
    post("secret", "X-Gitlab-Token", "secret", body);
    assertThat(pushes).containsExactly(Set.of("example.com/a"));
  }

  @Test
  void aChangedUnsignedOversizedOrUnreadableBodyIsRefused() throws IOException {
    assertThat(post("secret", "X-Signature", SIGNATURE, BODY + " ")).isEqualTo(401);
    assertThat(post("secret", "Accept", "*/*", BODY)).isEqualTo(401);
    assertThat(post("secret", "X-Gitlab-Token", "secret", " ".repeat(PushWebhook.MAX_BODY) + BODY))
        .isEqualTo(413);
    assertThat(post("secret", "X-Gitlab-Token", "secret", "{")).isEqualTo(400);
    assertThat(post("secret", "X-Gitlab-Token", "secret", "")).isEqualTo(400);
    assertThat(pushes).isEmpty();
  }
}
