package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.DevCluster;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Tenant;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.yaml.snakeyaml.Yaml;

/** The kustomize base, the Helm chart, and what they expect of the image. */
@ExtendWith(DevCluster.Tenants.class)
class DeployIT {
  private static final String HELM = new Shell(Checkout.ROOT).run("hack/tool", "helm").ok().strip();

  @Test
  void theChartRendersWhatTheKustomizeBaseDoes(Tenant tenant) {
    Map<String, JsonNode> base = base(tenant);
    Map<String, JsonNode> chart = template();
    // Helm makes the namespace itself, and must be told to keep the CRD.
    assertThat(base.remove("Namespace/kiln-system")).isNotNull();
    var crd =
        (ObjectNode) chart.get("CustomResourceDefinition/kclsources.kiln.dev").get("metadata");
    assertThat(crd.remove("annotations").path("helm.sh/resource-policy").asText())
        .isEqualTo("keep");
    assertThat(chart).containsExactlyInAnyOrderEntriesOf(base);
  }

  @Test
  void valuesReachTheFlagsAndTheRights() {
    Map<String, JsonNode> chart =
        template(
            "--set",
            "defaultRole=deployer,shard=7,watchNamespaces={a,b},allowedSources={*.example.com},allowedTokenServices={auth.example.com},serviceMonitor.enabled=true");
    assertThat(texts(chart.get("Deployment/kiln").at("/spec/template/spec/containers/0/args")))
        .contains(
            "--default-role=deployer",
            "--shard=7",
            "--watch-namespaces=a",
            "--watch-namespaces=b",
            "--allowed-sources=*.example.com",
            "--allowed-token-services=auth.example.com");
    assertThat(chart.get("ClusterRole/kiln").toString())
        .contains("[\"deployer\"]")
        .doesNotContain("\"edit\"");
    assertThat(chart.get("ServiceMonitor/kiln").at("/spec/selector/matchLabels"))
        .isEqualTo(chart.get("Service/kiln").at("/metadata/labels"));
    assertThat(template("--set", "defaultRole=").get("ClusterRole/kiln").toString())
        .doesNotContain("bind", "kiln-tenant");
    assertThat(template("--set", "webhookSecretName=").get("Deployment/kiln").toString())
        .doesNotContain("secretKeyRef");
  }

  @Test
  void numbersInAValuesFileKeepTheirDigits(@TempDir Path folder) throws IOException {
    Path values =
        Files.writeString(
            folder.resolve("values.yaml"),
            "{image: {tag: 20261225}, shard: 1000000, watchNamespaces: [2000000], extraArgs: [--cache-size, 3000000], cacheSizeLimit: 4000000}");
    JsonNode pod =
        template("-f", values.toString()).get("Deployment/kiln").at("/spec/template/spec");
    assertThat(pod.at("/containers/0/image").asText()).isEqualTo("kiln:20261225");
    assertThat(texts(pod.at("/containers/0/args")))
        .contains("--shard=1000000", "--watch-namespaces=2000000", "3000000");
    assertThat(pod.at("/volumes/0/emptyDir/sizeLimit").asText()).isEqualTo("4000000");
  }

  @Test
  void aNullValueIsUnsetAndACommitThatLooksLikeANumberIsRefused(@TempDir Path folder)
      throws IOException {
    assertThat(template("--set", "image.tag=null,shard=null").get("Deployment/kiln"))
        .isEqualTo(template().get("Deployment/kiln"));
    Path values = Files.writeString(folder.resolve("values.yaml"), "image: {tag: 1234e56}");
    assertThat(
            new Shell(Checkout.ROOT)
                .run(HELM, "template", "deploy/chart", "-f", values.toString())
                .failed(1))
        .contains("put it in quotes");
  }

  @ParameterizedTest
  @CsvSource({
    "replicaCount=3, replicaCount",
    "logFormat=xml, logFormat",
    "image.name=a, image",
    "defaultRole=null, defaultRole",
    "networkPolicy=null, networkPolicy",
    "shard=Bad_Shard, shard",
    "replicas=two, replicas"
  })
  void theChartRefusesAWrongNameOrValue(String setting, String complaint) {
    assertThat(
            new Shell(Checkout.ROOT)
                .run(HELM, "template", "deploy/chart", "--set", setting)
                .failed(1))
        .contains("schema", complaint);
  }

  @Test
  void theChartIsASubchartThatTakesVolumesAndCanBeLeftOut(@TempDir Path parent) throws IOException {
    Shell.write(
        parent,
        Map.of(
            "Chart.yaml",
            "{apiVersion: v2, name: platform, version: 1.0.0, dependencies: [{name: kiln, version: '*'}]}",
            "values.yaml",
            """
            global: {region: north}
            kiln:
              enabled: true
              extraVolumes: [{name: trust, configMap: {name: authorities}}]
              extraVolumeMounts: [{name: trust, mountPath: /trust}]
            """));
    var shell = new Shell(parent);
    Files.createDirectory(parent.resolve("charts"));
    shell.run("cp", "-RL", Checkout.ROOT.resolve("deploy/chart").toString(), "charts/kiln").ok();

    JsonNode pod =
        objects(shell.run(HELM, "template", "kiln", ".").ok())
            .get("Deployment/kiln")
            .at("/spec/template/spec");
    assertThat(pod.at("/volumes/2/configMap/name").asText()).isEqualTo("authorities");
    assertThat(pod.at("/containers/0/volumeMounts/2/mountPath").asText()).isEqualTo("/trust");
    assertThat(objects(shell.run(HELM, "template", ".", "--set", "kiln.enabled=false").ok()))
        .isEmpty();
  }

  @Test
  void aSecondReleaseInstallsAndItsPodPassesTheRestrictedLevel(Tenant tenant, @TempDir Path home) {
    tenant.kubectl(
        "label", "namespace", tenant.namespace(), "pod-security.kubernetes.io/enforce=restricted");
    tenant
        .shell(Checkout.ROOT)
        .with("HOME", home)
        .run(
            HELM,
            "install",
            "second",
            "deploy/chart",
            "-n",
            tenant.namespace(),
            "--set",
            "clusterResources=false,shard=b")
        .ok();
    tenant.kubectl(
        "wait", "deployment/second", "--for=jsonpath={.status.replicas}=1", "--timeout=90s");
  }

  @Test
  void theBasesNamespaceAdmitsItsPodAndNoneThatIsLessRestricted(Tenant tenant) {
    ObjectNode pod = Json.object().put("apiVersion", "v1").put("kind", "Pod");
    pod.putObject("metadata").put("name", "kiln").put("namespace", "kiln-system");
    pod.set("spec", base(tenant).get("Deployment/kiln").at("/spec/template/spec"));
    Shell shell = tenant.shell(Checkout.ROOT);
    String[] create = {"sh", "-c", "kubectl create --dry-run=server -f -"};

    shell.feed(pod.toString(), create).ok();

    pod.withObject("/spec").remove("securityContext");
    assertThat(shell.feed(pod.toString(), create).failed(1)).contains("restricted");
  }

  @Test
  void theBasesPartsFitItsPod(Tenant tenant) {
    Map<String, JsonNode> base = base(tenant);
    JsonNode pod = base.get("Deployment/kiln").at("/spec/template");
    JsonNode container = pod.at("/spec/containers/0");

    assertThat(
            List.of(
                base.get("Service/kiln").at("/spec/selector"),
                base.get("NetworkPolicy/kiln").at("/spec/podSelector/matchLabels"),
                base.get("PodDisruptionBudget/kiln").at("/spec/selector/matchLabels")))
        .containsOnly(pod.at("/metadata/labels"));
    assertThat(texts(container.path("args")))
        .contains(
            "--listen=0.0.0.0:" + container.at("/ports/0/containerPort"),
            "--cache-dir=" + container.at("/volumeMounts/0/mountPath").asText());
    assertThat(container.at("/securityContext/readOnlyRootFilesystem").asBoolean()).isTrue();
    assertThat(container.at("/resources/limits/memory").asText())
        .as("the heap follows it")
        .isNotEmpty();
    for (String probe : List.of("startupProbe", "livenessProbe", "readinessProbe")) {
      String path = container.path(probe).at("/httpGet/path").asText("/missing");
      assertThat(Shared.OPERATOR.get(path).statusCode()).as(probe).isEqualTo(200);
    }
  }

  @Test
  void theImageHasTheDeploymentsUserAndFlags(Tenant tenant) {
    JsonNode pod = base(tenant).get("Deployment/kiln").at("/spec/template/spec");
    JsonNode user = pod.path("securityContext");

    assertThat(Checkout.read("Dockerfile").lines())
        .contains(
            "USER " + user.path("runAsUser") + ":" + user.path("runAsGroup"),
            "CMD " + pod.at("/containers/0/args").toString().replace("\",\"", "\", \""));
  }

  @ParameterizedTest
  @CsvSource({
    "view, list, yes",
    "view, patch, no",
    "edit, create, yes",
    "edit, delete, yes",
    "admin, patch, yes"
  })
  void theUsualRolesCoverKclSourcesButNotTheirStatus(
      String role, String verb, String answer, Tenant tenant) {
    tenant.kubectl("create", "rolebinding", "ada", "--clusterrole=" + role, "--user=ada");
    Shell shell = tenant.shell(Checkout.ROOT);
    UnaryOperator<String> may =
        what ->
            shell
                .run("sh", "-c", "kubectl auth can-i --as=ada -n $0 " + what, tenant.namespace())
                .out()
                .strip();

    await(() -> assertThat(may.apply("get kclsources")).isEqualTo("yes"));
    await(() -> assertThat(may.apply(verb + " kclsources")).isEqualTo(answer));
    assertThat(may.apply("patch kclsources --subresource=status")).isEqualTo("no");
  }

  private static Map<String, JsonNode> base(Tenant tenant) {
    return objects(tenant.kubectl("kustomize", Checkout.path("deploy")));
  }

  private static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }

  private static Map<String, JsonNode> template(String... flags) {
    List<String> helm = List.of(HELM, "template", "kiln", "deploy/chart", "-n", "kiln-system");
    return objects(new Shell(Checkout.ROOT).run(Shell.words(helm, flags)).ok());
  }

  private static Map<String, JsonNode> objects(String yaml) {
    Map<String, JsonNode> objects = new TreeMap<>();
    for (Object document : new Yaml().loadAll(yaml)) {
      JsonNode object = Json.MAPPER.valueToTree(document);
      if (object.isObject()) {
        objects.put(object.path("kind").asText() + "/" + Json.metadata(object, "name"), object);
      }
    }
    return objects;
  }
}
