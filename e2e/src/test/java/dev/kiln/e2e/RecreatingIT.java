package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.annotation;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.act.Actor;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Change;
import dev.kiln.operator.plan.Progress;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The deletion of an object whose immutable field changes. */
class RecreatingIT {
  private static final String RECREATE = annotation(Names.RECREATE, "enabled");

  private final Space space = Shared.space();

  @Test
  void anImmutableFieldIsRecreatedOnlyOnRequestAndOnlyByAValidObject() {
    Kcl source = space.deploy(deployment("web", "app:1"));
    Thing web = space.deployment("web");
    String uid = web.uid();
    UnaryOperator<String> reselect =
        object -> items(object.replace("app = \"web\"", "app = \"shop\""));
    assertThat(source.program(reselect.apply(deployment("web", "app:1"))).reaches("ApplyFailed"))
        .contains("spec.selector", Names.RECREATE);

    assertThat(
            source
                .program(reselect.apply(deployment("web", "app:1", RECREATE, "spec.replicas = -1")))
                .reaches("ApplyFailed"))
        .contains("spec.replicas");
    source.program(items(deployment("web", "app:2", RECREATE))).ready();
    assertThat(web.uid()).isEqualTo(uid);
    source.program(reselect.apply(deployment("web", "app:2", RECREATE))).ready();
    assertThat(web.uid()).isNotEqualTo(uid);
  }

  @Test
  void aJobAndAnImmutableConfigMapAreRecreated() {
    Function<String, String> program =
        value ->
            items(
                configMap("a", value, "immutable = True", RECREATE),
                object(
                    "batch/v1",
                    "Job",
                    "job",
                    RECREATE,
                    "spec.template.spec = {restartPolicy = \"Never\", containers = [{name = \"a\", image = \""
                        + value
                        + "\"}]}"));
    space.inline("app", program.apply("one")).ready().program(program.apply("two")).ready();
    assertThat(space.writes()).contains("delete a", "delete job");
  }

  private static String immutable(String value, String entry) {
    return items(configMap("a", value, "immutable = True", entry));
  }

  @Test
  void aRevisionThatWithdrawsItsConsentDeletesNothing() {
    Kcl source = space.inline("app", immutable("one", RECREATE)).ready();
    assertThat(source.program(immutable("two", "")).reaches("ApplyFailed"))
        .contains("annotate it with " + Names.RECREATE);
    assertThat(space.writes()).doesNotContain("delete a");
  }

  @ParameterizedTest
  @CsvSource({"true, false", "false, true", "true, true"})
  void consentIsWithdrawnThoughItIsIgnoredOrWasAdopted(boolean ignored, boolean adopted) {
    if (adopted) {
      space.create(
          "{apiVersion: v1, kind: ConfigMap, metadata: {name: a, annotations: {%s: enabled, %s: enabled}}}"
              .formatted(Names.PRUNE, Names.RECREATE));
    }
    String ignore = "ignoreFields: [{kind: ConfigMap, paths: [/metadata/annotations]}]";
    String other = annotation("team", "a");
    String consents = RECREATE + ", " + annotation(Names.PRUNE, "enabled") + ", " + other;
    Kcl source =
        space.inline("app", immutable("one", consents), ignored ? ignore : "prune: true").ready();
    source.program(immutable("one", other)).ready();
    assertThat(space.configMap("a").get().at("/metadata/annotations").propertyStream())
        .extracting(Map.Entry::getKey)
        .contains(Names.SOURCE)
        .doesNotContain(Names.PRUNE, Names.RECREATE);
    source.program(immutable("two", other)).reaches("ApplyFailed");
    assertThat(space.writes()).doesNotContain("delete a");
  }

  @Test
  void aRefusalByHandWinsThoughAnnotationsAreIgnored() {
    String ignore = "ignoreFields: [{kind: ConfigMap, paths: [/metadata/annotations]}]";
    Kcl source = space.inline("app", immutable("one", RECREATE), ignore).ready();
    space.kubectl("annotate", "--overwrite", "configmap/a", Names.RECREATE + "=disabled");
    source.program(immutable("one", RECREATE + ", metadata.labels.tier = \"a\"")).ready();
    source.program(immutable("two", RECREATE)).reaches("ApplyFailed");
    assertThat(space.writes()).doesNotContain("delete a");
  }

  @Test
  void aClaimThatOptsOutOfPruningIsNotRecreated() {
    UnaryOperator<String> spec =
        "spec = {accessModes = [\"%s\"], resources.requests.storage = \"1Gi\"}"::formatted;
    BinaryOperator<String> claim =
        (mode, entry) ->
            object("v1", "PersistentVolumeClaim", "data", spec.apply(mode), RECREATE, entry);
    Kcl source = space.deploy(claim.apply("ReadWriteOnce", annotation(Names.PRUNE, "enabled")));
    assertThat(source.program(items(claim.apply("ReadWriteMany", ""))).reaches("ApplyFailed"))
        .contains(Names.RECREATE + " does not apply");
    assertThat(space.writes()).doesNotContain("delete data");
  }

  @Test
  void consentByHandIsEnough() {
    Kcl source = space.inline("app", immutable("one", "")).ready();
    space.kubectl("annotate", "configmap/a", Names.RECREATE + "=enabled");
    source.program(immutable("two", "")).ready();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
  }

  @ParameterizedTest
  @ValueSource(strings = {Names.PRUNE, Names.RECREATE})
  void aRefusalByHandWinsOverTheProgram(String name) {
    String consents = RECREATE + ", " + annotation(Names.PRUNE, "enabled");
    Kcl source = space.inline("app", immutable("one", consents)).ready();
    space.kubectl("annotate", "--overwrite", "configmap/a", name + "=disabled");
    source.reconcile().ready();
    source.program(immutable("two", consents)).reaches("ApplyFailed");
    assertThat(space.writes()).doesNotContain("delete a");
  }

  @Test
  void protectionThatComesAfterTheDryRunStillCounts() {
    String yaml =
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: a, namespace: $ns}, data: {value: %s}}";
    Observed inspected = Observed.of(space.create(yaml.formatted("one")));
    var target =
        new Target(
            Resource.CONFIG_MAPS, new Manifest(space.yaml(yaml.formatted("two")), List.of(), null));
    space.kubectl("annotate", "configmap/a", Names.PRUNE + "=disabled");
    var frozen =
        new Sighting.Frozen(
            List.of(), "", target.marks(Json.object()), null, new Sighting.Provenance(false, null));
    var change =
        new Change(target.id(), Action.REPLACE, "", target, new Sighting(inspected, frozen), false);
    var account =
        new Account(
            space.name() + "/app", () -> new Account.Login(space.cluster().admin(), Instant.MIN));
    Progress progress =
        new Actor(space.cluster().destination(), space.cluster().discovery())
            .act(account, List.of(List.of(change)));
    assertThat(progress.done()).isEmpty();
    assertThat(space.configMap("a").uid()).isEqualTo(inspected.uid());
  }
}
