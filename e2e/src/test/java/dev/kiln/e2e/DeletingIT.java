package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Await.holds;
import static dev.kiln.e2e.rig.Programs.annotation;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.numbered;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.widget;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pruning, its brakes, and the deletion of a KclSource. */
class DeletingIT {
  private static final String CLAIM =
      "spec = {accessModes = [\"ReadWriteOnce\"], resources.requests.storage = \"1Gi\"}";

  private final Space space = Shared.space();

  @Test
  void anEmptyRenderIsHeldAndAnApprovalIsGoodOnce() {
    Kcl source = space.inline("app", configMaps("a")).ready();
    assertThat(source.program("items = []").reaches("PruneHeld")).contains("renders nothing");
    assertThat(source.status().plan().changes())
        .containsExactly(
            new KclSourceStatus.Change("Delete", "ConfigMap/" + space.name() + "/a", List.of()));
    source.annotate(Names.APPROVED, "another-plan");
    holds(() -> assertThat(space.configMaps()).containsOnlyKeys("a"));
    source.approve().ready();
    assertThat(space.configMaps()).isEmpty();
    assertThat(source.status().plan()).isNull();

    source.program(configMaps("a")).ready().program("items = []").reaches("PruneHeld");
    holds(() -> assertThat(space.configMaps()).containsOnlyKeys("a"));
  }

  @ParameterizedTest
  @CsvSource({"approval: Manual, AwaitingApproval", "maxPrune: 0, PruneHeld"})
  void anApprovalDoesNotCoverAnObjectThatIsUnpausedLater(String setting, String reason) {
    Kcl source = space.inline("app", configMaps("a", "b", "c")).ready().spec(setting).ready();
    space.kubectl("annotate", "configmap/c", Names.APPLY + "=paused");
    source.program(configMaps("a")).reaches(reason);
    source.approve().ready();
    space.kubectl("annotate", "configmap/c", Names.APPLY + "-");
    source.reconcile().reaches(reason);
    assertThat(space.configMaps()).containsOnlyKeys("a", "c");
    source.approve().ready();
    assertThat(space.configMaps()).containsOnlyKeys("a");
  }

  @Test
  void anApprovedNamespaceThatIsDeletedComesBackWithoutAnotherApproval() {
    String program =
        items(
            object("v1", "Namespace", "$ns-app"),
            configMap("a", "one", "metadata.namespace = \"$ns-app\""));
    Kcl source = space.inline("app", program, space.powerfulAccount(), "approval: Manual");
    source.reaches("AwaitingApproval");
    source.approve().ready();
    var inside = new Thing(space, "/api/v1/namespaces/" + space.name() + "-app/configmaps/a");
    String uid = inside.uid();
    space.thing("v1", "Namespace", "$ns-app").delete();
    await(() -> assertThat(inside.uid()).isNotEqualTo(uid));
    source.ready();
  }

  @Test
  void tooManyDeletionsAreHeldWhileTheRestIsApplied() {
    Kcl source = space.inline("app", numbered("old", 10)).ready();
    source.program(numbered("new", 10)).reaches("PruneHeld");
    String plan = source.status().plan().id();
    // The ten new objects must not make the ten deletions look like half.
    source.reconcile().reaches("PruneHeld");
    assertThat(space.configMaps()).hasSize(20);
    assertThat(source.status().plan().id()).isEqualTo(plan);

    source.program(numbered("new", 11)).annotate(Names.APPROVED, plan).reaches("PruneHeld");
    holds(() -> assertThat(space.configMaps()).hasSize(21));
    source.approve().ready();
    assertThat(space.configMaps()).hasSize(11);
  }

  @Test
  void theObjectsOfANestedSourceCountAgainstMaxPrune() {
    String spec = "spec.source.inline = r'''%s'''".formatted(numbered("c", 12).strip());
    String version = "kiln.dev/v1alpha1";
    Kcl parent =
        space
            .inline(
                "parent", items(object(version, "KclSource", "old", spec)), space.powerfulAccount())
            .ready();
    space.kcl("old").ready();
    Map<String, String> uids = space.configMaps();
    assertThat(
            parent.program(items(object(version, "KclSource", "new", spec))).reaches("PruneHeld"))
        .contains("1 object and 12 of nested sources");
    space.kcl("new").reaches("OwnershipConflict");
    parent.approve().ready();
    space.kcl("new").ready();
    assertThat(space.configMaps()).hasSize(12).isEqualTo(uids);
  }

  @Test
  void namespacesCrdsAndClaimsAreReleasedUnlessTheyOptIn() {
    String enabled = annotation(Names.PRUNE, "enabled");
    Kcl source =
        space.deployAsAdmin(
            configMap("a", "one"),
            configMap("kept", "one", annotation(Names.PRUNE, "disabled")),
            widgetCrd("Namespaced"),
            object("v1", "Namespace", "$ns-kept"),
            object("v1", "Namespace", "$ns-doomed", enabled),
            object("v1", "PersistentVolumeClaim", "kept", CLAIM),
            object("v1", "PersistentVolumeClaim", "doomed", CLAIM, enabled));
    assertThat(source.program(configMaps("a")).ready().inventory()).containsExactly("ConfigMap/a");

    for (Thing kept :
        List.of(
            space.configMap("kept"),
            space.thing("v1", "Namespace", "$ns-kept"),
            space.thing("v1", "PersistentVolumeClaim", "kept"),
            space.thing(
                "apiextensions.k8s.io/v1",
                "CustomResourceDefinition",
                "widgets.$ns.example.com"))) {
      assertThat(kept.at("/metadata/deletionTimestamp")).isEmpty();
      assertThat(kept.owner()).isEmpty();
    }
    assertThat(
            space.thing("v1", "PersistentVolumeClaim", "doomed").at("/metadata/deletionTimestamp"))
        .isNotEmpty();
    space.thing("v1", "Namespace", "$ns-doomed").awaitGone();
    assertThat(space.events()).filteredOn(event -> event.startsWith("Released")).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource({"if-absent, false", "paused, false", "paused, true"})
  void anObjectThatIsLeftAloneStillGetsTheProgramsProtection(String mode, boolean byHand) {
    String enabled = annotation(Names.PRUNE, "enabled");
    Kcl source =
        space.deploy(
            configMap("a", "one"), object("v1", "PersistentVolumeClaim", "data", CLAIM, enabled));
    if (byHand) {
      space.kubectl("annotate", "configmap/a", "pvc/data", Names.APPLY + "=" + mode);
    }
    String alone = byHand ? "" : annotation(Names.APPLY, mode);
    source
        .program(
            items(
                object(
                    "v1",
                    "ConfigMap",
                    "a",
                    "data.value = \"two\"",
                    alone,
                    annotation(Names.PRUNE, "disabled")),
                object("v1", "PersistentVolumeClaim", "data", CLAIM, alone)))
        .ready();
    source.program(configMaps("other")).ready();
    space.kubectl("annotate", "configmap/a", "pvc/data", Names.APPLY + "-");
    source.delete();
    source.awaitGone();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("one");
    assertThat(space.thing("v1", "PersistentVolumeClaim", "data").at("/metadata/deletionTimestamp"))
        .isEmpty();
  }

  @Test
  void protectionByHandOutlastsAProgramThatOptsIn() {
    String enabled = annotation(Names.PRUNE, "enabled");
    Kcl source = space.deploy(configMap("a", "one", enabled));
    space.kubectl("annotate", "--overwrite", "configmap/a", Names.PRUNE + "=disabled");
    source.reconcile().ready();
    source.program(items(configMap("a", "two", enabled))).ready();
    source.program(configMaps("other")).ready();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void aNamespaceOrCrdIsNotDeletedWithAnObjectThatIsToStay(boolean pruned) {
    String enabled = annotation(Names.PRUNE, "enabled");
    String disabled = annotation(Names.PRUNE, "disabled");
    Kcl source =
        space.deployAsAdmin(
            object("v1", "Namespace", "$ns-full", enabled),
            configMap("kept", "one", "metadata.namespace = \"$ns-full\"", disabled),
            object("v1", "Namespace", "$ns-doomed", enabled),
            configMap("lost", "one", "metadata.namespace = \"$ns-doomed\""),
            widgetCrd("Namespaced", enabled),
            widget("v1", "w", disabled));
    if (pruned) {
      source.program(configMaps("a")).ready();
    } else {
      source.delete();
      source.awaitGone();
    }
    for (Thing kept :
        List.of(
            space.thing("v1", "Namespace", "$ns-full"),
            space.thing(
                "apiextensions.k8s.io/v1",
                "CustomResourceDefinition",
                "widgets.$ns.example.com"))) {
      assertThat(kept.at("/metadata/deletionTimestamp")).isEmpty();
      assertThat(kept.owner()).isEmpty();
    }
    space.thing("v1", "Namespace", "$ns-doomed").awaitGone();
    assertThat(space.events()).anyMatch(event -> event.contains("-full/kept along"));
  }

  @Test
  void aNewVersionAMisplacedNamespaceAndCopiedLabelsDeleteNothing() {
    String account = space.powerfulAccount();
    space.inline("crd", items(widgetCrd("Cluster")), account).ready();
    String role = "rbac.authorization.k8s.io/v1";
    Kcl source =
        space
            .inline(
                "app",
                items(configMap("a", "one"), widget("v1", "w"), object(role, "ClusterRole", "$ns")),
                account)
            .ready();
    List<Thing> things =
        List.of(
            space.thing(space.name() + ".example.com/v1", "Widget", "w"),
            space.thing(role, "ClusterRole", "$ns"));
    List<String> uids = things.stream().map(Thing::uid).toList();
    ObjectNode copy = space.configMap("a").get();
    copy.withObject("/metadata").put("name", "copy").remove(List.of("uid", "resourceVersion"));
    space.create(copy);

    String elsewhere = "metadata.namespace = \"elsewhere\"";
    source
        .program(
            items(
                configMap("a", "one"),
                widget("v2", "w", elsewhere),
                object(role, "ClusterRole", "$ns", elsewhere)))
        .ready();
    assertThat(things).map(Thing::uid).isEqualTo(uids);
    source.delete();
    source.awaitGone();
    assertThat(space.configMaps()).containsOnlyKeys("copy");
  }

  @Test
  void aRefusedDeletionStaysInTheInventoryAndIsTriedAgain() {
    Kcl source =
        space
            .inline("app", configMaps("a", "b"), space.limitedAccount("get, create, patch"))
            .ready();
    assertThat(source.program(configMaps("a")).reaches("PruneFailed"))
        .contains("/b", "cannot delete");
    assertThat(source.inventory()).containsExactly("ConfigMap/a", "ConfigMap/b");
    space
        .thing("rbac.authorization.k8s.io/v1", "Role", "limited")
        .patch("test", "rules: [{apiGroups: [''], resources: [configmaps], verbs: ['*']}]");
    assertThat(source.ready().inventory()).containsExactly("ConfigMap/a");
    assertThat(space.configMaps()).containsOnlyKeys("a");
  }

  @Test
  void withoutPruningWhatIsDroppedIsReleased() {
    Kcl source =
        space
            .inline("app", configMaps("a", "b"), "prune: false")
            .ready()
            .program(configMaps("a"))
            .ready();
    assertThat(source.inventory()).containsExactly("ConfigMap/a");
    assertThat(space.configMap("b").owner()).isEmpty();
  }

  @Test
  void orphanedObjectsKeepTheirUidsUnderANewSource() {
    Kcl source = space.inline("old", configMaps("a", "b"), "deletionPolicy: Orphan").ready();
    Map<String, String> uids = space.configMaps();
    source.delete();
    source.awaitGone();
    Kcl heir = space.inline("new", configMaps("a", "b")).ready();
    assertThat(space.configMaps()).isEqualTo(uids);
    assertThat(space.configMap("a").owner()).isEqualTo(heir.key());
  }

  @ParameterizedTest
  @CsvSource({"v1, ServiceAccount", "rbac.authorization.k8s.io/v1, RoleBinding"})
  void aSourceWithoutItsRightsGoesAndReportsWhatItLeft(String apiVersion, String kind) {
    Kcl source = space.inline("app", configMaps("a"), space.limitedAccount("'*'")).ready();
    space.thing(apiVersion, kind, "limited").delete();
    await(() -> {
      space.configMap("a").patch("kubectl-edit", "data: {value: edited}");
      source.assertReason("Forbidden");
    });
    source.delete();
    source.awaitGone();
    assertThat(space.configMaps()).containsOnlyKeys("a");
    assertThat(space.events())
        .anyMatch(event ->
            event.startsWith("Orphaned") && event.contains("ConfigMap/" + space.name() + "/a"));
  }

  @Test
  void deletingANamespaceIsNeverStuckAndReportsWhatIsLeftOutsideIt() {
    Space outside = Shared.space();
    space.inline("plain", configMaps("a")).ready();
    space
        .inline(
            "wide", configMaps("b"), space.powerfulAccount(), "targetNamespace: " + outside.name())
        .ready();
    space.thing("v1", "ServiceAccount", "powerful").delete();
    Thing namespace = space.thing("v1", "Namespace", "$ns");
    namespace.delete();
    namespace.awaitGone();
    assertThat(outside.configMaps()).containsOnlyKeys("b");
    assertThat(
            space
                .cluster()
                .kubectl(
                    "",
                    "get",
                    "events",
                    "-n",
                    "default",
                    "--field-selector=involvedObject.name=" + space.name()))
        .contains("Orphaned", "ConfigMap/" + outside.name() + "/b");
  }

  @Test
  void deletingASuspendedSourceLeavesItsObjects() {
    Kcl source = space.inline("app", configMaps("a")).ready().spec("suspend: true");
    source.delete();
    source.awaitGone();
    assertThat(space.configMaps()).containsOnlyKeys("a");
  }

  @Test
  void deletingKilnsCrdDeletesNoObject() {
    try (var cluster = new ControlPlane("uninstall");
        var operator = new Operator(cluster)) {
      var own = new Space(cluster);
      own.inline("app", configMaps("a")).ready();
      own.kubectl("delete", "crd", "kclsources.kiln.dev");
      assertThat(own.configMaps()).containsOnlyKeys("a");
      assertThat(own.events()).anyMatch(event -> event.contains("CRD is being deleted"));
      await(() -> assertThat(operator.program().log()).contains("(404)"));
      assertThat(operator.program().log()).doesNotContain("apiVersion=", "java.lang");
    }
  }

  @Test
  void aForcedUninstallDeletesNoObjectAtTheNextInstall() {
    String crd = "crd/kclsources.kiln.dev";
    try (var cluster = new ControlPlane("forced");
        var operator = new Operator(cluster)) {
      var own = new Space(cluster);
      Kcl source = own.inline("app", configMaps("a")).ready();
      operator.program().terminate();
      own.kubectl("delete", crd, "--wait=false");
      await(() -> assertThat(source.at("/metadata/deletionTimestamp")).isNotEmpty());
      own.kubectl("patch", crd, "--type=merge", "-p", "{\"metadata\": {\"finalizers\": []}}");
      own.kubectl("create", "-f", Checkout.path("deploy/crd.yaml").toString());
      await(() -> assertThat(source.exists()).isTrue());
      operator.start();
      source.awaitGone();
      assertThat(own.configMaps()).containsOnlyKeys("a");
    }
  }

  @Test
  void aDeletionThatDoesNotCascadeLeavesTheObjects() {
    space.inline("app", configMaps("a")).ready();
    space.kubectl("delete", "kcl/app", "--cascade=orphan");
    assertThat(space.configMaps()).containsOnlyKeys("a");
    space.inline("next", configMaps("a")).ready();
  }

  @Test
  void aDroppedObjectThatIsUnpausedGoesThoughNoOtherHasItsKind() {
    Kcl source = space.deploy(configMap("a", "one"), object("v1", "ServiceAccount", "paused"));
    space.kubectl("annotate", "serviceaccount/paused", Names.APPLY + "=paused");
    source.program(configMaps("a")).ready();
    try (var _ = new Operator(space.cluster(), "--shard=" + space.name(), "--lease-duration=1m")) {
      source.patch("test", "metadata: {labels: {kiln.dev/shard: $ns}}");
      source.reconcile().ready();
      space.kubectl("annotate", "serviceaccount/paused", Names.APPLY + "-");
      space.thing("v1", "ServiceAccount", "paused").awaitGone();
    }
  }
}
