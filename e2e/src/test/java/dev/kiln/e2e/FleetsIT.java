package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.wave;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.LoadBalancer;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Sources of the shared cluster whose objects go to a second control plane. */
class FleetsIT {
  private static final ControlPlane FAR = new ControlPlane("far");

  private final Space space = Shared.space();
  private final Space there = namesake(space, FAR);

  @AfterAll
  static void stop() {
    FAR.close();
  }

  private static Space namesake(Space of, ControlPlane cluster) {
    var other = new Space(cluster, of.name());
    other.create("{apiVersion: v1, kind: Namespace, metadata: {name: $ns}}");
    return other;
  }

  private static String config(Space in, String server, String account) {
    return in.cluster().inlineConfig(server, in.cluster().token(in.name(), account));
  }

  private static String adminOf(Space in) {
    in.powerfulAccount();
    return config(in, in.cluster().url(), "powerful");
  }

  @Test
  void objectsAreAppliedCorrectedComparedAndPrunedThereWithItsTypes() {
    String field = space.kubeConfig("far", adminOf(there));
    Kcl source =
        space
            .inline(
                "app",
                items(widgetCrd("Namespaced"), configMap("a", "one"), configMap("b", "one")),
                field)
            .ready();
    assertThat(space.configMaps()).doesNotContainKey("a");
    assertThat(there.configMap("a").owner())
        .isEqualTo(source.key() + "@" + space.thing("v1", "Namespace", "kube-system").uid());
    there.configMap("a").delete();
    there.configMap("a").awaitAt("/data/value", "one");
    assertThat(space.kiln("tree", "app").ok()).containsPattern("ConfigMap/.*/b +Healthy");

    String typed = "import crds.%s_example_com.v1\n".formatted(space.name().replace('-', '_'));
    source
        .spec("suspend: true")
        .program(
            typed
                + items(
                    widgetCrd("Namespaced"),
                    configMap("a", "two"),
                    "v1.Widget {metadata.name = 'w'}"));
    await(() ->
        assertThat(space.kiln("diff", "app").out()).contains("+  value: two", "rendered/Widget"));
    source.spec("suspend: false").ready();
    assertThat(there.configMaps()).containsKey("a").doesNotContainKey("b");
    space.kiln("rollback", "app").ok();
    assertThat(there.configMap("a").at("/data/value")).isEqualTo("one");
    source.delete();
    source.awaitGone();
    assertThat(there.configMaps()).doesNotContainKeys("a", "b");
  }

  @Test
  void rightsInOneNamespaceAreEnoughAndWithoutAWatchTheIntervalServes() {
    there.limitedAccount("get, list, watch, create, patch, delete");
    String field = space.kubeConfig("far", config(there, FAR.url(), "limited"));
    Kcl source = space.inline("app", configMaps("a"), field, "interval: 1h").ready();
    assertThat(source.condition("Drifted")).isEmpty();
    there.configMap("a").delete();
    there.configMap("a").awaitAt("/data/value", "one");
    source.reconcile().ready();

    there
        .thing("rbac.authorization.k8s.io/v1", "Role", "limited")
        .patch(
            "test",
            "{rules: [{apiGroups: [''], resources: [configmaps], verbs: [get, create, patch]}]}");
    // With no right to kube-system, the object tells that another token at another address is no
    // change.
    try (var balancer = new LoadBalancer(FAR.url())) {
      space.kubeConfig("far", config(there, balancer.url(), "limited"));
      source.spec("interval: 1s").ready();
      await(() ->
          assertThat(source.condition("Drifted")).contains("NotWatched", "at each interval (1s)"));
      there.configMap("a").delete();
      there.configMap("a").awaitAt("/data/value", "one");
      assertThat(source.status().cluster().id()).isEmpty();
      space.limitedAccount("get, create, patch");
      space.kubeConfig("far", config(space, space.cluster().url(), "limited"));
      source.reaches("ClusterChanged");
    }
  }

  @Test
  void anAccountIsImpersonatedThere() {
    String field = space.kubeConfig("far", adminOf(there));
    Kcl source = space.inline("app", configMaps("a"), field, there.limitedAccount("get"));
    assertThat(source.reaches("Forbidden")).contains(space.name() + ":limited");
    assertThat(source.status().cluster().id())
        .isEqualTo(there.thing("v1", "Namespace", "kube-system").uid());
  }

  @Test
  void aChangeOfClusterWaitsForApprovalAndLeavesTheObjectsBehind() {
    String field = space.kubeConfig("far", adminOf(there));
    Kcl source = space.inline("app", configMaps("a")).ready();
    assertThat(source.spec(field).reaches("ClusterChanged")).contains("own cluster", FAR.url());
    assertThat(there.configMaps()).doesNotContainKey("a");
    assertThat(space.kiln("approve", "app").ok()).contains("ConfigMap/" + space.name() + "/a");
    assertThat(there.configMaps()).containsKey("a");
    assertThat(space.configMaps()).containsKey("a");
    assertThat(space.events())
        .anyMatch(event -> event.matches("Orphaned: Left in .*ConfigMap/.*/a.*"));

    // What was left behind is no longer that source's.
    space.inline("heir", configMaps("a")).ready();
    space.kubeConfig("far", adminOf(space));
    source.reaches("ClusterChanged");
    space.kubeConfig("far", config(there, FAR.url(), "powerful"));
    assertThat(source.ready().status().release()).isEqualTo(2);
    assertThat(Shared.OPERATOR.program().log()).doesNotContain("internal error in the watch");
  }

  @Test
  void ownershipHoldsAcrossSecretsAndManagementClusters() {
    String admin = adminOf(there);
    Kcl first = space.inline("first", configMaps("a"), space.kubeConfig("one", admin)).ready();
    Kcl second = space.inline("second", configMaps("a"), space.kubeConfig("two", admin));
    assertThat(second.reaches("OwnershipConflict")).contains(first.key());
    assertThat(second.status().plan()).isNull();
    String uid = there.configMap("a").uid();
    first.program(configMaps("b")).ready();
    second.ready();
    assertThat(there.configMap("a").uid()).isEqualTo(uid);

    String mark = there.configMap("b").owner();
    there
        .configMap("b")
        .patch(
            "test",
            "{metadata: {annotations: {kiln.dev/source: '%s@elsewhere'}}}".formatted(first.key()));
    assertThat(first.reaches("OwnershipConflict"))
        .contains("another management cluster", "kiln approve");
    space.kiln("approve", "first").ok();
    assertThat(there.configMap("b").owner()).isEqualTo(mark);
  }

  @Test
  void aFrozenClusterHoldsNoWorkerAndItsSourceGoesAfterItsTimeout() {
    there.powerfulAccount();
    try (var balancer = new LoadBalancer(FAR.url());
        var _ =
            new Operator(
                Shared.CLUSTER, "--shard=" + space.name(), "--leader-elect=false", "--workers=1")) {
      String field = space.kubeConfig("far", config(there, balancer.url(), "powerful"));
      Kcl source = space.inline("app", configMaps("a"), field, "shard: $ns", "timeout: 1s").ready();
      balancer.freeze();
      source.program(configMaps("a", "b"));
      space.inline("near", configMaps("near"), "shard: $ns").ready();
      assertThat(source.reaches("ClusterUnavailable")).contains(balancer.url());
      source.delete();
      source.awaitGone();
      assertThat(space.events()).anyMatch(event -> event.matches("Orphaned: .*ConfigMap/.*/a.*"));
      assertThat(there.configMaps()).containsKey("a");
    }
  }

  @Test
  void aServerThatRefusesOrRedirectsGetsNoOtherCredentials() throws IOException {
    Set<String> heard = ConcurrentHashMap.newKeySet();
    var code = new AtomicInteger(401);
    HttpsServer server = HttpsServer.create();
    server.setHttpsConfigurator(new HttpsConfigurator(FAR.tls().context()));
    Io.serve(
        server,
        exchange -> {
          heard.add(
              exchange.getRequestURI().getPath()
                  + " "
                  + exchange.getRequestHeaders().get("Authorization"));
          exchange.getResponseHeaders().add("Location", "/moved");
          Io.reply(
              exchange, code.get(), "text/plain", "private words".getBytes(StandardCharsets.UTF_8));
        });
    try {
      String config =
          FAR.inlineConfig("https://127.0.0.1:" + server.getAddress().getPort(), "own-token");
      Kcl source = space.inline("app", configMaps("a"), space.kubeConfig("far", config));
      assertThat(source.reaches("ClusterUnavailable")).contains("does not accept the credentials");
      code.set(307);
      await(() ->
          assertThat(source.assertReason("ClusterUnavailable"))
              .contains("no redirect")
              .doesNotContain("private words"));
      assertThat(heard).isSubsetOf("/api [Bearer own-token]", "/version [Bearer own-token]");
      space.kubeConfig("far", config.replace("token:", "tokenFile:"));
      await(() -> assertThat(source.assertReason("ClusterUnavailable")).contains("`tokenFile`"));
    } finally {
      server.stop(0);
    }
  }

  private void deployExample(String file, GitServer git) {
    String manifests = Checkout.read(file).replace("https://git.example.com/fleet.git", git.url());
    space.cluster().kubectl(manifests, "apply", "-n", space.name(), "-f", "-");
  }

  private static String commitImage(GitServer git, String image) {
    return git.commit(
        Map.of(
            "clusters/main.k", Checkout.read("examples/fleet/clusters/main.k"),
            "app/main.k",
                Checkout.read("examples/fleet/app/main.k")
                    .replace("nginx:1.27", image)
                    .replace(
                        "items = [",
                        "items = [" + configMap(image.replace(':', '-'), "one") + ", ")));
  }

  /** Waits for an image, and gives its Deployment the status of a rollout that has ended. */
  private static void rollOut(Space in, String image, boolean well) {
    Thing web = in.deployment("web");
    web.awaitAt("/spec/template/spec/containers/0/image", image);
    web.status(
        """
        {replicas: N, updatedReplicas: N, readyReplicas: N, availableReplicas: N, conditions: [
          {type: Available, status: 'True'}, {type: Progressing, status: 'True', reason: %s}]}
        """
            .replace(": N", ": " + web.at("/spec/replicas"))
            .formatted(well ? "NewReplicaSetAvailable" : "ProgressDeadlineExceeded"));
  }

  private void join(String secret, String config, String stage) {
    space.kubeConfig(secret, config);
    space
        .thing("v1", "Secret", secret)
        .patch("test", "{metadata: {labels: {stage: %s}}}".formatted(stage));
  }

  @Test
  void theFleetExampleGoesFromCanaryToProductionAndStopsAtARollback() {
    join("canary", adminOf(there), "canary");
    try (var git = new GitServer()) {
      commitImage(git, "app:1");
      deployExample("examples/fleet/root.yaml", git);
      Kcl root = space.kcl("fleet");
      rollOut(there, "app:1", true);
      root.ready();
      join("prod", adminOf(space), "production");
      rollOut(space, "app:1", true);
      root.ready();

      commitImage(git, "app:2");
      root.reconcile();
      rollOut(there, "app:2", false);
      rollOut(there, "app:1", true);
      await(() -> assertThat(root.assertReason("Unhealthy")).contains("app-canary", "RolledBack"));
      String unrelated = git.commit("README.md", "Hello");
      root.reconcile();
      space.kcl("app-canary").awaitAt("/status/lastAttemptedRevision", "sha1:" + unrelated);
      space.kcl("app-canary").reaches("RolledBack");
      assertThat(space.deployment("web").at("/metadata/generation")).isEqualTo("1");

      commitImage(git, "app:3");
      root.reconcile();
      rollOut(there, "app:3", true);
      rollOut(space, "app:3", true);
      root.ready();
      assertThat(there.configMaps()).containsKey("app-3").doesNotContainKey("app-1");
      space.thing("v1", "Secret", "canary").delete();
      assertThat(root.reaches("PruneHeld")).contains("app-canary");
    }
  }

  @Test
  void inThePromotionExampleProductionHasWhatStagingLastHadHealthy() {
    space.kubeConfig("staging", adminOf(there));
    space.kubeConfig("production", adminOf(space));
    try (var git = new GitServer()) {
      String good = commitImage(git, "app:1");
      deployExample("examples/promotion/sources.yaml", git);
      rollOut(there, "app:1", true);
      rollOut(space, "app:1", true);
      commitImage(git, "app:2");
      space.kcl("staging").reconcile();
      rollOut(there, "app:2", false);
      space.kcl("staging").reaches("Unhealthy");
      assertThat(space.kcl("production").ready().at("/spec/source/git/ref/commit")).isEqualTo(good);
      rollOut(there, "app:2", true);
      rollOut(space, "app:2", true);
    }
  }

  @Test
  void aChildThatWaitsForApprovalTakesNoneOfItsParentsTimeout() {
    String child =
        object(
            "kiln.dev/v1alpha1",
            "KclSource",
            "child",
            "spec = {approval = 'Manual', source.inline = "
                + TextNode.valueOf(configMaps("a"))
                + "}");
    Kcl parent =
        space.inline("parent", items(child, configMap("later", "one", wave(1))), "timeout: 1ms");
    await(() ->
        assertThat(parent.assertReason("Progressing"))
            .contains("AwaitingApproval", "none of the timeout"));
    assertThat(space.configMaps()).doesNotContainKey("later");
    space.kcl("child").approve();
    parent.ready();
  }
}
