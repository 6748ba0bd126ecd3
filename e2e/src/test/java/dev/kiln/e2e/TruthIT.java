package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.annotation;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.nio.file.Files;
import java.util.Base64;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The status says what is so, and Kiln does not fight those who have a right to a field. */
class TruthIT {
  private static final String STARTED = "startTime: '2030-01-01T00:00:00Z'";
  private static final String COMPLETE =
      "{"
          + STARTED
          + ", active: null, succeeded: 1, completionTime: '2030-01-01T00:01:00Z',"
          + " conditions: [{type: SuccessCriteriaMet, status: 'True'}, {type: Complete, status: 'True'}]}";

  private final Space space = Shared.space();
  private final String shard = "shard: " + space.name();

  private Operator operator() {
    return new Operator(space.cluster(), "--shard=" + space.name(), "--leader-elect=false");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Report", "Ignore"})
  void noEditOfKilnsMarksCausesAWriteWhereDriftIsLeft(String mode) {
    try (Operator operator = operator()) {
      Function<String, String> program =
          value ->
              items(
                  configMap("undone", "one"),
                  configMap("unmarked", "one"),
                  configMap("gone", "one"),
                  configMap("other", value));
      Kcl source = space.inline("app", program.apply("one"), shard, "drift: " + mode).ready();
      space
          .configMap("undone")
          .patch(
              "kubectl-rollout",
              "{metadata: {annotations: {kiln.dev/digest: old}}, data: {value: old}}");
      space
          .configMap("unmarked")
          .patch("kubectl-edit", "metadata: {labels: null, annotations: null}");
      space.configMap("gone").delete();
      source.reconcile().ready();

      operator.kill();
      source.program(program.apply("two"));
      operator.start();
      source.ready();

      assertThat(space.writes().stream().skip(4)).containsExactly("patch other");
      if (mode.equals("Report")) {
        assertThat(source.condition("Drifted"))
            .startsWith("True Detected")
            .contains("/undone", "/unmarked", "/gone");
      }
      source.program(items(configMap("undone", "three"))).ready();
      assertThat(space.configMap("undone").at("/data/value")).isEqualTo("three");
    }
  }

  @ParameterizedTest
  @CsvSource({"Correct, ApplyFailed, Uncorrectable", "Report, Succeeded, Detected"})
  void aClaimThatWasGrownByHandStaysInView(String mode, String ready, String drifted) {
    space.create(
        "{apiVersion: storage.k8s.io/v1, kind: StorageClass, metadata: {name: $ns}, provisioner: none, allowVolumeExpansion: true}");
    String claim =
        object(
            "v1",
            "PersistentVolumeClaim",
            "data",
            "spec = {storageClassName = \"$ns\", accessModes = [\"ReadWriteOnce\"], resources.requests.storage = \"1Gi\"}");
    Kcl source = space.inline("app", items(claim, configMap("a", "one")), "drift: " + mode).ready();
    Thing data = space.thing("v1", "PersistentVolumeClaim", "data");
    data.status("{phase: Bound, capacity: {storage: 5Gi}}");
    await(() -> data.patch("kubectl-patch", "spec: {resources: {requests: {storage: 5Gi}}}"));

    await(() ->
        assertThat(source.condition("Drifted"))
            .startsWith("True " + drifted)
            .contains("storage", "kubectl-patch"));
    source.program(items(claim, configMap("a", "two"))).reaches(ready);

    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
    assertThat(source.condition("Drifted")).startsWith("True " + drifted);
    assertThat(space.writes()).filteredOn("patch data"::equals).hasSize(1);
    assertThat(source.program(items(claim.replace("1Gi", "5Gi"))).ready().condition("Drifted"))
        .doesNotStartWith("True");
  }

  @Test
  void aPausedObjectIsNamedEverywhereAndGetsWhatItMissedOnceItIsUnpaused() {
    Kcl source = space.inline("app", configMaps("a", "b"), "drift: Report").ready();
    space.kubectl("annotate", "configmap/a", Names.APPLY + "=paused");
    String name = "ConfigMap/" + space.name() + "/a";

    assertThat(
            source
                .program(items(configMap("a", "two"), configMap("b", "two")))
                .reaches("Succeeded"))
        .contains("Applied 1 object", "paused: " + name);
    assertThat(source.condition("Paused")).startsWith("True").contains(name);
    assertThat(space.kiln("get").ok()).contains("Paused", name);
    assertThat(space.kiln("tree", "app").ok())
        .contains(name + " (paused)")
        .doesNotContain("/b (paused)");
    Shell.Ended diff = space.kiln("diff", "app");
    diff.failed(1);
    assertThat(diff.out()).contains(name + "\t(paused", "+  value: two");

    space.kubectl("annotate", "configmap/a", Names.APPLY + "-");
    space.configMap("a").awaitAt("/data/value", "two");
    await(() -> assertThat(source.condition("Paused")).isEmpty());
  }

  private static String job(String image, String... entries) {
    return object(
        "batch/v1",
        "Job",
        "job",
        "spec: {ttlSecondsAfterFinished = 0, template.spec = {restartPolicy = \"Never\", containers = [{name = \"a\", image = \""
            + image
            + "\"}]}}",
        String.join(", ", entries));
  }

  private static void setStatus(Space in, Thing job, String status) {
    job.patch("kube-controller-manager", "/status", in.yaml("status: " + status));
  }

  @Test
  void aJobThatItsTtlRemovesStaysFinishedUntilItChangesAlsoAfterARestart() {
    try (Operator operator = operator()) {
      Kcl source = space.inline("app", items(job("one")), shard, "wait: true");
      Thing job = space.thing("batch/v1", "Job", "job");
      await(() -> assertThat(source.assertReason("Progressing")).contains("Waiting for Job"));
      String first = job.uid();

      job.delete();
      await(() -> assertThat(job.uid()).as("an unfinished Job is made again").isNotEqualTo(first));
      setStatus(space, job, COMPLETE);
      job.delete();
      source.reconcile().ready();
      operator.kill();
      source.program(items(job("one"), configMap("a", "one")));
      operator.start();
      source.ready();
      assertThat(job.exists()).isFalse();

      source.program(items(job("two")));
      job.awaitAt("/spec/template/spec/containers/0/image", "two");
      setStatus(
          space,
          job,
          "{"
              + STARTED
              + ", failed: 1, conditions: [{type: FailureTarget, status: 'True'}, {type: Failed, status: 'True'}]}");
      job.delete();
      await(() ->
          assertThat(source.assertReason("Unhealthy")).contains("it failed, and was then removed"));
      operator.kill();
      operator.start();
      source.reconcile().reaches("Unhealthy");
      assertThat(job.exists()).isFalse();
    }
  }

  @Test
  void aRunningJobIsNeitherReplacedNorPrunedUntilItHasFinished() {
    String recreate = annotation(Names.RECREATE, "enabled");
    Kcl source = space.deploy(job("one", recreate));
    Thing job = space.thing("batch/v1", "Job", "job");
    String uid = job.uid();
    setStatus(space, job, "{" + STARTED + ", active: 1}");

    source.program(items(job("two", recreate)));
    await(() -> assertThat(source.assertReason("Progressing")).contains("still running"));
    assertThat(job.uid()).isEqualTo(uid);
    setStatus(space, job, COMPLETE);
    source.ready();
    assertThat(job.uid()).isNotEqualTo(uid);

    setStatus(space, job, "{" + STARTED + ", active: 1}");
    source.program(configMaps("a"));
    await(() -> assertThat(source.assertReason("Progressing")).contains("/job to end"));
    setStatus(space, job, COMPLETE);
    job.awaitGone();
  }

  @Test
  void aggregatedRulesAndAnInjectedBundleAreLeftToTheirControllers() {
    String rbac = "rbac.authorization.k8s.io/v1";
    Function<String, String> program =
        value ->
            items(
                object(
                    rbac,
                    "ClusterRole",
                    "$ns",
                    "rules = [], aggregationRule.clusterRoleSelectors = [{matchLabels.into = \"$ns\"}]",
                    annotation("v", value)),
                object(
                    rbac,
                    "ClusterRole",
                    "$ns-part",
                    "metadata.labels.into = \"$ns\", rules = [{apiGroups = [\"\"], resources = [\"pods\"], verbs = [\"get\"]}]"),
                object(
                    "admissionregistration.k8s.io/v1",
                    "ValidatingWebhookConfiguration",
                    "$ns",
                    "webhooks = [{name = \"a.example.com\", admissionReviewVersions = [\"v1\"], sideEffects = \"None\","
                        + " clientConfig = {url = \"https://127.0.0.1:1\", caBundle = \"Cg==\"}}]",
                    annotation("v", value)));
    Kcl source = space.inline("app", program.apply("one"), space.powerfulAccount()).ready();
    Thing role = space.thing(rbac, "ClusterRole", "$ns");
    role.awaitAt("/rules/0/resources/0", "pods");
    String bundle =
        Base64.getEncoder()
            .encodeToString(Io.get(() -> Files.readAllBytes(space.cluster().tls().certificate())));
    space.kubectl(
        "patch",
        "validatingwebhookconfiguration",
        space.name(),
        "-p",
        "{\"webhooks\": [{\"name\": \"a.example.com\", \"clientConfig\": {\"caBundle\": \""
            + bundle
            + "\"}}]}");

    source.reconcile().ready().program(program.apply("two")).ready();

    assertThat(
            space
                .thing("admissionregistration.k8s.io/v1", "ValidatingWebhookConfiguration", "$ns")
                .at("/webhooks/0/clientConfig/caBundle"))
        .isEqualTo(bundle);
    assertThat(space.cluster().audit().all())
        .filteredOn(request -> request.isWrite() && request.name().equals(space.name()))
        .as("each is written for the two revisions, and never else")
        .hasSize(4);
    assertThat(role.at("/rules/0/resources/0")).isEqualTo("pods");
  }
}
