package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Await.holds;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Program;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Shards, the operator's flags, and the webhook. */
class OperationsIT {
  private final Space space = Shared.space();

  @Test
  void shardsKeepApartHandSourcesOverAndSeeEachOthersObjects() {
    String one = space.name() + "-one";
    String two = space.name() + "-two";
    try (var git = new GitServer();
        var first = new Operator(space.cluster(), "--shard=" + one, "--lease-duration=1m")) {
      git.commit(Map.of("left/main.k", configMaps("l", "moved"), "right/main.k", configMaps("r")));
      Kcl left = space.git("left", git, "path: left", "shard: " + one).ready();
      Kcl right = space.git("right", git, "path: right", "shard: " + two, "interval: 2s");
      holds(() -> assertThat(right.status().conditions()).isEmpty());
      try (var second = new Operator(space.cluster(), "--shard=" + two, "--lease-duration=1m")) {
        assertThat(first.isLeader() && second.isLeader()).isTrue();
        right.ready();
        Map<String, String> uids = space.configMaps();
        Kcl rival = space.inline("rival", configMaps("l"), "shard: " + two);
        assertThat(rival.reaches("OwnershipConflict")).contains(left.key());

        git.commit(
            Map.of("left/main.k", configMaps("k"), "right/main.k", configMaps("r", "moved")));
        left.reconcile().ready();
        await(() -> assertThat(space.configMap("moved").owner()).isEqualTo(right.key()));
        rival.ready();
        assertThat(space.configMaps()).containsAllEntriesOf(uids);

        right.patch("test", "metadata: {labels: {kiln.dev/shard: " + one + "}}");
        await(() -> assertThat(second.get("/metrics").body()).doesNotContain("name=\"right\""));
        second.kill();
        space.configMap("r").patch("kubectl-edit", "data: {value: edited}");
        space.configMap("r").awaitAt("/data/value", "one");
        assertThat(space.writes()).noneMatch(write -> write.startsWith("delete"));
      }
    }
  }

  @Test
  void flagsNarrowNamespacesSourcesAndAccountsAndAResyncFindsHiddenDrift() {
    Space unwatched = Shared.space();
    String shard = "shard: " + space.name();
    try (var allowed = new GitServer();
        var other = new GitServer();
        var operator =
            new Operator(
                space.cluster(),
                "--shard=" + space.name(),
                "--watch-namespaces=" + space.name(),
                "--default-role=",
                "--allowed-sources=" + allowed.url(),
                "--resync=2s",
                "--lease-duration=1m")) {
      Kcl ignored = unwatched.inline("app", configMaps("a"), shard);
      assertThat(space.inline("nameless", configMaps("b"), shard).reaches("Forbidden"))
          .contains("serviceAccountName is required");
      String account = space.limitedAccount("'*'");
      allowed.commit("main.k", configMaps("a"));
      other.commit("main.k", configMaps("a"));
      Kcl source = space.git("allowed", allowed, shard, account).ready();
      assertThat(space.git("other", other, shard, account).reaches("SourceUnavailable"))
          .contains("allowed");
      allowed.commit(
          "kcl.mod",
          "[package]\nname = \"app\"\n[dependencies]\nlib = {git = \""
              + other.url()
              + "\", branch = \"main\"}\n");
      assertThat(source.reconcile().reaches("SourceUnavailable")).contains("allowed");
      assertThat(ignored.status().conditions()).isEmpty();
      await(() ->
          assertThat(operator.program().log())
              .as("the text form")
              .containsPattern("(?m)^\\S+Z \\w+ " + source.key() + " SourceUnavailable"));
      assertThat(operator.post("/webhook", "{}", "X-Gitlab-Token", "any").statusCode())
          .isEqualTo(404);

      // An apply under Kiln's own name changes a value and no ownership.
      ObjectNode disguised = space.configMap("a").get();
      disguised.withObject("/metadata").remove(List.of("managedFields", "resourceVersion"));
      disguised.withObject("/data").put("value", "disguised");
      space.cluster().admin().apply(Resource.CONFIG_MAPS.path(space.name(), "a"), disguised, false);
      space.configMap("a").awaitAt("/data/value", "one");
    }
  }

  @Test
  void operatorsOfOtherNamespacesLeadSideBySideAndRespectEachOthersObjects() {
    Space other = Shared.space();
    String shard = "shard: " + space.name();
    Function<Space, Operator> watching =
        one ->
            new Operator(
                space.cluster(),
                "--shard=" + space.name(),
                "--watch-namespaces=" + one.name(),
                "--lease-duration=1m");
    try (var _ = watching.apply(space);
        var _ = watching.apply(other)) {
      Kcl owner = space.inline("owner", configMaps("a"), shard).ready();
      Kcl rival =
          other.inline(
              "rival",
              configMaps("a"),
              shard,
              other.powerfulAccount(),
              "targetNamespace: " + space.name());
      assertThat(rival.reaches("OwnershipConflict")).contains(owner.key());
    }
  }

  @Test
  void theWebhooksSecretMayBeInAFileAndAProgramEndsAtTheRenderTimeout(@TempDir Path folder)
      throws IOException {
    try (var operator =
        new Operator(
            space.cluster(),
            "--shard=" + space.name(),
            "--webhook-secret-file=" + Files.writeString(folder.resolve("secret"), "filed\n"),
            "--render-timeout=1s",
            "--workers=1",
            "--lease-duration=1m")) {
      String push = "{\"project\": {\"git_http_url\": \"https://git.invalid/a.git\"}}";
      assertThat(operator.post("/webhook", push, "X-Gitlab-Token", "filed").body())
          .isEqualTo("reconciling 0 sources\n");
      assertThat(operator.post("/webhook", push, "X-Gitlab-Token", "other").statusCode())
          .isEqualTo(401);
      String endless =
          "_r = range(2000)\nx = all i in _r { all j in _r { all k in _r { k >= 0 } } }";
      assertThat(space.inline("app", endless, "shard: " + space.name()).reaches("LimitExceeded"))
          .contains("time limit of 1000 ms");
    }
  }

  @Test
  void anotherDefaultRoleRebindsAloudAndOnlyIfItExists() {
    String role = space.name() + "-role";
    space.create(
        "{apiVersion: rbac.authorization.k8s.io/v1, kind: Role, metadata: {name: bind}, rules: [{apiGroups: [rbac.authorization.k8s.io], resources: [clusterroles], verbs: [bind]}]}");
    space.kubectl(
        "create", "rolebinding", "bind", "--role=bind", "--serviceaccount=kiln-system:kiln");
    space.inline("first", configMaps("a")).ready();
    Thing binding = space.thing("rbac.authorization.k8s.io/v1", "RoleBinding", "kiln-tenant");
    try (var operator =
        new Operator(
            space.cluster(),
            "--shard=" + space.name(),
            "--default-role=" + role,
            "--lease-duration=1m")) {
      Kcl second = space.inline("second", configMaps("b"), "shard: " + space.name());
      assertThat(second.reaches("Forbidden"))
          .contains(role + ": it does not exist", "--default-role");
      assertThat(binding.at("/roleRef/name")).isEqualTo("edit");

      space.kubectl("create", "clusterrole", role, "--verb=*", "--resource=configmaps");
      second.reconcile().ready();
      assertThat(binding.at("/roleRef/name")).isEqualTo(role);
      assertThat(operator.program().log())
          .contains("kiln-tenant from the ClusterRole edit to the ClusterRole " + role);
    }
  }

  @Test
  void aLeaseThatCannotBeHadIsExplainedInWords(@TempDir Path folder) {
    List<String> command =
        List.of(
            Launcher.JAVA,
            "-XX:TieredStopAtLevel=1",
            "-jar",
            Checkout.JAR,
            "operator",
            "--namespace=nope",
            "--shard=" + space.name(),
            "--cache-dir=" + folder.resolve("cache"),
            "--kubeconfig=" + space.cluster().operatorConfig(space.name(), space.cluster().url()));
    try (var operator = Program.start(folder.resolve("log"), Map.of(), command)) {
      await(() ->
          assertThat(operator.log()).contains("cannot hold the lease nope/kiln-", "--namespace"));
      holds(() -> assertThat(operator.log()).doesNotContain("Exception", "Status("));
    }
  }

  @Test
  void aServerThatGivesNoAnswerIsNamed() {
    String address = "http://127.0.0.1:" + Program.freePort();
    try (var destination =
        new Destination(new ConfigBuilder(Config.empty()).withMasterUrl(address).build())) {
      assertThatThrownBy(() -> destination.server().get("/version"))
          .hasMessage("the API server at " + address + " gave no answer: cannot connect");
    }
  }

  @Test
  void aSignedPushReconcilesTheSourcesOfItsRepositoryAlone() throws Exception {
    try (var git = new GitServer();
        var other = new GitServer()) {
      git.commit("main.k", configMaps("a"));
      other.commit("main.k", configMaps("b"));
      space.git("app", git).ready();
      Kcl mounting =
          space.inline(
              "mounting",
              configMaps("c"),
              "mounts: [{name: lib, source: {git: {url: '%s'}}}]".formatted(git.url()));
      Kcl elsewhere = space.git("elsewhere", git, "shard: $ns");
      List<Kcl> spared =
          List.of(space.git("other", other), space.git("suspended", git, "suspend: true"));
      git.commit("main.k", items(configMap("a", "two")));
      String body = "{\"repository\": {\"clone_url\": \"" + git.url() + "\"}}";
      assertThat(
              Shared.OPERATOR
                  .post("/webhook", body, "X-Hub-Signature-256", "sha256=00")
                  .statusCode())
          .isEqualTo(401);
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(Shared.WEBHOOK_SECRET.getBytes(UTF_8), "HmacSHA256"));
      assertThat(
              Shared.OPERATOR
                  .post(
                      "/webhook",
                      body,
                      "X-Hub-Signature-256",
                      "sha256=" + HexFormat.of().formatHex(mac.doFinal(body.getBytes(UTF_8))))
                  .body())
          .isEqualTo("reconciling 3 sources\n");
      // The operator that takes the push serves the source itself, and has no need to annotate it.
      mounting.ready();
      assertThat(Json.annotation(elsewhere.get(), Names.RECONCILE_AT)).isNotNull();
      assertThat(spared).allMatch(one -> Json.annotation(one.get(), Names.RECONCILE_AT) == null);
      space.configMap("a").awaitAt("/data/value", "two");
    }
  }
}
