package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.items;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.DevCluster;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Shell.Ended;
import dev.kiln.e2e.rig.Tenant;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands for day-to-day work on KclSources. */
@ExtendWith(DevCluster.Tenants.class)
class CommandsIT {
  private final Tenant tenant;

  CommandsIT(Tenant tenant) {
    this.tenant = tenant;
  }

  @Test
  void packedFilesArriveByteForByteWithoutHiddenOnes() throws IOException {
    String text = "yes\r\n\t\u0085ü  \n\n";
    String program = "import file\n" + items(configMap("copy", "${file.read('%s')}"));
    for (String name : new String[] {"flat.txt", "deep/er.txt"}) {
      Shell.write(
          tenant.folder(),
          Map.of(
              "app/main.k",
              program.formatted(name),
              "app/" + name,
              text + name,
              "app/.env",
              "hidden"));
      String packed = tenant.local("pack", "app", "--name", "app").ok();
      assertThat(packed).doesNotContain("hidden");
      tenant.apply(packed);
      tenant.reconcile("app");
      assertThat(tenant.value("copy")).isEqualTo(text + name);
    }
  }

  @Test
  void getAndReconcileExplainAFailingSource() throws IOException {
    tenant.deploy(items(configMap("a", "x")));
    assertThat(tenant.kiln("get").ok().lines())
        .hasSize(2)
        .last()
        .asString()
        .matches("app +True +Succeeded +1 +app-source@sha256:\\w{8} +False +\\d+s");
    assertThat(tenant.kiln("get", "-A").ok()).startsWith("NAMESPACE").contains(tenant.namespace());
    assertThat(tenant.kiln("get", "-o", "name").ok()).isEqualTo("kclsource.kiln.dev/app\n");
    assertThat(json(tenant.kiln("get", "kcl/app", "-o", "json")).at("/status/objectCount").asInt())
        .isEqualTo(1);
    assertThat(tenant.kiln("get", "-o", "yaml").ok()).contains("kind: List", "kind: KclSource");
    tenant.kiln("get", "-o", "xml").failed(2);

    tenant.pack("a = 1\nassert a == 2, \"not two\"");
    assertThat(tenant.kiln("reconcile", "app").failed(1)).contains("EvaluationError", "not two");
    assertThat(tenant.kiln("get", "app").ok())
        .contains("False", "Error: main.k:2:")
        .containsOnlyOnce("not two");
  }

  @Test
  void treeGoesOnIntoOwnedSources() throws IOException {
    tenant.deploy(
        items(
            "{apiVersion = \"kiln.dev/v1alpha1\", kind = \"KclSource\", metadata.name = \"child\", spec.source.inline = '''%s'''}"
                .formatted(items(configMap("leaf", "x"))),
            configMap("own", "x")));
    tenant.reconcile("child");
    assertThat(tenant.kiln("tree", "app").ok())
        .isEqualTo(
            """
            KclSource/NS/app  release 1, Succeeded
            ├── ConfigMap/NS/own  Healthy
            └── KclSource/NS/child  release 1, Succeeded
                └── ConfigMap/NS/leaf  Healthy
            """
                .replace("NS", tenant.namespace()));
    assertThat(
            json(tenant.kiln("tree", "app", "-o", "json")).at("/objects/1/objects/0/name").asText())
        .isEqualTo("leaf");
  }

  @Test
  void aSuspendedSourceChangesOnlyOnceItIsResumed() throws IOException {
    tenant.deploy(items(configMap("a", "old")));
    tenant.kiln("suspend", "app").ok();
    assertThat(tenant.get("kcl/app").at("/spec/suspend").asBoolean()).isTrue();
    assertThat(tenant.kiln("reconcile", "app").failed(1))
        .contains("kiln resume app -n " + tenant.namespace());
    assertThat(tenant.kiln("get").ok()).containsPattern("app +True +Succeeded .* True ");
    tenant.pack(items(configMap("a", "new")));
    assertThat(tenant.value("a")).isEqualTo("old");
    tenant.kiln("resume", "app").ok();
    assertThat(tenant.value("a")).isEqualTo("new");
  }

  @Test
  void approveShowsThePlanAndLetsOnlyThatOneGoAhead() throws IOException {
    tenant.deploy(items(configMap("a", "old")));
    assertThat(tenant.kiln("approve", "app").failed(1)).contains("no plan");
    tenant.kubectl(
        "patch", "kcl", "app", "--type=merge", "-p", "{\"spec\": {\"approval\": \"Manual\"}}");
    tenant.pack(items(configMap("a", "new")));
    assertThat(tenant.kiln("reconcile", "app").failed(1)).contains("AwaitingApproval");
    assertThat(tenant.kiln("approve", "app", "--plan", "0123").failed(1))
        .contains("nothing was approved");
    assertThat(tenant.value("a")).isEqualTo("old");
    String piped =
        "java -jar '%s' approve app -n %s | cat".formatted(Checkout.JAR, tenant.namespace());
    assertThat(
            tenant.shell(tenant.folder()).feed("n\n", "script", "-qec", piped, "/dev/null").out())
        .contains("Approve? [y/N]", "nothing was approved");
    assertThat(tenant.value("a")).isEqualTo("old");
    assertThat(tenant.kiln("approve", "app").ok())
        .containsSubsequence("Plan ", "Update", "/a (", "value", "Succeeded");
    assertThat(tenant.value("a")).isEqualTo("new");

    assertThat(
            tenant
                .shell(tenant.folder())
                .feed("n\n", "script", "-qec", piped.replace("approve", "rollback"), "/dev/null")
                .out())
        .contains("+  value: old", "Roll back? [y/N]", "nothing was rolled back");
  }

  @Test
  void waitingEndsWhenNoOperatorAnswers() throws IOException {
    tenant.apply(
        "{apiVersion: kiln.dev/v1alpha1, kind: KclSource, metadata: {name: app, labels: {kiln.dev/shard: none}}, spec: {source: {inline: a = 1}}}");
    assertThat(tenant.kiln("reconcile", "app", "--timeout", "1s").failed(1))
        .contains("is the operator of the shard `none` running?");
    assertThat(tenant.kiln("get").ok()).contains("Unknown", "the shard `none`");
    assertThat(tenant.kiln("get", "-l", "kiln.dev/shard in (none)", "-o", "name").ok())
        .contains("/app");
    assertThat(tenant.kiln("get", "-l", "kiln.dev/shard!=none", "-o", "name").ok()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"kustomize-controller", "kcl-controller", "argocd-controller"})
  void theMigrationGuideKeepsEachObject(String manager) throws IOException {
    Files.writeString(
        tenant.folder().resolve("old.yaml"),
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: a, labels: {old-tool: x}}, data: {value: same}}");
    tenant.kubectl("apply", "--server-side", "--field-manager", manager, "-f", "old.yaml");
    String uid = tenant.get("configmap/a").at("/metadata/uid").asText();
    String guide = Checkout.read("docs/migrating.md");
    Shell.write(
        tenant.folder(),
        Map.of(
            "app/main.k",
            guide.split("```python\n", -1)[1].split("```", -1)[0],
            "app/a.yaml",
            "---\n{apiVersion: v1, kind: ConfigMap, metadata: {name: a}, data: {value: same}}\n---\n"));
    tenant.apply(
        tenant.local("pack", "app", "--name", "app").ok()
            + "  approval: Manual\n  deletionPolicy: Orphan\n");
    assertThat(tenant.kiln("reconcile", "app").failed(1)).contains("AwaitingApproval");
    assertThat(tenant.kiln("diff", "app").out())
        .contains("-    old-tool: x", "+    kiln.dev/source");
    tenant.kiln("approve", "app").ok();
    assertThat(tenant.get("configmap/a").at("/metadata/labels").has("old-tool")).isFalse();
    tenant.kubectl("delete", "kcl", "app");
    assertThat(tenant.get("configmap/a").at("/metadata/uid").asText()).isEqualTo(uid);
  }

  private static JsonNode json(Ended command) throws IOException {
    return Json.MAPPER.readTree(command.ok());
  }
}
