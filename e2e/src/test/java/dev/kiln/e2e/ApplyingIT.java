package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.annotation;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.widget;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The order of writes, what stops them, and their approval. */
class ApplyingIT {
  private static final String RBAC = "rbac.authorization.k8s.io/v1";

  private final Space space = Shared.space();

  @ParameterizedTest
  @CsvSource({
    "spec.replicas = -1, spec.replicas",
    "spec.replica = 1, .spec.replica",
    "spec.replicas = \"two\", .spec.replicas"
  })
  void oneInvalidObjectStopsItsStageAndIsPointedAt(String entry, String complaint) {
    Kcl source =
        space.inline(
            "app",
            items(
                configMap("a", "one"),
                object("v1", "ServiceAccount", "web"),
                deployment("web", "app:1", entry)));
    assertThat(source.reaches("ApplyFailed")).contains("main.k:4", complaint);
    assertThat(source.status().diagnostics().getFirst())
        .extracting("file", "line")
        .containsExactly("main.k", 4);
    assertThat(source.condition("Stalled")).startsWith("True");
    assertThat(space.writes()).isEmpty();
  }

  @Test
  void anInvalidCustomResourceStopsAllButItsCrd() {
    Kcl source =
        space.inline(
            "app",
            items(
                configMap("a", "one"),
                widget("v1", "w", "spec.size = \"big\""),
                widgetCrd("Namespaced")),
            space.powerfulAccount());
    assertThat(source.reaches("ApplyFailed")).contains("main.k:3", "spec.size");
    assertThat(space.configMaps()).isEmpty();
    source
        .program(
            items(
                configMap("a", "one"), widget("v1", "w", "spec.size = 1"), widgetCrd("Namespaced")))
        .ready();
  }

  @Test
  void aCrdAndANamespaceMayComeAfterWhatNeedsThem() {
    String inside = "metadata.namespace = \"$ns-new\"";
    Kcl source =
        space.deployAsAdmin(
            widget("v1", "w", inside),
            object(
                "v1",
                "Pod",
                "p",
                inside,
                "spec = {serviceAccountName = \"runner\", containers = [{name = \"a\", image = \"a\"}]}"),
            object("v1", "ServiceAccount", "runner", inside),
            widgetCrd("Namespaced"),
            object("v1", "Namespace", "$ns-new"));
    assertThat(source.status().objectCount()).isEqualTo(5);
    assertThat(space.events()).noneMatch(event -> event.startsWith("ApplyFailed"));
  }

  @Test
  void aFieldMayArriveInACrdAndInItsResourceAtOnce() {
    Kcl source = space.deployAsAdmin(widget("v1", "w", "spec.size = 1"), widgetCrd("Namespaced"));
    source
        .program(
            items(
                widget("v1", "w", "spec.weight = 1"),
                widgetCrd("Namespaced")
                    .replace("size = {", "weight = {\"type\" = \"integer\"}, size = {")))
        .ready();
  }

  @Test
  void aPlanTellsNewFromExistingAmongWhatCannotBeCheckedYet() {
    Kcl source =
        space.deployAsAdmin(
            widget("v1", "w", "spec.size = 1"),
            widget("v1", "r", "spec.size = 1"),
            widgetCrd("Namespaced"));
    source.spec("approval: Manual").ready();
    source
        .program(
            items(
                widget("v1", "w", "spec.weight = 1"),
                widget("v1", "r", "spec.weight = 1", annotation(Names.RECREATE, "enabled")),
                widget("v1", "new", "spec.weight = 1"),
                widgetCrd("Namespaced")
                    .replace("size = {", "weight = {\"type\" = \"integer\"}, size = {")))
        .reaches("AwaitingApproval");
    assertThat(source.status().plan().changes())
        .filteredOn(change -> change.object().startsWith("Widget"))
        .map(change -> change.action() + " " + change.object().replaceAll(".*/", ""))
        .containsExactlyInAnyOrder("Update w", "Recreate r", "Create new");
  }

  @Test
  void aBindingMayComeBeforeItsRoleForAnAccountThatCannotEscalate() {
    String account = space.limitedAccount("get");
    space
        .thing(RBAC, "Role", "limited")
        .patch(
            "test",
            "rules: [{apiGroups: [''], resources: [configmaps], verbs: [get]}, {apiGroups: [rbac.authorization.k8s.io], resources: ['*'], verbs: [get, create, patch]}]");
    space
        .inline(
            "app",
            items(
                object(
                    RBAC,
                    "RoleBinding",
                    "reader",
                    "roleRef = {apiGroup = \"rbac.authorization.k8s.io\", kind = \"Role\", name = \"reader\"}, subjects = [{kind = \"ServiceAccount\", name = \"app\"}]"),
                object(
                    RBAC,
                    "Role",
                    "reader",
                    "rules = [{apiGroups = [\"\"], resources = [\"configmaps\"], verbs = [\"get\"]}]")),
            account)
        .ready();
    assertThat(space.writes()).hasSize(2);
  }

  @Test
  void aKeyDroppedFromStringDataDisappears() {
    Kcl source =
        space.deploy(
            object("v1", "Secret", "s", "stringData = {kept = \"first\", dropped = \"second\"}"));
    source.program(items(object("v1", "Secret", "s", "stringData = {kept = \"first\"}"))).ready();
    assertThat(space.thing("v1", "Secret", "s").get().path("data"))
        .isEqualTo(space.yaml("kept: Zmlyc3Q="));
  }

  @Test
  void aManualPlanWaitsWhileDriftIsCorrectedTowardsTheApprovedRevision() {
    Kcl source = space.inline("app", configMaps("a", "b"), "approval: Manual");
    source.reaches("AwaitingApproval");
    assertThat(space.writes()).isEmpty();
    source.approve().ready();

    source.program(items(configMap("a", "two"), configMap("c", "one"))).reaches("AwaitingApproval");
    KclSourceStatus.Plan plan = source.status().plan();
    assertThat(plan.changes())
        .map(change ->
            change.action() + " " + change.object().replaceAll(".*/", "") + " " + change.fields())
        .containsExactly("Delete b []", "Update a [data.value]", "Create c []");
    space.configMap("a").patch("kubectl-edit", "data: {value: edited}");
    space.configMap("a").awaitAt("/data/value", "one");
    space.configMap("b").delete();
    space.configMap("b").awaitAt("/data/value", "one");
    await(() -> assertThat(source.status().plan()).isEqualTo(plan));
    source.annotate(Names.APPROVED, plan.id()).ready();
    assertThat(space.configMaps()).containsOnlyKeys("a", "c");
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
  }
}
