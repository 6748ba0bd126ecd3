package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.DevCluster;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Shell.Ended;
import dev.kiln.e2e.rig.Tenant;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** {@code kiln plan} with a cluster, and with servers that want a login. */
@ExtendWith(DevCluster.Tenants.class)
class PlanIT {
  private final Tenant tenant;
  private final Path checkout;
  @AutoClose private final GitServer git = new GitServer();

  PlanIT(Tenant tenant) {
    this.tenant = tenant;
    checkout = tenant.folder().resolve("checkout");
  }

  private String source(String name, String more) {
    return "{apiVersion: kiln.dev/v1alpha1, kind: KclSource, metadata: {name: %s}, spec: {source: {git: {url: '%s'}}, path: %s, %s}}\n"
        .formatted(name, git.url(), name, more);
  }

  private String child(String name, String more) {
    return "{apiVersion = \"kiln.dev/v1alpha1\", kind = \"KclSource\", metadata.name = %s, spec = {path = \"app\", source.git = {url = \"%s\", ref.commit = option(\"kiln\").commit}, %s}}"
        .formatted(name, git.url(), more);
  }

  private void deploy(Map<String, String> files, String name, String more) {
    git.commit(files);
    tenant.shell(tenant.folder()).run("git", "clone", git.url(), "checkout").ok();
    tenant.kubectl("create", "serviceaccount", "deployer");
    tenant.kubectl(
        "create",
        "rolebinding",
        "deployer",
        "--clusterrole=cluster-admin",
        "--serviceaccount=" + tenant.namespace() + ":deployer");
    tenant.apply(source(name, "serviceAccountName: deployer, " + more));
    tenant.reconcile(name);
  }

  /** Plans as an account that may only read, and no Secret. */
  private Ended planAsReader(String... more) throws IOException {
    Path file = tenant.folder().resolve("reader.json");
    if (!Files.exists(file)) {
      tenant.kubectl("create", "serviceaccount", "reader");
      tenant.kubectl(
          "create", "role", "reader", "--verb=get,list", "--resource=kclsources,configmaps");
      tenant.kubectl(
          "create",
          "rolebinding",
          "reader",
          "--role=reader",
          "--serviceaccount=" + tenant.namespace() + ":reader");
      ObjectNode config =
          Json.parse(
              tenant
                  .kubectl("config", "view", "--raw", "--flatten", "--minify", "-o", "json")
                  .getBytes(UTF_8));
      ((ObjectNode) config.at("/users/0"))
          .putObject("user")
          .put("token", tenant.kubectl("create", "token", "reader").strip());
      Files.writeString(file, config.toString());
    }
    return Shell.kiln(
        checkout,
        Shell.words(
            List.of("plan", "--kubeconfig", file.toString(), "-n", tenant.namespace()), more));
  }

  private Ended plan(String... more) {
    return tenant.kiln(Shell.words(List.of("plan", "--source", "checkout"), more));
  }

  private static List<String> changes(Ended plan, int code) {
    plan.failed(code);
    return Json.parse(plan.out().getBytes(UTF_8))
        .path("sources")
        .valueStream()
        .flatMap(source ->
            source
                .path("changes")
                .valueStream()
                .map(change ->
                    source.path("name").asText()
                        + ": "
                        + change.path("action").asText()
                        + " "
                        + change.path("name").asText()))
        .toList();
  }

  @Test
  void aReaderSeesALibraryChangeInTheChildrenOfClustersWhoseSecretsItMayNotRead()
      throws IOException {
    for (String cluster : List.of("east", "west")) {
      tenant.kubectl("create", "secret", "generic", cluster, "--from-literal=token=from-the-vault");
      tenant.kubectl("label", "secret", cluster, "fleet=yes");
    }
    String app = items(configMap("${option('kiln').name}", "%s"));
    deploy(
        Map.of(
            "root/main.k",
            "items = [" + child("c.metadata.name", "") + " for c in option(\"clusters\")]",
            "app/main.k",
            app.formatted("small")),
        "root",
        "lookups: [{name: clusters, apiVersion: v1, kind: Secret, selector: fleet=yes}]");
    tenant.reconcile("east");
    tenant.reconcile("west");
    assertThat(planAsReader().ok()).startsWith("No changes in 3 sources.");

    Shell.write(checkout, Map.of("app/main.k", app.formatted("large")));
    List<String> both = List.of("east: Update east", "west: Update west");
    assertThat(changes(planAsReader("-o", "json"), 1)).isEqualTo(both);
    assertThat(planAsReader().out())
        .containsOnlyOnce("+  value: large")
        .contains("Dry runs are not allowed for 2 sources");
    assertThat(changes(plan("-o", "json", "--with-secrets"), 1)).isEqualTo(both);
    assertThat(tenant.value("east")).isEqualTo("small");

    tenant.kubectl("delete", "secret", "west");
    tenant.kubectl(
        "wait",
        "kcl/root",
        "--for=jsonpath={.status.conditions[?(@.type==\"Ready\")].reason}=PruneHeld");
    assertThat(plan("--with-secrets").out()).contains("is held, as the source is PruneHeld now");
  }

  @Test
  void dryRunsAddRefusalsAndAdoptionsAndNoSecretIsShown() throws IOException {
    tenant.kubectl("create", "secret", "generic", "vault", "--from-literal=token=from-the-vault");
    tenant.kubectl("create", "configmap", "theirs", "--from-literal=other=their-text");
    String secret = object("v1", "Secret", "login", "stringData.token = option(\"token\")");
    String derived = configMap("url", "host?${option('token')}");
    deploy(
        Map.of("app/main.k", items(secret, derived, configMap("dropped", "x"))),
        "app",
        "argumentsFrom: [{kind: Secret, name: vault}]");
    plan().ok();

    Shell.write(
        checkout,
        Map.of(
            "app/main.k",
            items(secret, derived.replace("host", "other"), configMap("theirs", "x"))));
    List<String> expected = List.of("app: Update url", "app: Update theirs", "app: Delete dropped");
    assertThat(changes(planAsReader("-o", "json"), 1)).isEqualTo(expected);
    assertThat(changes(plan("-o", "json"), 1)).isEqualTo(expected);
    for (Ended plan : List.of(plan(), plan("--with-secrets"))) {
      assertThat(plan.out())
          .contains("/theirs waits for approval")
          .doesNotContain("from-the-vault", "their-text");
    }

    Shell.write(
        checkout, Map.of("app/main.k", items(secret, derived, configMap("Not_Valid", "x"))));
    assertThat(changes(planAsReader("-o", "json"), 1)).contains("app: Create Not_Valid");
    Ended refused = plan();
    refused.failed(2);
    assertThat(refused.out()).contains("Not_Valid: metadata.name");
  }

  @Test
  void anotherClusterIsReachedOnlyWithSecrets() throws IOException {
    Path file =
        Files.writeString(
            tenant.folder().resolve("remote.json"),
            tenant.kubectl("config", "view", "--raw", "--flatten", "--minify", "-o", "json"));
    tenant.kubectl("create", "secret", "generic", "remote", "--from-file=value=" + file);
    deploy(
        Map.of("app/main.k", items(configMap("a", "old"))),
        "app",
        "kubeConfig: {secretRef: {name: remote}}");

    Shell.write(
        checkout, Map.of("app/main.k", items(configMap("a", "new"), configMap("Not_Valid", "x"))));
    assertThat(changes(plan("-o", "json"), 1))
        .containsExactly("app: Update a", "app: Create Not_Valid");
    Ended reached = plan("--with-secrets");
    reached.failed(2);
    assertThat(reached.out())
        .contains("Not_Valid: metadata.name", "+  value: new")
        .doesNotContain("ConfigMap/" + tenant.namespace() + "/a:");
  }

  @Test
  void aSourceThatIsNotReadyIsComparedWithItsLiveObjects() throws IOException {
    deploy(
        Map.of("app/main.k", items(configMap("a", "${option('v')}"), configMap("b", "x"))),
        "app",
        "arguments: {v: applied}");
    tenant.kubectl(
        "patch",
        "kcl",
        "app",
        "--type=merge",
        "-p",
        "{\"spec\": {\"suspend\": true, \"arguments\": {\"v\": \"waiting\"}}}");
    Ended plan = planAsReader();
    plan.failed(1);
    assertThat(plan.out()).contains("the source is suspended");
    assertThat(plan.out().lines().filter(line -> line.matches("[-+].*")))
        .containsExactly("-  value: applied", "+  value: waiting");
    assertThat(plan("--url", "https://git.invalid/other").failed(2))
        .contains("no KclSource in the namespace", "--url");
  }

  @Test
  void theUsersLoginGoesOnlyToADependencyThatTheBaseNames() throws IOException {
    try (var named = new GitServer();
        var other = new GitServer()) {
      String mod = "[dependencies]\nlib = {git = \"%s\", commit = \"%s\"}\n";
      named.require("me", "secret");
      other.require("me", "secret");
      git.commit(
          Map.of(
              "sources.yaml", source("app", ""),
              "app/main.k", "import lib\n" + items(configMap("a", "${lib.v}")),
              "app/kcl.mod", mod.formatted(named.url(), named.commit("lib.k", "v = \"one\""))));
      Shell.write(
          tenant.folder(),
          Map.of(
              "gitconfig",
              "[credential]\nhelper = \"!f() { echo username=me; echo password=secret; }; f\"\n"));
      tenant.shell(tenant.folder()).run("git", "clone", git.url(), "checkout").ok();
      Shell shell =
          new Shell(checkout)
              .with("GIT_CONFIG_GLOBAL", tenant.folder().resolve("gitconfig"))
              .with("KCL_PKG_PATH", tenant.folder().resolve("packages"));
      String[] plan = {
        Launcher.JAVA,
        "-XX:TieredStopAtLevel=1",
        "-jar",
        Checkout.JAR,
        "plan",
        "-f",
        "sources.yaml",
        "--base",
        "HEAD"
      };

      Shell.write(
          checkout,
          Map.of("app/kcl.mod", mod.formatted(named.url(), named.commit("lib.k", "v = \"two\""))));
      assertThat(shell.run(plan).out()).contains("+  value: two");

      Shell.write(
          checkout,
          Map.of(
              "app/kcl.mod", mod.formatted(other.url(), other.commit("lib.k", "v = \"private\""))));
      Ended refused = shell.run(plan);
      refused.failed(2);
      assertThat(refused.out()).contains("requires authentication");
    }
  }
}
