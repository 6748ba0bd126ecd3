package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import java.util.Base64;
import java.util.UUID;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No secret value reaches a status, an Event, the log or the metrics. */
class SecretsIT {
  private final Space space = Shared.space();
  private final String secret = "Zq" + UUID.randomUUID().toString().replace("-", "") + "!";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          EvaluationError | assert False, "the password is ${_p}"
          EvaluationError | assert False, "the password is ${_p[2:14]}"
          EvaluationError | assert len(_p) < 3, base64.encode("x" + _p)
          EvaluationError | x = int(_p)
          InvalidManifest | x = {apiVersion = "v1", kind = "ConfigMap", metadata = {name = "a", namespace = _p}}
          InvalidManifest | x = {apiVersion = "v1", kind = "ConfigMap", metadata = {name = "a", namespace = _p[2:14] + "!"}}
          ApplyFailed     | x = {apiVersion = "v1", kind = "ConfigMap", metadata = {name = "a", labels.a = _p}}
          ApplyFailed     | x = {apiVersion = "v1", kind = "ConfigMap", metadata = {name = "a", labels.a = _p[2:14] + "!"}}
          ApplyFailed     | x = {apiVersion = "v1", kind = "ConfigMap", metadata.name = "a", immutable = _p[2:14]}
          ApplyFailed     | x = {apiVersion = "nowhere.example.com/v1", kind = "Nothing", metadata.name = "a", data.a = _p}
          Succeeded       | x = {apiVersion = "v1", kind = "Secret", metadata.name = "a", stringData.a = _p}
          """)
  void anArgumentFromASecretIsShownNowhere(String reason, String line) {
    space.create(
        "{apiVersion: v1, kind: Secret, metadata: {name: input}, stringData: {password: '"
            + secret
            + "'}}");
    Kcl source =
        space.inline(
            "app",
            "import base64\n_p = option(\"password\")\nprint(_p)\n" + line + "\n",
            "argumentsFrom: [{kind: Secret, name: input}]");
    String message = source.reaches(reason);
    if (line.contains("the password is")) {
      assertThat(message).contains("main.k:4", "the password is ***");
    }
    assertHidden(source, reason);
  }

  @Test
  void aRenderedSecretIsNeitherInPlansNorInDriftNorInErrors() {
    Function<String, String> program = entries -> items(object("v1", "Secret", "s", entries));
    Kcl source =
        space
            .inline("app", program.apply("stringData.token = \"first-value\""), "drift: Report")
            .ready();
    source
        .spec("approval: Manual")
        .program(program.apply("stringData.token = \"" + secret + "\""))
        .reaches("AwaitingApproval");
    assertThat(source.status().plan().changes().getFirst().fields()).containsExactly("data.token");
    assertHidden(source, "AwaitingApproval");
    source.approve().ready();
    space.thing("v1", "Secret", "s").patch("kubectl-edit", "stringData: {token: changed}");
    await(() -> assertThat(source.condition("Drifted")).contains("data.token"));
    assertHidden(source, "DriftDetected");
    source
        .program(
            program.apply(
                "stringData.token = \"%s\", metadata.labels.a = \"%1$s\"".formatted(secret)))
        .reaches("ApplyFailed");
    assertHidden(source, "ApplyFailed");
  }

  @Test
  void aPasswordInAUrlIsNotRepeated() {
    try (var git = new GitServer()) {
      git.mood(GitServer.Mood.DOWN);
      Kcl source =
          space.source(
              "app",
              space.yaml(
                  "source: {git: {url: '%s'}}"
                      .formatted(git.url().replace("//", "//user:" + secret + "@"))));
      source.reaches("SourceUnavailable");
      assertHidden(source, "SourceUnavailable");
    }
  }

  @Test
  void messagesAndDiagnosticsAreBounded() {
    Kcl source = space.inline("app", "assert False, \"long \" * 500000\n");
    source.reaches("EvaluationError");
    assertThat(source.get().path("status").toString()).hasSizeLessThan(10_000);
    source
        .program("items = [{apiVersion = \"v1\", kind = \"ConfigMap\"} for _ in range(5000)]")
        .reaches("InvalidManifest");
    assertThat(source.status().diagnostics()).hasSize(20);
  }

  private void assertHidden(Kcl source, String event) {
    await(() -> assertThat(space.events()).anyMatch(posted -> posted.startsWith(event)));
    Base64.Encoder base64 = Base64.getEncoder();
    assertThat(
            source.get().path("status")
                + " "
                + space.events()
                + Shared.OPERATOR.program().log()
                + Shared.OPERATOR.get("/metrics").body())
        .doesNotContain(
            secret.substring(2, 14),
            base64.encodeToString(secret.getBytes(UTF_8)).substring(4, 20),
            base64.encodeToString(("x" + secret).getBytes(UTF_8)).substring(4, 20));
  }
}
