package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.migration;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.wave;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Chromium;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.LoadBalancer;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.e2e.rig.Ui;
import dev.kiln.e2e.rig.Visitor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The pages and the actions of {@code kiln ui}, in a browser. */
@Execution(ExecutionMode.SAME_THREAD)
class WebIT {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  private static Chromium browser;
  private static Ui ui;
  private static Visitor admin;
  private static GitServer git;

  private final Space space = Shared.space();

  @BeforeAll
  static void start() {
    git = new GitServer();
    browser = new Chromium();
    ui = new Ui(Shared.CLUSTER.adminConfig());
    admin = new Visitor(browser, ui, true);
  }

  @AfterAll
  static void stop() {
    try (var _ = browser;
        var _ = ui;
        var _ = git) {
      admin.close();
    }
  }

  @Test
  void theOverviewPutsTroubleFirstFollowsTheClusterAndKeepsItsFiltersInTheAddress() {
    space.powerfulAccount();
    ControlPlane cluster = space.cluster();
    String remote =
        space.kubeConfig(
            "east", cluster.inlineConfig(cluster.url(), cluster.token(space.name(), "powerful")));
    Kcl fine = space.inline("a-fine", configMaps("a"), remote);
    git.commit("main.k", "_x = 1\nassert _x == 2, '" + MARKUP + "' # password: open-sesame");
    Kcl broken = space.git("broken", git);
    fine.ready();
    broken.reaches("EvaluationError");
    admin.open("?namespace=" + space.name());
    admin.sees("tbody tr:first-child", "Failed", broken.key(), MARKUP, "this cluster");
    admin.sees("tbody tr:last-child", "Ready", fine.key(), "sha256:", "east");

    fine.spec("suspend: true");
    admin.sees("tbody tr:last-child", "Suspended");
    admin.tab().keyboard().press("/");
    admin.tab().keyboard().type("nothing");
    admin.sees("main", "No source matches");
    assertThat(admin.tab().url()).endsWith("?q=nothing&namespace=" + space.name());
    admin.tab().fill("#search", "");
    admin.follow("Failed 1");
    admin.sees("[aria-current]", "Failed");
    assertThat(admin.tab().url()).contains("state=failed");
    assertThat(admin.tab().textContent("tbody")).doesNotContain(fine.key());

    admin.tab().keyboard().press("j");
    admin.tab().keyboard().press("Enter");
    admin.sees("#state", "The program failed as it ran", "Mend the line");
    admin.sees("#errors", "main.k:2:", MARKUP);
    admin.sees(".excerpt", "assert _x == 2, '" + MARKUP + "' #***");
    admin.sees("#events", "EvaluationError", MARKUP);

    admin.open("?cluster=east&namespace=" + space.name());
    admin.sees("tbody tr:only-child", fine.key());
    admin.follow(fine.key());
    admin.follow("a");
    admin.sees("#fields", "value one one");
    assertThat(admin.open("sources/" + space.name() + "/absent")).isEqualTo(404);
    assertThat(admin.open("?page=x")).isEqualTo(400);
  }

  @Test
  void aRolloutIsWatchedThroughWavesARetryAndChildSources() {
    String child =
        "spec.source.inline = \"items = [{apiVersion = 'v1', kind = 'ConfigMap', metadata.name = '%s'}]\"";
    Kcl root =
        space.inline(
            "root",
            items(
                migration("migrate", 1),
                object(
                    "kiln.dev/v1alpha1",
                    "KclSource",
                    "canary",
                    wave(2),
                    child.formatted("of-canary")),
                object(
                    "kiln.dev/v1alpha1",
                    "KclSource",
                    "prod",
                    wave(2),
                    child.formatted("of-prod"),
                    "spec.dependsOn = [{name = 'canary'}]")),
            space.powerfulAccount());
    admin.open(root);
    admin.sees(".stage.current", "Wave 1", "migrate", "Progressing");
    admin.sees(".stage.ahead", "Wave 2", "canary", "prod");

    Thing job = space.thing("batch/v1", "Job", "migrate");
    String failed = job.uid();
    job.status(WavesIT.FAILED);
    admin.sees("#objects", "Failed", "BackoffLimitExceeded");
    admin.follow("Retry…");
    admin.sees("main", "will run Job/" + space.name() + "/migrate again");
    admin.press("Retry");
    await(() -> assertThat(job.uid()).isNotEqualTo(failed));
    job.status(WavesIT.COMPLETE);
    admin.sees("#objects .stage:nth-child(2)", "step 1", "canary", "Ready", "of-canary");
    admin.sees("#objects .stage:nth-child(3)", "step 2", "prod", "Ready", "of-prod");

    admin.follow("prod");
    admin.sees("#order .stage:first-child", "canary");
    admin.sees("#state", "Rendered by" + root.key());
  }

  @Test
  void anObjectShowsItsDriftAndWhyAndNoPageShowsASecret() {
    space.create(
        "{apiVersion: v1, kind: Secret, metadata: {name: input}, stringData: {password: open-sesame}}");
    IntFunction<String> program =
        version ->
            items(
                configMap(
                    "settings",
                    "v" + version,
                    "data.shout = option('password')[::-1]",
                    "data.note = '" + MARKUP + "'"),
                object(
                    "v1",
                    "Secret",
                    "login",
                    "stringData = {given = option('password'), own = 'literal-%d-key'}"
                        .formatted(version)),
                object("rbac.authorization.k8s.io/v1", "Role", MARKUP));
    Kcl source =
        space
            .inline(
                "app",
                program.apply(1),
                space.powerfulAccount(),
                "drift: Report",
                "argumentsFrom: [{kind: Secret, name: input}]")
            .ready();
    source.program(program.apply(2)).ready();
    space.configMap("settings").patch("kubectl-edit", "{data: {value: by-hand}}");

    admin.open(source);
    admin.sees("#state", "some objects have been changed since");
    admin.follow("settings");
    admin.sees("#drift", "One field has drifted", "kubectl-edit");
    admin.sees("tr.drift", "v2", "by-hand", "kubectl-edit");
    admin.follow("note");
    admin.sees("#why", "main.k:2", "data.note = '" + MARKUP + "'");
    admin.follow("shout");
    admin.sees("#why", "data.shout");

    admin.follow("app");
    admin.follow(MARKUP);
    admin.sees("h1", "Role " + MARKUP);
    admin.follow("app");
    admin.follow("login");
    admin.follow("own");
    admin.sees("#why", "main.k:3");

    admin.follow("app");
    admin.follow("Releases");
    admin.sees("#comparison", "Secret/" + space.name() + "/login", "+ value: v2");
    admin.follow("Roll back to 1…");
    admin.sees("main", "will apply release 1", "data.value");
    source.spec("approval: Manual").program(program.apply(3)).reaches("AwaitingApproval");
    admin.open("sources/" + source.key() + "/actions/approve");
    admin.sees("main", "+ value: v3");
    for (String secret :
        List.of("open-sesame", "emases-nepo", "literal-1-key", "literal-2-key", "literal-3-key")) {
      assertThat(admin.seen())
          .doesNotContain(
              secret, Base64.getEncoder().withoutPadding().encodeToString(secret.getBytes(UTF_8)));
    }
  }

  @Test
  void everyActionWorksWithoutScriptsAndAnApprovalIsForThePlanOnTheScreen() {
    Kcl source = space.inline("app", configMaps("a", "b", "old")).ready().spec("approval: Manual");
    source
        .program(items(configMap("a", MARKUP), configMap("b", "one")))
        .reaches("AwaitingApproval");
    try (var plain = new Visitor(browser, ui, false)) {
      plain.open(source);
      plain.follow("Approve…");
      plain.sees(".deletions", "Delete ConfigMap/" + space.name() + "/old");
      plain.sees("[aria-label=Changes]", "- value: one", "+ value: " + MARKUP);
      source
          .program(items(configMap("a", "unseen"), configMap("b", "one")))
          .reaches("AwaitingApproval");
      plain.press("Approve");
      plain.sees("main", "nothing was approved");
      assertThat(source.get().at("/metadata/annotations").has(Names.APPROVED)).isFalse();

      plain.follow("Back to app");
      act(plain, "Approve", "+ value: unseen");
      source.ready().spec("approval: Automatic").ready();
      assertThat(space.configMaps()).containsOnlyKeys("a", "b");

      plain.follow("Releases");
      plain.tab().selectOption("[name=from]", "2");
      plain.tab().selectOption("[name=to]", "1");
      plain.press("Compare");
      plain.sees("#comparison", "From release 2 to 1", "- value: unseen", "Create ConfigMap");
      act(plain, "Roll back", "+ value: one");
      source.reaches("RolledBack");
      assertThat(space.configMap("a").at("/data/value")).isEqualTo("one");
      plain.open(source);
      act(plain, "End rollback", "+ value: unseen");
      source.ready();

      act(plain, "Suspend", "will apply nothing");
      assertThat(source.at("/spec/suspend")).isEqualTo("true");
      act(plain, "Resume", "No object would change");
      String before = source.ready().status().lastHandledReconcileAt();
      act(plain, "Reconcile", "will fetch and render");
      assertThat(source.ready().status().lastHandledReconcileAt()).isNotEqualTo(before);
    }
  }

  private static void act(Visitor visitor, String action, String promise) {
    visitor.follow(action + "…");
    visitor.sees("main", promise);
    visitor.press(action);
    visitor.sees("#notice", action);
  }

  @Test
  void aReaderOfOneNamespaceSeesItMayNotActAndIsToldOfAnOutage() {
    space.limitedAccount("get");
    space.kubectl(
        "patch",
        "role",
        "limited",
        "--type=json",
        "-p",
        "[{\"op\": \"add\", \"path\": \"/rules/-\", \"value\": {\"apiGroups\": [\"kiln.dev\"], \"resources\": [\"kclsources\"], \"verbs\": [\"get\", \"list\", \"watch\"]}}]");
    var balancer = new LoadBalancer(space.cluster().url());
    Path config =
        space
            .cluster()
            .kubeconfig(
                space.name(), balancer.url(), space.cluster().token(space.name(), "limited"));
    try (balancer;
        var own = new Ui(config.toString());
        var reader = new Visitor(browser, own, true)) {
      reader.sees("main", "There is no KclSource in " + space.name());
      Kcl source = space.inline("app", configMaps("a")).ready();
      reader.follow(source.key());
      reader.sees("main", "you may not act on this source", "You may not list the Events");
      reader.follow("a");
      reader.sees("#fields", "value one one");

      reader.follow("app");
      reader.follow("Suspend…");
      reader.sees("#confirm", "You may not do this");
      reader.tab().locator("#confirm").evaluate("form => form.submit()");
      reader.sees("h1", "Forbidden");
      assertThat(source.at("/spec/suspend")).isEqualTo("false");
      assertThat(reader.open("?namespace=kube-system")).isEqualTo(403);

      reader.tab().clock().install();
      reader.tab().route("**/changes", _ -> {});
      reader.open("");
      reader.tab().clock().fastForward("00:13");
      reader.tab().locator("#offline").waitFor();
      reader.tab().unroute("**/changes");

      reader.open("");
      balancer.close();
      reader.sees("main", "Disconnected from the cluster", source.key());
      own.close();
      reader.tab().locator("#offline").waitFor();
    }
  }

  @Test
  void aRequestWithoutTheTokenOrWithAnotherHostOrOriginIsRefused() throws IOException {
    URI address = URI.create(ui.address());
    String host = "Host: " + address.getAuthority();
    String entry = request(address, "GET /?" + address.getQuery(), host);
    Matcher cookie =
        Pattern.compile("Set-Cookie: (kiln=\\w+); Path=(/\\w{32}/); HttpOnly; SameSite=Strict")
            .matcher(entry);
    assertThat(cookie.find()).as(entry).isTrue();
    String admitted = "Cookie: " + cookie.group(1);
    String home = cookie.group(2);
    assertThat(request(address, "GET " + home, host, admitted))
        .startsWith("HTTP/1.1 200")
        .contains("default-src 'none'");
    assertThat(
            List.of(
                request(address, "GET /", host),
                request(address, "GET /?token=0", host),
                request(address, "GET /", host, admitted),
                request(address, "GET " + home, host, "Cookie: kiln=0"),
                request(address, "GET " + home + "assets/kiln.js", host),
                request(address, "GET " + home + "changes", host, "Accept: text/event-stream"),
                request(
                    address,
                    "GET /?" + address.getQuery(),
                    "Host: other.example:" + address.getPort()),
                request(
                    address, "GET " + home, "Host: other.example:" + address.getPort(), admitted),
                request(
                    address,
                    "POST " + home + "sources/a/b/actions/suspend",
                    host,
                    admitted,
                    "Origin: http://127.0.0.1:1")))
        .allSatisfy(answer -> assertThat(answer).startsWith("HTTP/1.1 403").doesNotContain(home));
    assertThat(space.kiln("ui", "--port", String.valueOf(address.getPort())).failed(1))
        .contains("is in use");
  }

  /** Java's own client will not send another {@code Host}. */
  private static String request(URI server, String line, String... headers) throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), server.getPort())) {
      String head =
          line + " HTTP/1.1\r\nConnection: close\r\n" + String.join("\r\n", headers) + "\r\n\r\n";
      socket.getOutputStream().write(head.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
