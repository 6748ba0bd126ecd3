package dev.kiln.e2e.rig;

import static dev.kiln.e2e.rig.Await.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A real Gitea on loopback, with one user and one repository. */
public final class Gitea implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

  private final String url = "http://127.0.0.1:" + Program.freePort();
  private final Program program;
  private final String token;

  public Gitea(Path folder) throws IOException {
    String gitea = new Shell(Checkout.ROOT).run("hack/tool", "gitea").ok().strip();
    Files.writeString(
        folder.resolve("app.ini"),
        """
        I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = true
        [server]
        HTTP_ADDR = 127.0.0.1
        HTTP_PORT = %d
        DISABLE_SSH = true
        OFFLINE_MODE = true
        [database]
        DB_TYPE = sqlite3
        [security]
        INSTALL_LOCK = true
        [cron.update_checker]
        ENABLED = false
        [indexer]
        ISSUE_INDEXER_TYPE = db
        """
            .formatted(URI.create(url).getPort()));
    List<String> start =
        List.of(
            gitea,
            "--work-path",
            folder.toString(),
            "--config",
            folder.resolve("app.ini").toString());
    var shell = new Shell(folder).with("HOME", folder);
    shell.run(Shell.words(start, "migrate")).ok();
    String created =
        shell
            .run(
                Shell.words(
                    start,
                    "admin user create --username shop --email shop@example.com --random-password --access-token --must-change-password=false"
                        .split(" ", -1)))
            .ok();
    token =
        Pattern.compile("\\b\\p{XDigit}{40}\\b")
            .matcher(created)
            .results()
            .findFirst()
            .orElseThrow()
            .group();
    program =
        Program.start(
            folder.resolve("gitea.log"),
            Map.of("HOME", folder.toString()),
            List.of(Shell.words(start, "web")));
    await(() -> call("GET", "/version", ""));
    call(
        "POST",
        "/user/repos",
        "{\"name\": \"app\", \"auto_init\": true, \"default_branch\": \"main\"}");
  }

  public String repository() {
    return url + "/shop/app.git";
  }

  public String token() {
    return token;
  }

  /** Commits a new file, and returns the commit's id. */
  public String add(String path, String content) {
    ObjectNode body =
        Json.object().put("content", Base64.getEncoder().encodeToString(content.getBytes(UTF_8)));
    return call("POST", "/repos/shop/app/contents/" + path, body.toString())
        .at("/commit/sha")
        .asText();
  }

  /** Returns the present statuses of a commit, as {@code context state: description}. */
  public List<String> statuses(String commit) {
    return call("GET", "/repos/shop/app/commits/" + commit + "/status", "")
        .path("statuses")
        .valueStream()
        .map(each ->
            each.path("context").asText()
                + " "
                + each.path("status").asText()
                + ": "
                + each.path("description").asText())
        .toList();
  }

  private JsonNode call(String method, String path, String body) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url + "/api/v1" + path))
            .headers("Authorization", "token " + token, "Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    HttpResponse<String> response =
        Io.get(() -> HTTP.send(request, HttpResponse.BodyHandlers.ofString()));
    assertThat(response.statusCode()).as(response.body()).isBetween(200, 299);
    return Io.get(() -> Json.MAPPER.readTree(response.body()));
  }

  @Override
  public void close() {
    program.close();
  }
}
