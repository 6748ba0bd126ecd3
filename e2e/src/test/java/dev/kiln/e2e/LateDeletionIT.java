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

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.manifest.Json;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Deletions wait for what replaces an object, and for what needs it. */
class LateDeletionIT {
  private static final String ENABLED = annotation(Names.PRUNE, "enabled");

  private final Space space = Shared.space();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRenamedDeploymentGoesOnceTheNewOneIsHealthyOrOnApproval(boolean approved) {
    Kcl source =
        space.inline("app", items(deployment("old", "app:1")), "wait: true", "timeout: 1h");
    await(() -> space.deployment("old").status(WaitingIT.ROLLED_OUT));
    source.ready().program(items(deployment("new", "app:1")));

    await(() ->
        assertThat(source.assertReason("Progressing"))
            .contains("Waiting for Deployment", "/old now, run `kiln approve`"));
    assertThat(space.deployment("old").exists()).isTrue();
    if (approved) {
      source.approve();
    } else {
      space.deployment("new").status(WaitingIT.ROLLED_OUT);
    }
    space.deployment("old").awaitGone();
    assertThat(source.reconcile().reaches(approved ? "Progressing" : "Succeeded"))
        .doesNotContain("approve");
  }

  @Test
  void anOldObjectThatIsInTheWayIsNamedAndGoesOnApproval() {
    UnaryOperator<String> service =
        name ->
            items(
                object(
                    "v1",
                    "Service",
                    name,
                    "spec = {\"type\" = \"NodePort\", ports = [{port = 80, nodePort = 30080}]}"));
    Kcl source = space.inline("app", service.apply("old")).ready();

    assertThat(source.program(service.apply("new")).reaches("ApplyFailed"))
        .contains("already allocated", "/old now, run `kiln approve`");
    source.approve().ready();

    assertThat(source.inventory()).containsExactly("Service/new");
  }

  @ParameterizedTest
  @CsvSource({"false, 1h", "true, 1h", "false, 3s"})
  void aControllerOutlivesTheCustomResourcesOfItsSourceOrTheTimeout(
      boolean deletingSource, String timeout) {
    Kcl source =
        space.deployAsAdmin(
            widgetCrd("Namespaced"), widget("v1", "w"), deployment("controller", "app:1"));
    Thing widget = space.thing(space.name() + ".example.com/v1", "Widget", "w");
    widget.patch("controller", "metadata: {finalizers: [example.com/cleanup]}");
    source.spec("timeout: " + timeout).ready();

    if (deletingSource) {
      source.delete();
    } else {
      source.program(items(widgetCrd("Namespaced")));
    }
    if (timeout.equals("1h")) {
      await(() -> assertThat(source.assertReason("Progressing")).contains("/w to end"));
      assertThat(space.deployment("controller").exists()).isTrue();
      widget.patch("controller", "metadata: {finalizers: null}");
    }
    space.deployment("controller").awaitGone();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDeletionThatWouldTakeAClaimAlongIsHeldOrLeftAndNamesIt(boolean deletingSource) {
    Kcl source = space.deployAsAdmin(widgetCrd("Namespaced"), widget("v1", "db"));
    Thing database = space.thing(space.name() + ".example.com/v1", "Widget", "db");
    String owned =
        "metadata: {name: %s, ownerReferences: [{apiVersion: %s, kind: %s, name: %s, uid: %s}]}";
    ObjectNode between =
        space.create(
            "{apiVersion: v1, kind: ServiceAccount, "
                + owned.formatted("between", "$ns.example.com/v1", "Widget", "db", database.uid())
                + "}");
    space.create(
        "{apiVersion: v1, kind: PersistentVolumeClaim, spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}, "
            + owned.formatted(
                "data", "v1", "ServiceAccount", "between", Json.metadata(between, "uid"))
            + "}");
    String along = "take PersistentVolumeClaim/" + space.name() + "/data along";

    if (deletingSource) {
      source.delete();
      source.awaitGone();
      assertThat(space.events())
          .anyMatch(event -> event.startsWith("Released") && event.contains(along));
      assertThat(database.owner()).isEmpty();
    } else {
      assertThat(
              source
                  .program(items(widgetCrd("Namespaced"), widget("v1", "renamed")))
                  .reaches("PruneHeld"))
          .contains(along);
      assertThat(database.exists()).isTrue();
      source.approve().ready();
      database.awaitGone();
    }
  }

  @Test
  void aNamespaceThatOptsInIsHeldWhileItHasAnotherSourcesObject() {
    Kcl source =
        space.deployAsAdmin(
            object("v1", "Namespace", "$ns-shared", ENABLED), configMap("a", "one"));
    space
        .inline(
            "guest",
            configMaps("theirs"),
            "serviceAccountName: powerful",
            "targetNamespace: $ns-shared")
        .ready();
    assertThat(source.program(configMaps("a")).reaches("PruneHeld"))
        .contains("-shared/theirs along");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          kustomize.toolkit.fluxcd.io/prune | disabled
          helm.sh/resource-policy           | keep
          argocd.argoproj.io/sync-options   | Validate=false, Prune=false
          argocd.argoproj.io/sync-options   | Delete=false
          """)
  void anotherToolsAnnotationKeepsAnObjectFromTheProgramOrByHand(String name, String value) {
    Kcl source =
        space.deploy(
            configMap("rendered", "one", annotation(name, value)), configMap("by-hand", "one"));
    space.kubectl("annotate", "configmap/by-hand", name + "=" + value);
    source.reconcile().ready().program(configMaps("other")).ready();
    assertThat(space.configMaps()).containsOnlyKeys("rendered", "by-hand", "other");
  }

  @Test
  void aSourceThatDoesNotPruneDeletesNothingWhenItGoes() {
    Kcl source =
        space.inline("app", configMaps("a"), "prune: false", "deletionPolicy: Delete").ready();
    source.delete();
    source.awaitGone();
    assertThat(space.configMap("a").owner()).isEmpty();
  }
}
