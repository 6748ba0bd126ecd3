package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Programs;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Charts that a program runs with {@code helm.template}. */
class HelmIT {
  private static final String HELM = new Shell(Checkout.ROOT).run("hack/tool", "helm").ok().strip();
  private static final String OBJECTS =
      """
      {{- $password := randAlphaNum 20 }}
      apiVersion: v1
      kind: Secret
      metadata: {name: db}
      data: {password: "{{ b64enc $password }}"}
      stringData: {size: "{{ .Values.size }}"}
      ---
      apiVersion: v1
      kind: ConfigMap
      metadata: {name: web}
      data:
        size: "{{ .Values.size }}"
        cluster: "{{ .Capabilities.KubeVersion.Version }}"
        widgets: "{{ .Capabilities.APIVersions.Has (print .Release.Namespace ".example.com/v1/Widget") }}"
      {{- if eq .Values.size "large" }}
        url: "db://{{ $password }}"
      {{- end }}
        address: "{{ $password }}@{{ .Values.size }}"
      """;

  private final Space space = Shared.space();
  private final Thing secret = space.thing("v1", "Secret", "db");
  private final Thing web = space.configMap("web");

  /** Takes the name and the hooks of each Job. */
  private static Map<String, String> repository(Map<String, String> jobs) {
    Map<String, String> files =
        new HashMap<>(
            Map.of(
                "main.k",
                "import kcl_plugin.helm\nitems = helm.template('chart', 'shop', values = {size = option('size')})",
                "chart/Chart.yaml",
                "{apiVersion: v2, name: shop, version: 1.0.0}",
                "chart/templates/objects.yaml",
                OBJECTS));
    jobs.forEach((name, hooks) ->
        files.put(
            "chart/templates/" + name + ".yaml",
            """
            apiVersion: batch/v1
            kind: Job
            metadata: {name: %s, annotations: {helm.sh/hook: "%s"}}
            spec: {template: {spec: {restartPolicy: Never, containers: [{name: a, image: "a:{{ .Values.size }}"}]}}}
            """
                .formatted(name, hooks)));
    return files;
  }

  private Thing job(String name) {
    return space.thing("batch/v1", "Job", name);
  }

  private static void awaitJob(Kcl source, String name) {
    await(() -> assertThat(source.assertReason("Progressing")).contains("Waiting for Job/", name));
  }

  @Test
  void aGeneratedPasswordOutlivesARestartAnEditAndARollback() {
    try (var git = new GitServer();
        var operator =
            new Operator(space.cluster(), "--shard=" + space.name(), "--leader-elect=false")) {
      git.commit(repository(Map.of()));
      Kcl source = space.git("app", git, "shard: $ns", "arguments: {size: small}").ready();
      String password = secret.at("/data/password");
      String version = secret.at("/metadata/resourceVersion");
      assertThat(space.yaml(space.kubectl("get", "--raw", "/version")).path("gitVersion").asText())
          .isEqualTo(web.at("/data/cluster"));

      operator.kill();
      operator.start();
      assertThat(source.reconcile().ready().status().release()).isEqualTo(1);
      assertThat(secret.at("/metadata/resourceVersion")).isEqualTo(version);
      assertThat(space.kiln("diff", "app").ok()).isEmpty();

      source.spec("arguments: {size: large}").ready();
      assertThat(secret.at("/data/size")).isEqualTo("bGFyZ2U=");
      String plain = new String(Base64.getDecoder().decode(password), UTF_8);
      assertThat(web.at("/data/address")).isEqualTo(plain + "@large");
      assertThat(secret.at("/data/password")).isEqualTo(password);
      assertThat(web.at("/data/url")).isEqualTo("db://" + plain);

      source.annotate("kiln.dev/rollback-to", "1").reaches("RolledBack");
      assertThat(web.at("/data/size")).isEqualTo("small");
      assertThat(web.at("/data/address")).isEqualTo(plain + "@small");
      assertThat(secret.at("/data/password")).isEqualTo(password);
    }
  }

  @Test
  void noCommandShowsTheLiveValueOfAGeneratedPassword(@TempDir Path folder) {
    String workload =
        """
        ---
        apiVersion: apps/v1
        kind: Deployment
        metadata: {name: web}
        spec:
          replicas: 0
          selector: {matchLabels: {app: web}}
          template:
            metadata: {labels: {app: web}}
            spec: {containers: [{name: a, image: a, args: [%s"--token={{ $password }}"]}]}
        """;
    String template = "chart/templates/objects.yaml";
    Map<String, String> files = repository(Map.of());
    try (var git = new GitServer()) {
      files.put(template, OBJECTS + workload.formatted(""));
      git.commit(files);
      space.git("app", git, "arguments: {size: small}").ready().spec("suspend: true");
      String password = new String(Base64.getDecoder().decode(secret.at("/data/password")), UTF_8);

      files.put(template, OBJECTS + workload.formatted("--a, --verbose, "));
      git.commit(files);
      new Shell(folder).run("git", "clone", git.url(), ".").ok();
      assertThat(space.kiln("diff", "app").out()).contains("--verbose").doesNotContain(password);
      assertThat(space.kiln("plan", "--source", folder.toString()).out())
          .contains("--verbose")
          .doesNotContain(password);

      files.put(template, "{apiVersion: v1, kind: ConfigMap, metadata: {name: web}}");
      git.commit(files);
      assertThat(space.kiln("diff", "app").out()).contains("Deployment/").doesNotContain(password);
    }
  }

  @Test
  void hooksRunInTheirTurnAndThatOfAnInstallOnlyOnce() {
    try (var git = new GitServer()) {
      git.commit(
          repository(
              Map.of(
                  "setup",
                  "pre-install",
                  "migrate",
                  "post-install,pre-upgrade",
                  "wipe",
                  "pre-delete")));
      Kcl source = space.git("app", git, "arguments: {size: small}", "wait: true");
      awaitJob(source, "setup");
      assertThat(web.exists()).isFalse();
      job("setup").status(WavesIT.COMPLETE);
      awaitJob(source, "migrate");
      assertThat(web.exists()).isTrue();
      job("migrate").status(WavesIT.COMPLETE);
      source.ready();
      assertThat(source.at("/status/diagnostics/0/message")).contains("Job/wipe (pre-delete)");

      job("setup").delete();
      awaitJob(source.spec("arguments: {size: large}"), "migrate");
      assertThat(web.at("/data/size")).isEqualTo("small");
      job("migrate").status(WavesIT.COMPLETE);
      source.ready();
      assertThat(web.at("/data/size")).isEqualTo("large");
      assertThat(job("setup").exists()).isFalse();
      assertThat(job("wipe").exists()).isFalse();
    }
  }

  @Test
  void aHelmReleaseIsTakenOverWithItsObjectsAndPasswordAndNoInstallHookRuns(@TempDir Path folder)
      throws IOException {
    Map<String, String> files = repository(Map.of("setup", "pre-install", "seed", "post-install"));
    Shell.write(folder, files);
    Shell shell =
        new Shell(folder).with("KUBECONFIG", space.cluster().adminConfig()).with("HOME", folder);
    shell
        .run(
            HELM,
            "install",
            "shop",
            "./chart",
            "-n",
            space.name(),
            "--no-hooks",
            "--set",
            "size=small")
        .ok();
    JsonNode before = secret.get();
    String uid = web.uid();

    try (var git = new GitServer()) {
      git.commit(files);
      Kcl source = space.git("app", git, "arguments: {size: small}");
      source.reaches("AwaitingApproval");
      source.approve().ready();
      space.kubectl("delete", "secret", "-l", "owner=helm,name=shop");
      source.spec("arguments: {size: large}").ready();

      assertThat(secret.uid()).isEqualTo(before.at("/metadata/uid").asText());
      assertThat(secret.at("/data/password")).isEqualTo(before.at("/data/password").asText());
      assertThat(web.uid()).isEqualTo(uid);
      assertThat(space.kubectl("get", "jobs", "-o", "name")).isBlank();

      assertThat(web.at("/data/widgets")).isEqualTo("false");
      space
          .inline("crd", Programs.items(Programs.widgetCrd("Namespaced")), space.powerfulAccount())
          .ready();
      web.awaitAt("/data/widgets", "true");
    }
  }

  @Test
  void theExampleRunsAndRendersWithNoCluster() {
    Path example = Path.of(Checkout.path("examples/helm"));
    assertThat(Shell.kiln(example, "run").ok())
        .contains("64mb", "automountServiceAccountToken: false");
    assertThat(Shell.kiln(example, "render", "-f", "source.yaml", "--source", ".").ok())
        .contains("256mb", "kind: Secret");
  }
}
