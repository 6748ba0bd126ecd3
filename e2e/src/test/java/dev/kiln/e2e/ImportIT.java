package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.DevCluster;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Tenant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Types from a real cluster's OpenAPI, in the operator and on disk. */
@ExtendWith(DevCluster.Tenants.class)
class ImportIT {
  private static final Path RESOURCES = Checkout.ROOT.resolve("e2e/src/test/resources");
  private static final String AWKWARD = RESOURCES.resolve("awkward-crd.yaml").toString();
  private static final Path EXAMPLE = Checkout.ROOT.resolve("examples/cluster-types");

  private final Tenant tenant;

  ImportIT(Tenant tenant) {
    this.tenant = tenant;
  }

  @Test
  void theExampleIsTypedWithNoDependencyAndATypoIsAnErrorAtItsLine() throws IOException {
    tenant.kubectl("apply", "-f", EXAMPLE.toString());
    tenant.kubectl("wait", "kcl/typed", "--for=condition=Ready", "--timeout=90s");
    assertThat(tenant.get("deployment/wiki").at("/spec/template/spec/containers/0/name").asText())
        .isEqualTo("wiki");
    JsonNode backup = tenant.get("backup/wiki");
    assertThat(backup.at("/spec/target/name").asText()).isEqualTo("wiki");

    String source = Files.readString(EXAMPLE.resolve("source.yaml"));
    tenant.apply(source.replace("image =", "imagee ="));
    assertThat(tenant.kiln("reconcile", "typed").failed(1)).contains("main.k:10:", "imagee");
    tenant.apply(source.replace("schedule =", "keeep = 1, schedule ="));
    assertThat(tenant.kiln("reconcile", "typed").failed(1)).contains("main.k:15:", "keeep");
  }

  @Test
  void aClusterAndItsCrdFilesGiveTheSameSchemasAndAllCompile() throws Exception {
    tenant.kubectl("apply", "-f", AWKWARD);
    // The server publishes a CRD's schema a moment after the CRD.
    await(() -> assertThat(tenant.kubectl("get", "--raw", "/openapi/v3")).contains("3d-print"));
    String modules = tenant.kiln("import", "-o", "cluster").ok();
    assertThat(modules.lines())
        .contains(
            "k8s.api.apps.v1",
            "k8s.api.rbac.v1",
            "k8s.apiextensions_apiserver.pkg.apis.apiextensions.v1");
    assertThat(tenant.local("import", "-o", "files", "-f", AWKWARD).ok().lines())
        .containsExactly("crds.x3d_print_example_com.v1", "k8s.apimachinery.pkg.apis.meta.v1");
    String file = "crds/x3d_print_example_com/v1/load_test_.k";
    assertThat(tenant.folder().resolve("cluster/" + file))
        .hasSameTextualContentAs(tenant.folder().resolve("files/" + file));

    var imports = new StringBuilder();
    modules
        .lines()
        .forEach(module ->
            imports.append("import " + module + " as " + module.replace('.', '_') + "\n"));
    Files.writeString(
        tenant.folder().resolve("main.k"),
        imports + Files.readString(RESOURCES.resolve("awkward.k")));
    tenant.local("run", "main.k", "--path", "cluster", "-S", "test", "-o", "object.yaml").ok();
    assertThat(tenant.folder().resolve("object.yaml")).content().doesNotContain("defaulted");
    tenant.kubectl("apply", "--validate=strict", "--dry-run=client", "-f", "object.yaml");
  }

  @Test
  void importedTypesStandInForTheClusterInRender() throws IOException {
    String source = EXAMPLE.resolve("source.yaml").toString();
    assertThat(tenant.local("render", "-f", source).failed(1)).contains("k8s.api.apps.v1");
    tenant.kiln("import", "-o", "types", "--only", "k8s").ok();
    tenant.local("import", "-o", "types", EXAMPLE.toString()).ok();
    assertThat(tenant.folder().resolve("types/k8s/apimachinery/pkg/apis/meta/v1/object_meta.k"))
        .content()
        .contains("[OwnerReference]");
    assertThat(tenant.local("render", "-f", source, "--types", "types").ok())
        .contains("kind: Deployment", "kind: Backup")
        .doesNotContain("keep", "status");
  }

  @Test
  void importNeverReplacesAUsersFile() throws IOException {
    Shell.write(
        tenant.folder(),
        Map.of("crds/ops_example_com/v1/backup.k", "mine = 1", "none.yaml", "a: 1"));
    assertThat(tenant.local("import", EXAMPLE.toString()).failed(1))
        .contains("was not written by Kiln");
    assertThat(tenant.folder().resolve("crds/ops_example_com/v1/backup.k")).hasContent("mine = 1");
    assertThat(tenant.folder().resolve("k8s")).doesNotExist();
    assertThat(tenant.local("import", "-m", "crd", "none.yaml").failed(1))
        .contains("no CustomResourceDefinition in none.yaml");
  }
}
