package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.widget;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.FaultyProxy;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.LoadBalancer;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** What the operator does, and says, when its way to the API server is not as it should be. */
class ConnectionIT {
  private final Space space = Shared.space();
  private final String shard = "shard: " + space.name();
  private final String[] flags = {"--shard=" + space.name(), "--lease-duration=2m"};

  @Test
  void sourcesSayWhenTheirWatchIsRefusedOrStaleAndAreReadInstead() {
    try (var proxy = new FaultyProxy(space.cluster());
        var operator = new Operator(space.cluster(), proxy, flags)) {
      space.create(
          "{apiVersion: v1, kind: Secret, metadata: {name: input}, stringData: {v: first-value}}");
      Kcl refused = space.inline("refused", configMaps("a"), shard).ready();
      Kcl stale =
          space
              .inline(
                  "stale",
                  items(object("v1", "Secret", "b", "stringData.v = option(\"v\")")),
                  shard,
                  "argumentsFrom: [{kind: Secret, name: input}]")
              .ready();

      proxy.follow((_, uri) ->
          uri.contains("/configmaps?") && uri.contains("watch=true")
              ? 403
              : uri.contains("/secrets?") ? 503 : 0);
      proxy.dropWatches();

      await(() ->
          assertThat(refused.condition("Drifted"))
              .startsWith("Unknown NotWatched: Drift is not being seen")
              .contains("ConfigMap"));
      await(() ->
          assertThat(stale.condition("Drifted"))
              .startsWith("Unknown NotWatched")
              .contains("Secret"));
      // Secrets are watched as applied objects, as inputs and as stored releases.
      await(() ->
          assertThat(operator.get("/metrics").body())
              .contains("kiln_watches{state=\"refused\"} 1", "kiln_watches{state=\"stale\"} 3"));
      space.configMap("a").patch("kubectl-edit", "data: {value: edited}");
      space.thing("v1", "Secret", "input").patch("test", "data: {v: c2Vjb25kLXZhbHVl}");
      space.configMap("a").awaitAt("/data/value", "one");
      space.thing("v1", "Secret", "b").awaitAt("/data/v", "c2Vjb25kLXZhbHVl");
      assertThat(operator.get("/healthz").statusCode()).isEqualTo(200);

      proxy.follow(FaultyProxy.Script.PASS);
      await(() -> assertThat(refused.condition("Drifted") + stale.condition("Drifted")).isEmpty());
      assertThat(space.events()).anyMatch(event -> event.startsWith("DriftNotWatched"));
    }
  }

  @Test
  void aProxyWithoutHttp2OrWebSocketsMayGoSilentAndTextBeyondAsciiPassesIt() {
    try (var proxy = new FaultyProxy(space.cluster());
        var balancer = new LoadBalancer(proxy.url());
        var _ = new Operator(space.cluster(), balancer, flags)) {
      Kcl source = space.inline("app", items(configMap("a", "grüße")), shard).ready();
      source.program(items(configMap("a", "日本語"))).ready();
      assertThat(space.configMap("a").at("/data/value")).isEqualTo("日本語");
      source.program(configMaps("a")).ready();

      balancer.silence();

      space.configMap("a").delete();
      space.inline("later", configMaps("b"), shard).ready();
      space.configMap("a").awaitAt("/data/value", "one");
    }
  }

  @Test
  void healthzFailsOnlyIfANewProcessWouldDoBetter() {
    var balancer = new LoadBalancer(space.cluster().url());
    try (balancer;
        var cutOff = new Operator(space.cluster(), balancer, "--shard=" + space.name());
        var moved = new Operator(space.cluster(), balancer, "--shard=moved-" + space.name())) {
      balancer.close();
      moved.editKubeconfig(text -> text.replace(balancer.url(), space.cluster().url()));

      await(
          Duration.ofMinutes(3),
          () -> assertThat(moved.get("/healthz").statusCode()).isEqualTo(503));

      assertThat(moved.get("/healthz").body()).contains("a new process could reach the API server");
      assertThat(cutOff.get("/healthz").statusCode()).isEqualTo(200);
      assertThat(cutOff.get("/readyz").statusCode()).isEqualTo(503);
    }
  }

  @Test
  void aTokenFileIsUsedAndReadAgain() throws IOException {
    try (var operator = new Operator(space.cluster(), flags)) {
      operator.kill();
      Path kubeconfig =
          operator.editKubeconfig(
              text -> text.replaceFirst("token: \".*?\"", "tokenFile: " + space.name() + ".token"));
      Path file = kubeconfig.resolveSibling(space.name() + ".token");
      String first = boundToken("first");
      Files.writeString(file, first);
      operator.start();
      // The lease of the killed process has yet to expire.
      space.kubectl("-n", "kiln-system", "delete", "lease", "kiln-" + space.name());
      space.inline("early", configMaps("a"), shard).ready();

      space.kubectl("-n", "kiln-system", "delete", "secret", space.name() + "-first");
      Path folder = kubeconfig.getParent();
      String[] get = {"get", "-n", space.name(), "--kubeconfig", kubeconfig.toString()};
      await(() ->
          assertThat(Shell.kiln(folder, get).err())
              .contains("refuses the kubeconfig's credentials"));
      Files.writeString(file, boundToken("second"));

      space.inline("late", configMaps("b"), shard).ready();
      assertThat(Shell.kiln(folder, get).ok()).contains("early", "late");
      Files.delete(file);
      assertThat(Shell.kiln(folder, get).failed(1))
          .contains(file.getFileName() + " is empty, or cannot be read");
    }
  }

  /** Returns a token of the operator's account that ends with a Secret. */
  private String boundToken(String name) {
    String secret = space.name() + "-" + name;
    space.kubectl("-n", "kiln-system", "create", "secret", "generic", secret);
    return space.kubectl(
        "-n",
        "kiln-system",
        "create",
        "token",
        "kiln",
        "--bound-object-kind=Secret",
        "--bound-object-name=" + secret);
  }

  @Test
  void anObjectWhoseVersionIsNoLongerServedIsNotTakenForDeleted() {
    try (var proxy = new FaultyProxy(space.cluster())) {
      // The operator does not hear of changes to CRDs, so its discovery goes stale.
      proxy.follow((_, uri) ->
          uri.contains("/customresourcedefinitions?") && uri.contains("watch=true") ? 403 : 0);
      space.deployAsAdmin(widgetCrd("Namespaced")).spec("suspend: true");
      Thing crd =
          space.thing(
              "apiextensions.k8s.io/v1", "CustomResourceDefinition", "widgets.$ns.example.com");
      Function<String, Thing> widget =
          name -> space.thing(space.name() + ".example.com/v1", "Widget", name);
      try (var _ = new Operator(space.cluster(), proxy, flags)) {
        String kept = configMap("kept", "one");
        Kcl source =
            space
                .inline(
                    "widgets",
                    items(kept, widget("v2", "a"), widget("v2", "b"), widget("v2", "c")),
                    shard,
                    "serviceAccountName: powerful")
                .ready();
        source.program(items(kept, widget("v2", "b"), widget("v2", "c"))).ready();

        serve(crd, true, false);
        source.program(items(kept, widget("v1", "c"))).ready();
        assertThat(widget.apply("b").exists()).isFalse();

        serve(crd, false, false);
        assertThat(source.program(items(kept)).reaches("PruneFailed"))
            .contains("no version of it is served");
        assertThat(source.inventory()).contains("Widget/c");

        serve(crd, true, false);
        source.ready();
        assertThat(widget.apply("c").exists()).isFalse();
      }
    }
  }

  private void serve(Thing crd, boolean v1, boolean v2) {
    JsonNode versions = crd.get().at("/spec/versions");
    ((ObjectNode) versions.get(0)).put("served", v1);
    ((ObjectNode) versions.get(1)).put("served", v2);
    ObjectNode patch = Json.object();
    patch.putObject("spec").set("versions", versions);
    crd.patch("test", "", patch);
    Function<String, Boolean> served =
        version ->
            space
                .cluster()
                .admin()
                .getIfServed("/apis/" + space.name() + ".example.com/" + version + "/widgets")
                .isPresent();
    await(
        () -> assertThat(List.of(served.apply("v1"), served.apply("v2"))).containsExactly(v1, v2));
  }

  @Test
  void kilnGetShowsASourceThatNoOperatorServes() {
    Supplier<String> get = () -> space.kiln("get").ok();
    Kcl source = space.inline("app", configMaps("a")).ready();
    assertThat(get.get()).containsPattern("app +True +Succeeded");

    source.patch("test", "metadata: {labels: {kiln.dev/shard: " + space.name() + "}}");
    assertThat(get.get())
        .containsPattern("app +Unknown +NoOperator")
        .contains("no operator of the shard `" + space.name() + "` has taken this source");

    try (var operator = new Operator(space.cluster(), flags)) {
      await(() -> assertThat(get.get()).containsPattern("app +True +Succeeded"));
      operator.program().terminate();
      assertThat(get.get())
          .containsPattern("app +Unknown +NoOperator")
          .contains("no one holds the lease");
    }
  }
}
