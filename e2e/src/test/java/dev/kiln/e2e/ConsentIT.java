package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Consent is for what a person saw, and Kiln assumes none. */
class ConsentIT {
  private final Space space = Shared.space();

  private static String secret(String user) {
    return items(object("v1", "Secret", "db", "stringData.user = '" + user + "'"));
  }

  private void makeSecretByHand() {
    space.kubectl("create", "secret", "generic", "db", "--from-literal=password=p");
  }

  private void assertPasswordKept() {
    assertThat(space.thing("v1", "Secret", "db").at("/data/password")).isNotEmpty();
  }

  @Test
  void theApprovalOfACreationIsNoneOfAnAdoption() {
    Kcl source = space.inline("app", secret("a"), "approval: Manual");
    source.reaches("AwaitingApproval");
    String reviewed = source.status().plan().id();
    makeSecretByHand();

    source.annotate(Names.APPROVED, reviewed);
    assertThat(source.reconcile().reaches("AwaitingApproval")).contains("would lose data.password");
    assertPasswordKept();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Report", "Ignore", "Correct"})
  void anObjectInThePlaceOfKilnsIsNotKilns(String drift) {
    Kcl source = space.inline("app", secret("a"), "drift: " + drift).ready();
    source.spec("suspend: true");
    await(() -> assertThat(source.condition("Suspended")).isNotEmpty());
    space.kubectl("delete", "secret/db");
    makeSecretByHand();

    source
        .spec("suspend: false")
        .reaches(drift.equals("Correct") ? "AwaitingApproval" : "Succeeded");
    assertThat(source.program(secret("b")).reaches("AwaitingApproval"))
        .contains("would lose data.password");
    assertPasswordKept();
    source.approve().ready();
  }

  @ParameterizedTest
  @ValueSource(strings = {"kiln.dev/prune: disabled", "kiln.dev/apply: paused"})
  void anOwnerOfAnyKindIsHeldForADependentOfAnyKind(String annotation) {
    Kcl source =
        space.deployAsAdmin(
            configMap("a", "one"),
            object("rbac.authorization.k8s.io/v1", "ClusterRole", "$ns", "rules = []"));
    String uid = space.thing("rbac.authorization.k8s.io/v1", "ClusterRole", "$ns").uid();
    space.create(
        "{apiVersion: v1, kind: ServiceAccount, metadata: {name: kept, annotations: {%s}, ownerReferences: [{apiVersion: rbac.authorization.k8s.io/v1, kind: ClusterRole, name: $ns, uid: %s}]}}"
            .formatted(annotation, uid));

    assertThat(source.program(items(configMap("a", "one"))).reaches("PruneHeld"))
        .contains("ServiceAccount/" + space.name() + "/kept");
  }

  @Test
  void aJobWhoseEndWasNotSeenReleasesNoDeletion() {
    try (var operator =
        new Operator(space.cluster(), "--shard=" + space.name(), "--leader-elect=false")) {
      Kcl source = space.inline("app", configMaps("old"), "wait: true", "shard: $ns").ready();
      source.program(
          items(
              object(
                  "batch/v1",
                  "Job",
                  "migrate",
                  "spec = {ttlSecondsAfterFinished = 0, template.spec = {restartPolicy = 'Never', containers = [{name = 'a', image = 'a'}]}}")));
      await(() -> assertThat(source.status().plan()).isNotNull());
      operator.kill();
      space.kubectl("delete", "job/migrate");

      operator.start();
      assertThat(source.reaches("PruneHeld")).contains("before Kiln saw how it ended");
      assertThat(space.configMaps()).containsOnlyKeys("old");
      source.approve().ready();
      assertThat(space.configMaps()).isEmpty();
    }
  }

  @Test
  void anObjectThatMovesToANewSuspendedSourceStays() {
    String child =
        "spec = {suspend = %s, source.inline = '" + configMaps("moved").replace("\n", "\\n") + "'}";
    Kcl root =
        space.deployAsAdmin(
            object("kiln.dev/v1alpha1", "KclSource", "old", child.formatted("False")));
    Kcl old = space.kcl("old").ready();
    String uid = space.configMap("moved").uid();

    root.program(items(object("kiln.dev/v1alpha1", "KclSource", "new", child.formatted("True"))))
        .ready();
    old.awaitGone();
    assertThat(space.configMap("moved").uid()).isEqualTo(uid);
  }
}
