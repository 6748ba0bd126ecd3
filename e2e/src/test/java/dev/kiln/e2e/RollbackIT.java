package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.migration;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.wave;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Going back to an earlier release, on request and after a failure. */
class RollbackIT {
  private final Space space = Shared.space();

  private String value(String configMap) {
    return space.configMap(configMap).at("/data/value");
  }

  private String secret(String name) {
    return new String(
        Base64.getDecoder().decode(space.thing("v1", "Secret", name).at("/data/value")), UTF_8);
  }

  private void rotate(String password) {
    space.thing("v1", "Secret", "input").patch("test", "stringData: {password: " + password + "}");
  }

  private static String withSecrets(String version) {
    return items(
        configMap("a", version),
        object("v1", "Secret", "derived", "stringData.value = option('password').upper()"),
        object("v1", "Secret", "literal", "stringData.value = 'literal-" + version + "'"));
  }

  @Test
  void aRollbackNeedsNoRemoteKeepsCredentialsAndEndsOnlyWithAFix() {
    space.create(
        "{apiVersion: v1, kind: Secret, metadata: {name: input}, stringData: {password: first-password}}");
    try (var git = new GitServer()) {
      git.commit("main.k", withSecrets("good"));
      Kcl source = space.git("app", git, "argumentsFrom: [{kind: Secret, name: input}]").ready();
      git.commit("main.k", withSecrets("bad"));
      source.reconcile().ready();
      rotate("second-password");
      await(() -> assertThat(source.ready().status().release()).isEqualTo(3));

      git.mood(GitServer.Mood.DOWN);
      source.reconcile().reaches("SourceUnavailable");
      assertThat(space.kiln("rollback", "app", "--to", "1").ok())
          .contains(
              "/a (data.value)", "The live data of Secret/" + space.name() + "/derived is kept")
          .doesNotContainIgnoringCase("password");
      assertThat(source.condition("Stalled")).startsWith("True RolledBack");
      assertThat(List.of(value("a"), secret("derived"), secret("literal")))
          .containsExactly("good", "SECOND-PASSWORD", "literal-good");

      git.mood(GitServer.Mood.UP);
      git.commit(Map.of("README.md", "Unrelated", "other/main.k", "a = 1"));
      rotate("third-password");
      source.reconcile().reaches("RolledBack");
      space.configMap("a").delete();
      space.configMap("a").awaitAt("/data/value", "good");

      git.commit("main.k", withSecrets("fixed"));
      assertThat(source.reconcile().ready().status().release()).isEqualTo(4);
      assertThat(source.get().at("/metadata/annotations").has(Names.ROLLBACK_TO)).isFalse();
      assertThat(List.of(value("a"), secret("derived"))).containsExactly("fixed", "THIRD-PASSWORD");
    }
  }

  @Test
  void aReleaseThatFailsInTheMiddleGoesBackAndOneWithNoGoodOneBeforeItHolds() {
    String failing =
        items(configMap("a", "bad"), migration("migrate", 1), configMap("late", "bad", wave(2)));
    Thing job = space.thing("batch/v1", "Job", "migrate");
    Kcl source =
        space.inline(
            "app", items(deployment("web", "app:1")), "onFailure: Rollback", "timeout: 1ms");
    assertThat(source.reaches("Unhealthy")).contains("no good release");
    source.program(items(configMap("a", "good"))).spec("timeout: 1h").ready();

    source.program(failing);
    await(() -> job.status(WavesIT.FAILED));
    assertThat(source.reaches("RolledBack"))
        .contains("from release 3 to release 2", "BackoffLimitExceeded");
    assertThat(value("a")).isEqualTo("good");
    assertThat(source.inventory()).containsExactly("ConfigMap/a");
    assertThat(source.status().history())
        .map(row -> row.release() + " " + row.reason())
        .containsExactly("3 RolledBack", "2 Succeeded", "1 Unhealthy");

    space.kiln("rollback", "app", "--end").ok();
    await(() -> job.status(WavesIT.COMPLETE));
    assertThat(source.ready().status().release()).isEqualTo(4);
  }

  @Test
  void aReleaseStaysGoodWhenARollbackMovesOnToALaterOne() {
    Kcl source = space.inline("app", items(configMap("a", "first"))).ready();
    source.program(items(configMap("a", "second"))).ready();
    source.program(items(configMap("a", "third"))).ready();
    source.annotate(Names.ROLLBACK_TO, "1").reaches("RolledBack");
    source.annotate(Names.ROLLBACK_TO, "2");
    await(() -> assertThat(source.reaches("RolledBack")).contains("to release 2"));

    assertThat(space.kiln("rollback", "app", "--to", "3").failed(1))
        .contains("`kiln rollback app --end`");
    space.kiln("rollback", "app").ok();
    assertThat(value("a")).isEqualTo("first");
  }

  @Test
  void aRollbackSurvivesItsParentWaitsForNoApprovalAndHoldsItsDeletions() {
    Function<String, String> root =
        label ->
            items(
                object(
                    "kiln.dev/v1alpha1",
                    "KclSource",
                    "app",
                    "metadata.labels.note = '" + label + "'",
                    "spec = {source.configMap.name = 'program', approval = 'Manual', maxPrune = 0}"));
    space.create("{apiVersion: v1, kind: ConfigMap, metadata: {name: program}}");
    Consumer<String> publish =
        text ->
            space
                .configMap("program")
                .patch("test", "", Json.object().set("data", Json.object().put("main.k", text)));
    publish.accept(items(configMap("a", "good")));
    Kcl parent = space.inline("root", root.apply("one")).ready();
    Kcl source = space.kcl("app");
    source.reaches("AwaitingApproval");
    source.approve().ready();
    publish.accept(items(configMap("a", "bad"), configMap("extra", "bad")));
    source.reaches("AwaitingApproval");
    source.approve().ready();

    space.kubectl("annotate", "kcl/app", Names.ROLLBACK_TO + "=1");
    source.reaches("PruneHeld");
    assertThat(List.of(value("a"), value("extra"))).containsExactly("good", "bad");
    // The plan is out of view while the parent applies a revision.
    String plan = source.status().plan().id();
    parent.program(root.apply("two")).ready();
    source.annotate(Names.APPROVED, plan).reaches("RolledBack");
    assertThat(space.configMap("extra").exists()).isFalse();
    assertThat(space.kiln("get", "root").ok()).contains(source.key() + " is not Ready: RolledBack");
  }

  @Test
  void aRolledBackSourceDoesNotHoldUpTheDeletionsOfItsRepository() {
    try (var git = new GitServer()) {
      git.commit(Map.of("left/main.k", configMaps("l"), "right/main.k", configMaps("r", "x")));
      Kcl left = space.git("left", git, "path: left").ready();
      Kcl right = space.git("right", git, "path: right").ready();
      git.commit("left/main.k", configMaps("l", "new"));
      left.reconcile().ready().annotate(Names.ROLLBACK_TO, "1").reaches("RolledBack");
      git.commit("right/main.k", configMaps("r"));
      right.reconcile().ready();
      assertThat(space.configMaps()).containsOnlyKeys("l", "r");
      left.assertReason("RolledBack");
    }
  }

  @Test
  void anAlteredReleaseIsNeverAppliedAndAReaderWithoutItsSecretsSeesNoDiff() throws IOException {
    Kcl source = space.inline("app", items(configMap("a", "first"))).ready();
    source
        .program(items(configMap("a", "second")))
        .ready()
        .program(items(configMap("a", "third")))
        .ready();
    Function<Integer, Thing> stored =
        number -> space.thing("v1", "Secret", "kiln-" + source.uid() + "-release-" + number);
    stored.apply(1).patch("test", "data: {release: '" + stored.apply(2).at("/data/release") + "'}");
    assertThat(space.kiln("rollback", "app", "--to", "1").failed(1))
        .contains("ApplyFailed", "release 1 has been altered");
    assertThat(value("a")).isEqualTo("third");

    space.kubectl("create", "serviceaccount", "on-call");
    space.kubectl(
        "create",
        "rolebinding",
        "on-call",
        "--clusterrole=kiln-edit",
        "--serviceaccount=" + space.name() + ":on-call");
    Path kubeconfig =
        Files.copy(
            Path.of(space.cluster().adminConfig()),
            space.cluster().folder().resolve(space.name() + ".kubeconfig"));
    String config = "--kubeconfig=" + kubeconfig;
    space
        .cluster()
        .kubectl(
            "",
            "config",
            "set-credentials",
            "on-call",
            "--token=" + space.kubectl("create", "token", "on-call").strip(),
            config);
    space.cluster().kubectl("", "config", "set-context", "--current", "--user=on-call", config);
    await(() ->
        Shell.kiln(space.cluster().folder(), "history", "app", "-n", space.name(), config).ok());
    Shell.Ended rollback =
        Shell.kiln(space.cluster().folder(), "rollback", "app", "-n", space.name(), config);
    assertThat(rollback.ok()).doesNotContain("second");
    assertThat(rollback.err()).contains("no diff");
    assertThat(value("a")).isEqualTo("second");
  }
}
