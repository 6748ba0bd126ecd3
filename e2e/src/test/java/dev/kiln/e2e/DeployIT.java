package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.DevCluster;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Tenant;
import dev.kiln.operator.manifest.Json;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

@ExtendWith(DevCluster.Tenants.class)
class ChartIT {
  private static final String HELM = new Shell(Checkout.ROOT).run("hack/tool", "helm").ok().strip();

  @Test
  void theChartRendersWhatTheKustomizeBaseDoes(Tenant tenant) {
    Map<String, JsonNode> base = objects(tenant.kubectl("kustomize", Checkout.path("deploy")));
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
            "defaultRole=deployer,shard=7,watchNamespaces={a,b},allowedSources={*.example.com},serviceMonitor.enabled=true");
    assertThat(
            chart
                .get("Deployment/kiln")
                .at("/spec/template/spec/containers/0/args")
                .valueStream()
                .map(JsonNode::asText))
        .contains(
            "--default-role=deployer",
            "--shard=7",
            "--watch-namespaces=a,b",
            "--allowed-sources=*.example.com");
    assertThat(chart.get("ClusterRole/kiln").toString())
        .contains("[\"deployer\"]")
        .doesNotContain("\"edit\"");
    assertThat(chart.get("ServiceMonitor/kiln").at("/spec/selector/matchLabels"))
        .isEqualTo(chart.get("Service/kiln").at("/metadata/labels"));
    assertThat(template("--set", "defaultRole=").get("ClusterRole/kiln").toString())
        .doesNotContain("bind", "kiln-tenant");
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

  private static Map<String, JsonNode> template(String... flags) {
    Stream<String> command =
        Stream.of(HELM, "template", "kiln", "deploy/chart", "-n", "kiln-system");
    return objects(
        new Shell(Checkout.ROOT)
            .run(Stream.concat(command, Stream.of(flags)).toArray(String[]::new))
            .ok());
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
