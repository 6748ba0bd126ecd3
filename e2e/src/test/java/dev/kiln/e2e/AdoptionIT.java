package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.annotation;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.manifest.Json;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What becomes of an object that was there before its source. */
class AdoptionIT {
  private static final String ADOPT = annotation(Names.ADOPT, "enabled");
  private static final String MAP =
      "{apiVersion: v1, kind: ConfigMap, metadata: {name: a%s}, data: {value: old%s}}";

  private final Space space = Shared.space();

  private void create(String manager, String yaml, boolean serverSide) {
    space
        .cluster()
        .kubectl(
            space.yaml(yaml).toString(),
            serverSide ? "apply" : "create",
            serverSide ? "--server-side" : "--save-config",
            "--field-manager=" + manager,
            "-n",
            space.name(),
            "-f",
            "-");
  }

  @Test
  void anAdoptionThatLosesNothingGoesAheadWithAnEvent() {
    create("kubectl-create", MAP.formatted("", ""), false);
    space.deploy(configMap("a", "one"));
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("one");
    assertThat(space.events()).contains("Adopted: Adopted ConfigMap/" + space.name() + "/a.");
  }

  @ParameterizedTest
  @CsvSource({
    "helm-controller, false",
    "helm-controller, true",
    "kustomize-controller, true",
    "Go-http-client, false",
    "pulumi, true",
    "none, false"
  })
  void anAdoptedObjectEqualsAFreshOneWhicheverToolWroteIt(String manager, boolean serverSide) {
    create(manager, MAP.formatted(", labels: {old: label}", ", extra: old"), serverSide);
    if (manager.equals("none")) {
      space.configMap("a").patch("test", "metadata: {managedFields: [{}]}");
      assertThat(space.configMap("a").get().at("/metadata/managedFields")).isEmpty();
    }
    space.deploy(configMap("a", "one", ADOPT), configMap("fresh", "one", ADOPT));

    ObjectNode adopted = space.configMap("a").get();
    ObjectNode fresh = space.configMap("fresh").get();
    for (String part : List.of("/data", "/metadata/labels", "/metadata/managedFields/0/fieldsV1")) {
      assertThat(adopted.at(part)).isEqualTo(fresh.at(part));
    }
    assertThat(adopted.at("/metadata/annotations"))
        .hasSameSizeAs(fresh.at("/metadata/annotations"));
  }

  @Test
  void aBoundClaimWithNoRecordOfItsFieldsKeepsItsVolume() {
    space.create(
        """
        {apiVersion: v1, kind: PersistentVolumeClaim,
         metadata: {name: data, labels: {old: label}, annotations: {pv.kubernetes.io/bind-completed: 'yes'}},
         spec: {accessModes: [ReadWriteOnce], volumeName: disk, resources: {requests: {storage: 1Gi}}}}
        """);
    Thing claim = space.thing("v1", "PersistentVolumeClaim", "data");
    claim.patch("test", "metadata: {managedFields: [{}]}");
    Kcl source =
        space.deploy(
            object(
                "v1",
                "PersistentVolumeClaim",
                "data",
                "spec = {accessModes = [\"ReadWriteOnce\"], resources.requests.storage = \"1Gi\"}",
                ADOPT));

    assertThat(claim.get().toString())
        .contains("\"volumeName\":\"disk\"", "bind-completed\":\"yes")
        .doesNotContain("\"old\"");
    int writes = space.writes().size();
    assertThat(source.spec("drift: Report").ready().condition("Drifted")).startsWith("False");
    assertThat(space.writes()).hasSize(writes);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          data: {password: b2xk, user: YQ==}, metadata: {name: s}                               | it would lose data.password
          data: {user: b2xk}, metadata: {name: s}                                               | it would lose data.user
          data: {user: YQ==}, metadata: {name: s, annotations: {meta.helm.sh/release-name: db}} | it belongs to Helm
          data: {user: YQ==}, metadata: {name: s, ownerReferences: [$owner]}                    | its controller ConfigMap/owner
          """)
  void anAdoptionThatWouldLoseOrTakeSomethingWaitsAndDeletesNothing(String fields, String why) {
    String uid =
        Json.metadata(
            space.create("{apiVersion: v1, kind: ConfigMap, metadata: {name: owner}}"), "uid");
    String owner =
        "{apiVersion: v1, kind: ConfigMap, name: owner, controller: true, uid: " + uid + "}";
    ObjectNode before =
        space.create("{apiVersion: v1, kind: Secret, " + fields.replace("$owner", owner) + "}");
    Kcl source =
        space.inline(
            "app",
            items(object("v1", "Secret", "s", "data.user = \"YQ==\""), configMap("other", "one")));

    assertThat(source.reaches("AwaitingApproval")).contains(why);
    assertThat(source.status().plan().changes().getFirst().object()).endsWith("/s");
    source.delete();
    source.awaitGone();
    assertThat(space.thing("v1", "Secret", "s").get()).isEqualTo(before);
    assertThat(space.writes()).isEmpty();
  }

  @Test
  void anObjectThatKilnDidNotMakeIsNotReplacedWithoutApproval() {
    String uid =
        Json.metadata(
            space.create(
                "{apiVersion: v1, kind: ConfigMap, metadata: {name: a}, immutable: true, data: {value: old}}"),
            "uid");
    Kcl source =
        space.inline("app", items(configMap("a", "one", annotation(Names.RECREATE, "enabled"))));
    assertThat(source.reaches("AwaitingApproval")).contains("Kiln did not make it");
    assertThat(space.configMap("a").uid()).isEqualTo(uid);
    source.approve().ready();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("one");
  }
}
