package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who owns an object: conflicts, moves between sources, and adoption. */
class OwningIT {

  private final Space space = Shared.space();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSecondSourceWaitsForAnOwnedObjectAndTakesItOverWhenTheOwnerLetsGo(boolean byDeletion) {
    Kcl owner = space.inline("owner", configMaps("own", "shared")).ready();
    JsonNode before = space.configMap("shared").get();
    Kcl second = space.inline("second", items(configMap("shared", "two")));
    assertThat(second.reaches("OwnershipConflict")).contains(owner.key());
    assertThat(space.configMap("shared").get()).isEqualTo(before);

    if (byDeletion) {
      owner.delete();
    } else {
      owner.program(configMaps("own"));
    }
    second.ready();
    assertThat(space.configMap("shared").uid()).isEqualTo(before.at("/metadata/uid").asText());
    assertThat(space.configMap("shared").at("/data/value")).isEqualTo("two");
  }

  @Test
  void aSourceThatWaitsForAnObjectDoesNotDeleteItWhenItGoes() {
    space.inline("owner", configMaps("shared")).ready();
    Kcl second = space.inline("second", configMaps("shared"));
    second.reaches("OwnershipConflict");
    second.delete();
    second.awaitGone();
    assertThat(space.writes()).containsExactly("patch shared");
  }

  @ParameterizedTest
  @ValueSource(strings = {"left", "right"})
  void oneCommitMovesObjectsBothWaysWhicheverSourceSeesItFirst(String first) {
    try (var git = new GitServer()) {
      git.commit(
          Map.of("left/main.k", configMaps("l", "x", "z"), "right/main.k", configMaps("r", "y")));
      Map<String, Kcl> sources =
          Map.of(
              "left",
              space.git("left", git, "path: left").ready(),
              "right",
              space.git("right", git, "path: right").ready());
      Map<String, String> uids = space.configMaps();
      git.commit(
          Map.of("left/main.k", configMaps("l", "y"), "right/main.k", configMaps("r", "x", "z")));
      sources.get(first).reconcile();
      await(() ->
          assertThat(sources.get("left").inventory())
              .containsExactly("ConfigMap/l", "ConfigMap/y"));
      await(() ->
          assertThat(sources.get("right").inventory())
              .containsExactly("ConfigMap/r", "ConfigMap/x", "ConfigMap/z"));
      sources.values().forEach(Kcl::ready);
      assertThat(space.configMaps()).isEqualTo(uids);
    }
  }

  @Test
  void deletionsAreHeldWhileTheSourceThatTheyMayHaveMovedToIsBroken() {
    try (var git = new GitServer()) {
      git.commit(Map.of("left/main.k", configMaps("l", "x"), "right/main.k", configMaps("r")));
      Kcl left = space.git("left", git, "path: left").ready();
      Kcl right = space.git("right", git, "path: right").ready();
      String uid = space.configMap("x").uid();
      git.commit(
          Map.of("left/main.k", configMaps("l"), "right/main.k", configMaps("r", "x") + "typo ="));
      assertThat(left.reconcile().reaches("PruneHeld")).contains(right.key());
      git.commit("right/main.k", configMaps("r", "x"));
      right.reconcile().ready();
      left.ready();
      assertThat(space.configMap("x").uid()).isEqualTo(uid);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void deletionsAreHeldForABrokenSourceThatIsOutOfStepOrHasNeverApplied(boolean applied) {
    try (var git = new GitServer()) {
      git.commit("left/main.k", configMaps("l", "x"));
      Kcl left = space.git("left", git, "path: left", "interval: 1h").ready();
      String uid = space.configMap("x").uid();
      git.commit("right/main.k", applied ? configMaps("r") : "typo =");
      Kcl right = space.git("right", git, "path: right", "interval: 1h");
      right.reconcile().reaches(applied ? "Succeeded" : "CompileError");
      assertThat(left.status().history()).hasSize(1);
      git.commit(
          Map.of("left/main.k", configMaps("l"), "right/main.k", configMaps("r", "x") + "typo ="));
      assertThat(left.reconcile().reaches("PruneHeld")).contains(right.key());
      assertThat(space.configMap("x").uid()).isEqualTo(uid);
    }
  }

  @Test
  void anObjectMadeWithKubectlIsAdoptedOnceApprovedAndLosesWhatTheProgramLacks() {
    space
        .cluster()
        .kubectl(
            space
                .yaml(
                    "{apiVersion: v1, kind: ConfigMap, metadata: {name: a, labels: {old: label}}, data: {value: one, extra: old}}")
                .toString(),
            "apply",
            "-n",
            space.name(),
            "-f",
            "-");
    String uid = space.configMap("a").uid();
    Kcl source = space.inline("app", configMaps("a"));
    assertThat(source.reaches("AwaitingApproval"))
        .contains("data.extra", "metadata.labels.old")
        .doesNotContain("last-applied");
    source.approve().ready();
    assertThat(space.configMap("a").uid()).isEqualTo(uid);
    assertThat(space.configMap("a").get().toString())
        .contains("\"value\":\"one\"")
        .doesNotContain("extra", "\"old\"", "last-applied");
  }

  @Test
  void thePlanOfAnAdoptionListsWhatGoesAndNotTheServersDefaults() {
    String manifest =
        """
        {apiVersion: apps/v1, kind: Deployment, metadata: {name: web}, spec: {
          minReadySeconds: 5, selector: {matchLabels: {app: web}},
          template: {metadata: {labels: {app: web}}, spec: {containers: [{name: app, image: 'app:1'}]}}}}
        """;
    space
        .cluster()
        .kubectl(space.yaml(manifest).toString(), "apply", "-n", space.name(), "-f", "-");
    Kcl source = space.inline("app", items(deployment("web", "app:1")), "approval: Manual");
    source.reaches("AwaitingApproval");
    assertThat(source.status().plan().changes().getFirst().fields())
        .filteredOn(field -> field.startsWith("spec"))
        .containsExactly("spec.minReadySeconds");
    assertThat(space.writes()).isEmpty();
    source.approve().ready();
    assertThat(space.deployment("web").at("/spec/minReadySeconds")).isEmpty();
  }
}
