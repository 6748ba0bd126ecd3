package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Gitea;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * {@code spec.notify}, against a real Gitea and stand-ins that follow the others' API documents.
 */
class NotificationsIT {
  private record Received(String path, String login, JsonNode body) {}

  private final Space space = Shared.space();
  private final List<Received> received = new CopyOnWriteArrayList<>();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final HttpServer server = Io.serve(this::receive);
  private final String address = "http://127.0.0.1:" + server.getAddress().getPort();

  private void receive(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getRawPath();
    JsonNode body = Json.MAPPER.readTree(exchange.getRequestBody());
    if (path.startsWith("/hung")) {
      Io.get(() -> ended.await(5, TimeUnit.MINUTES));
    }
    Set<String> states =
        path.startsWith("/api/v4")
            ? Set.of("pending", "running", "success", "failed", "canceled")
            : Set.of("error", "failure", "pending", "success");
    boolean valid =
        !path.startsWith("/refusing")
            && (!path.startsWith("/api/") || states.contains(body.path("state").asText()));
    String login =
        exchange
            .getRequestHeaders()
            .getFirst(path.startsWith("/api/v4") ? "PRIVATE-TOKEN" : "Authorization");
    if (valid) {
      received.add(new Received(path, String.valueOf(login), body));
    }
    Io.reply(exchange, valid ? 201 : 422, "text/plain", "an internal reply".getBytes(UTF_8));
  }

  @AfterEach
  void stop() {
    ended.countDown();
    server.stop(0);
  }

  private List<String> at(String path, String field) {
    return received.stream()
        .filter(each -> each.path.equals(path))
        .map(each -> each.body.path(field).asText())
        .toList();
  }

  private void secret(String name, String data) {
    space.create(
        "{apiVersion: v1, kind: Secret, metadata: {name: %s}, stringData: {%s}}"
            .formatted(name, data));
  }

  @Test
  void eachChangeOfStateIsOneMessageAndADeadReceiverDelaysNone() {
    secret("slack", "address: \"" + address + "/slack\\n\"");
    secret("hook", "token: t0ken");
    secret("values", "password: hunter2-secret");
    Kcl source =
        space
            .inline(
                "app",
                configMaps("a"),
                "drift: Report",
                "argumentsFrom: [{kind: Secret, name: values}]",
                """
                notify: [{type: Webhook, address: '%1$s/hung'}, {type: Webhook, address: '%1$s/hook', secretRef: {name: hook}},
                  {type: Slack, secretRef: {name: slack}, events: [Failure]}]\
                """
                    .formatted(address))
            .ready();

    source.program("\nassert False, option('password')").reaches("EvaluationError");
    source.reconcile().reaches("EvaluationError");
    source.program(configMaps("a")).ready();
    space.configMap("a").patch("test", "data: {value: edited}");
    await(() -> assertThat(source.condition("Drifted")).startsWith("True"));
    source.spec("drift: Correct").ready();
    source.program("items = []").reaches("PruneHeld");

    await(() ->
        assertThat(at("/hook", "reason"))
            .containsExactly(
                "EvaluationError", "Succeeded", "DriftDetected", "Succeeded", "PruneHeld"));
    assertThat(at("/hook", "message").getFirst()).contains("main.k:2");
    assertThat(at("/hook", "namespace")).containsOnly(space.name());
    assertThat(at("/hook", "revision")).allMatch(revision -> revision.startsWith("inline@"));
    assertThat(at("/slack", "text"))
        .singleElement()
        .asString()
        .contains(source.key(), "EvaluationError", "main.k:2");
    assertThat(received.toString()).contains("Bearer t0ken").doesNotContain("hunter2");
  }

  @Test
  void eachRollbackIsOneMessageAndSoIsAFixThatDoesNotRender() {
    try (var git = new GitServer()) {
      git.commit("main.k", configMaps("a"));
      String hook = "notify: [{type: Webhook, address: '%s/hook'}]".formatted(address);
      Kcl source = space.git("app", git, "onFailure: Rollback", "timeout: 1ms", hook).ready();
      for (String image : List.of("app:2", "app:3")) {
        git.commit("main.k", items(configMap("a", "one"), deployment("web", image)));
        source.reconcile().reaches("RolledBack");
      }
      git.commit(
          Map.of(
              "lib/check.k", "port = lambda n {\n    assert n > 0\n    n\n}\n",
              "main.k", "import lib\n\na = lib.port(0)\n"));
      source.reconcile().reaches("RolledBack");
      assertThat(source.reconcile().reaches("RolledBack"))
          .containsSubsequence(
              "fails with EvaluationError", "lib/check.k:2:", "called from main.k:3:");
      git.commit("main.k", configMaps("a"));
      source.reconcile().ready();

      await(() ->
          assertThat(at("/hook", "reason"))
              .containsExactly("RolledBack", "RolledBack", "EvaluationError", "Succeeded"));
    }
  }

  @Test
  void aRefusalIsAnEventWithOnlyTheHost() {
    space
        .inline(
            "app",
            "assert False",
            "notify: [{type: Webhook, address: '%s/refusing/s3cret'}]".formatted(address))
        .reaches("EvaluationError");
    await(() ->
        assertThat(space.events())
            .contains(
                "NotificationFailed: Could not notify the Webhook receiver at 127.0.0.1: it answered with HTTP 422."));
  }

  @Test
  void gitHubAndGitLabGetTheStatusOfATaggedCommit() {
    secret("forge", "token: t0ken");
    try (var git = new GitServer()) {
      String good = git.commit("main.k", configMaps("a"));
      git.point("refs/tags/web/v1.2.0", good);
      String bad = git.commit("main.k", "\n\nassert False, 'private words'");
      git.point("refs/tags/api/v1.9.0", bad);
      git.point("refs/tags/v1.8.0", bad);
      Kcl source =
          space.git(
              "app",
              git,
              "source: {git: {ref: {semver: 1.x, tagPrefix: web/}}}",
              """
              notify: [{type: GitHub, address: '%1$s/acme/shop', secretRef: {name: forge}},
                {type: GitLab, address: '%1$s/acme/team/shop', secretRef: {name: forge}}]\
              """
                  .formatted(address));
      assertThat(source.ready().status().lastAppliedRevision())
          .isEqualTo("web/v1.2.0@sha1:" + good);
      git.point("refs/tags/web/v1.10.0", bad);
      source.reconcile().reaches("EvaluationError");

      String gitHub = "/api/v3/repos/acme/shop/statuses/";
      String gitLab = "/api/v4/projects/acme%2Fteam%2Fshop/statuses/";
      await(() -> {
        assertThat(at(gitHub + bad, "description")).endsWith("EvaluationError at main.k:3");
        assertThat(at(gitLab + bad, "state")).endsWith("failed");
      });
      assertThat(at(gitHub + good, "state")).endsWith("success");
      assertThat(at(gitLab + good, "name")).containsOnly("kiln/" + source.key());
      assertThat(received).allMatch(each -> each.login.endsWith("t0ken"));
      assertThat(received.toString()).doesNotContain("private words");
    }
  }

  @Test
  void giteaShowsHowEachCommitFared(@TempDir Path folder) throws IOException {
    try (var gitea = new Gitea(folder)) {
      secret("gitea", "token: '" + gitea.token() + "'");
      String good = gitea.add("main.k", configMaps("a"));
      Kcl source =
          space.source(
              "app",
              space.yaml(
                  "{source: {git: {url: '%s'}}, notify: [{type: Gitea, secretRef: {name: gitea}}]}"
                      .formatted(gitea.repository())));
      source.ready();
      await(() ->
          assertThat(gitea.statuses(good))
              .containsExactly("kiln/" + source.key() + " success: Succeeded"));

      String bad = gitea.add("more.k", "a = b");
      source.reconcile().reaches("CompileError");
      await(() ->
          assertThat(gitea.statuses(bad))
              .containsExactly("kiln/" + source.key() + " failure: CompileError at more.k:1"));
    }
  }
}
