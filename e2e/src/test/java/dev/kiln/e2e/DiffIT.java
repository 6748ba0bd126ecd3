package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.DevCluster;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Shell.Ended;
import dev.kiln.e2e.rig.Tenant;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** {@code kiln diff}. */
@ExtendWith(DevCluster.Tenants.class)
class DiffIT {
  private final Tenant tenant;

  DiffIT(Tenant tenant) {
    this.tenant = tenant;
  }

  @Test
  void diffShowsChangesAndDeletionsAndWritesNothing() throws IOException {
    tenant.deploy(items(configMap("kept", "old"), configMap("dropped", "x")));
    assertThat(tenant.kiln("diff", "app", "--source", "app").ok()).isEmpty();

    tenant.program(items(configMap("kept", "new"), configMap("added", "y")));
    Ended diff = tenant.kiln("diff", "app", "--source", "app");
    diff.failed(1);
    String prefix = "ConfigMap/" + tenant.namespace();
    assertThat(diff.out())
        .contains("--- live/" + prefix + "/kept\n+++ rendered/" + prefix + "/kept\n@@")
        .contains("-  value: old\n+  value: new\n")
        .contains("--- /dev/null\n+++ rendered/" + prefix + "/added\n")
        .contains("--- live/" + prefix + "/dropped\n+++ /dev/null\n")
        .doesNotContain("\u001b", "managedFields");
    assertThat(tenant.kubectl("get", "configmaps", "-o", "name"))
        .contains("dropped")
        .doesNotContain("added");
    assertThat(tenant.value("kept")).isEqualTo("old");
  }

  @Test
  void diffOfAnAdoptionShowsWhatGoesAndNotTheServersDefaults() throws IOException {
    tenant.deploy(items(configMap("a", "x")));
    tenant.kubectl("create", "service", "nodeport", "web", "--tcp=80:80");
    tenant.program(
        items(
            configMap("a", "x"),
            "{apiVersion = \"v1\", kind = \"Service\", metadata.name = \"web\", spec = {\"type\" = \"NodePort\", selector.app = \"web\", ports = [{name = \"80-80\", port = 80}]}}"));
    Ended diff = tenant.kiln("diff", "app", "--source", "app");
    diff.failed(1);
    assertThat(diff.out().lines().filter(line -> line.startsWith("- ")))
        .containsExactly("-    app: web");
  }

  @Test
  void diffShowsThatASecretChangesButNotItsValues() throws IOException {
    String secret =
        "{apiVersion = \"v1\", kind = \"Secret\", metadata.name = \"login\", stringData = {same = \"unchanging\", password = \"%s\"}}";
    tenant.kubectl(
        "create", "secret", "generic", "arguments", "--from-literal=token=from-the-vault");
    tenant.deploy(items(secret.formatted("first-password")));
    tenant.kubectl(
        "patch",
        "kcl",
        "app",
        "--type=merge",
        "-p",
        "{\"spec\": {\"argumentsFrom\": [{\"kind\": \"Secret\", \"name\": \"arguments\"}]}}");
    tenant.program(
        items(secret.formatted("second-password"), configMap("leaky", "url?${option('token')}")));
    Ended diff = tenant.kiln("diff", "app", "--source", "app");
    diff.failed(1);
    assertThat(diff.out())
        .contains(
            "-  password: '*** (before)'",
            "+  password: '*** (after)'",
            "   same: '***'",
            "+  value: '***'")
        .doesNotContain("-password", "Zmlyc3Qt", "c2Vjb25k", "dW5jaGFu", "from-the-vault");

    tenant.program(
        items(
            "{apiVersion = \"v1\", kind = \"ConfigMap\", metadata.name = \"of-${option('token')}\", data = {\"a-${option('token')}\" = \"Not found: 404\"}}"));
    assertThat(tenant.kiln("diff", "app", "--source", "app").out())
        .contains("/of-***", "a-***", "Not found: 404")
        .doesNotContain("from-the-vault");

    tenant.program("assert False, option(\"token\")");
    assertThat(tenant.kiln("diff", "app", "--source", "app").failed(2))
        .contains("main.k:1")
        .doesNotContain("from-the-vault");
  }

  @Test
  void theEarlierValueOfARotatedSecretIsMaskedWhereverItWas() throws IOException {
    tenant.kubectl("create", "secret", "generic", "vault", "--from-literal=token=first-token");
    String use = "url?${option('token')}";
    tenant.program(items(configMap("a", use), configMap("b", use)));
    tenant.apply(
        tenant.local("pack", "app", "--name", "app").ok()
            + "  argumentsFrom: [{kind: Secret, name: vault}]\n");
    tenant.reconcile("app");
    tenant.program(items(configMap("a", "plain")));
    assertThat(tenant.kiln("diff", "app", "--source", "app").failed(1)).doesNotContain("masked");

    tenant.kiln("suspend", "app").ok();
    tenant.kubectl("patch", "secret", "vault", "-p", "{\"stringData\": {\"token\": \"second\"}}");
    Ended diff = tenant.kiln("diff", "app", "--source", "app");
    assertThat(diff.failed(1)).contains("earlier texts are masked");
    assertThat(diff.out())
        .contains("-  value: '*** (before)'", "+  value: plain", "-  name: b")
        .doesNotContain("first-token");
  }

  private void deployWithVault(String program) throws IOException {
    tenant.kubectl(
        "create",
        "secret",
        "generic",
        "vault",
        "--from-literal=db={\"user\": \"wanda\", \"password\": \"hunter2\", \"salt\": \"#!#!\", \"pin\": 4711}");
    tenant.program(program);
    tenant.apply(
        tenant.local("pack", "app", "--name", "app").ok()
            + "  argumentsFrom: [{kind: Secret, name: vault}]\n");
    tenant.reconcile("app");
  }

  @Test
  void whateverChangesWithASecretIsMaskedAndTheRestIsShown() throws IOException {
    String db = "import json\n_db = json.decode(option('db'))\n";
    deployWithVault(
        db + items(configMap("kept", "old"), configMap("dropped", "${_db.password.upper()}")));
    tenant.program(
        db
            + items(
                configMap("kept", "new", "data.password = _db.password, data.salt = _db.salt"),
                configMap(
                    "more",
                    "${_db.password[::-1]}",
                    "data: {\"${_db.user}.pin\" = str(_db.pin + 1)}"),
                configMap("of-${_db.user}", "public")));
    Ended diff = tenant.kiln("diff", "app", "--source", "app");
    assertThat(diff.failed(1)).isEmpty();
    assertThat(diff.out())
        .contains(
            "-  value: old",
            "+  value: new",
            "+  password: '***'",
            "+  value: public",
            "-  value: '***'")
        .doesNotContainIgnoringCase("hunter2", "2retnuh", "wanda", "4712", "#!");
  }

  @Test
  void everyValueIsMaskedIfTheProgramRunsOnNoOtherSecret() throws IOException {
    deployWithVault(items(configMap("a", "old")));
    tenant.program(
        "import json\n_db = json.decode(option('db'))\nassert _db.user.startswith('w')\n"
            + items(configMap("a", "${_db.password}")));
    Ended diff = tenant.kiln("diff", "app", "--source", "app");
    assertThat(diff.failed(1)).contains("all its values are masked");
    assertThat(diff.out()).contains("+  value: '*** (after)'").doesNotContain("hunter2");
  }

  @Test
  void earlierTextsAreMaskedIfTheAppliedRevisionIsGone() throws IOException {
    deployWithVault(
        "import json\n"
            + items(configMap("a", "x", "data.old = json.decode(option('db')).password")));
    tenant.kiln("suspend", "app").ok();
    tenant.program(items(configMap("a", "x")));
    tenant.apply(
        tenant.local("pack", "app", "--name", "app").ok()
            + "  argumentsFrom: [{kind: Secret, name: vault}]\n");
    Ended diff = tenant.kiln("diff", "app");
    assertThat(diff.failed(1)).contains("last applied does not render here");
    assertThat(diff.out()).contains("-  old: '*** (before)'").doesNotContain("hunter2");
  }

  @Test
  void theAnnotationsOfASecretAreMasked() throws IOException {
    tenant.deploy(items(configMap("a", "x")));
    tenant.kubectl("create", "secret", "generic", "login", "--from-literal=password=hunter2");
    tenant.kubectl(
        "annotate", "secret", "login", "kapp.k14s.io/original={\"password\": \"hunter2\"}");
    tenant.program(items(configMap("a", "x"), object("v1", "Secret", "login")));
    assertThat(tenant.kiln("diff", "app", "--source", "app").out())
        .contains("kapp.k14s.io/original: '***'", "kiln.dev/source: " + tenant.namespace() + "/app")
        .doesNotContain("hunter2");
  }

  @Test
  void aNameThatTheFilesLackIsAnError() throws IOException {
    tenant.deploy(items(configMap("a", "one")));
    Shell.write(
        tenant.folder(), Map.of("other.yaml", tenant.local("pack", "app", "--name", "other").ok()));
    assertThat(tenant.kiln("diff", "app", "-f", "other.yaml").failed(2))
        .contains("/app in other.yaml, only ", "/other");
  }

  @Test
  void diffOfFilesShowsWhatANewOrEditedSourceWouldDo() throws IOException {
    tenant.kubectl("create", "secret", "generic", "vault", "--from-literal=token=from-the-vault");
    tenant.program(items(configMap("old", "${option('token')}")));
    tenant.apply(
        tenant.local("pack", "app", "--name", "app").ok()
            + "  argumentsFrom: [{kind: Secret, name: vault}]\n");
    tenant.reconcile("app");
    tenant.program(items(configMap("new", "x")));
    Shell.write(
        tenant.folder(),
        Map.of(
            "edited.yaml", tenant.local("pack", "app", "--name", "app").ok(),
            "added.yaml", tenant.local("pack", "app", "--name", "other").ok()));
    String prefix = "ConfigMap/" + tenant.namespace();

    Ended edited = tenant.kiln("diff", "-f", "edited.yaml");
    edited.failed(1);
    assertThat(edited.out())
        .contains("+++ rendered/" + prefix + "/new", "--- live/" + prefix + "/old\n+++ /dev/null")
        .contains("-  value: '***'")
        .doesNotContain("from-the-vault");
    Ended added = tenant.kiln("diff", "other", "-f", "edited.yaml", "-f", "added.yaml");
    added.failed(1);
    assertThat(added.out()).contains("+++ rendered/" + prefix + "/new").doesNotContain("/old");
    assertThat(tenant.kiln("diff").failed(2)).contains("NAME, or -f");
  }

  @Test
  void diffExitsAboveOneForEveryError() throws IOException {
    tenant.deploy(items(configMap("a", "x")));
    assertThat(tenant.kiln("diff", "other").failed(2)).contains("there is no KclSource `other`");
    assertThat(tenant.kiln("diff", "app", "--source", "nowhere").failed(2))
        .contains("no such folder");
    assertThat(tenant.kiln("diff", "app", "--context", "other").failed(2))
        .contains("no context `other`");
    tenant.program(items(object("v1", "ConfigMap", "a", "data.value = 1")));
    assertThat(tenant.kiln("diff", "app", "--source", "app").failed(2))
        .contains("ConfigMap/", "main.k:2");
  }
}
