package dev.kiln.operator.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.release.ReleaseFormat;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Charts in the program of a KclSource, with the real helm. */
class ChartsTest {
  private static final Engine ENGINE = new Engine();
  private static final String CHART = "helm.template('web', 'shop')";
  private static final String SECRET =
      """
      apiVersion: v1
      kind: Secret
      metadata: {name: db}
      stringData: {user: shop, password: "{{ randAlphaNum 20 }}"}
      """;

  /** Renders as a new process would. */
  private static Render render(String items, String template, Map<String, String> secrets) {
    var program =
        new Program(
            Snapshot.ofText(
                Map.of(
                    "main.k",
                    "import kcl_plugin.helm\nimport kcl_plugin.kube\nitems = " + items,
                    "web/Chart.yaml",
                    "{apiVersion: v2, name: web, version: 1.0.0}",
                    "web/templates/a.yaml",
                    template)),
            "r",
            Map.of(),
            Map.of(),
            new Values(secrets, secrets.keySet(), Map.of(), "", ""),
            Redactor.NONE.with(secrets.values()),
            "",
            false);
    return Evaluation.of(
            new Renderer(ENGINE),
            Yaml.source("source: {inline: x}, targetNamespace: target"),
            program,
            null,
            Limits.DEFAULT,
            Evaluation.Draws.NONE)
        .render();
  }

  private static Render render(String items, String template) {
    return render(items, template, Map.of());
  }

  @Test
  void aGeneratedValueIsFollowedThroughKclAndMakesNoOtherRender() throws IOException {
    String items =
        "[o | {metadata.name = 'moved', stringData.url = 'db://' + o.stringData.password} for o in "
            + CHART
            + "]";
    Render first = render(items, SECRET);
    assertThat(first.manifests().getFirst().generated())
        .containsExactly("/data/password", "/data/url");
    assertThat(render(items, SECRET).fingerprint()).isEqualTo(first.fingerprint());
    Render edited = render(items, SECRET.replace("shop", "other"));
    assertThat(edited.digest()).isNotEqualTo(first.digest());
    assertThat(edited.inputs().reads().digest()).isNotEqualTo(first.inputs().reads().digest());

    Manifest stored =
        ReleaseFormat.decode(ReleaseFormat.encode(first, "key"), "r")
            .render()
            .manifests()
            .getFirst();
    assertThat(stored.generated()).containsExactly("/data/password", "/data/url");
    assertThat(stored.digest()).isEqualTo(first.manifests().getFirst().digest());
  }

  @Test
  void anEditOfTheTextAroundAGeneratedValueMakesAnotherRender() {
    String items = "[o | {stringData.url = o.stringData.password + '@%s'} for o in " + CHART + "]";
    Render first = render(items.formatted("old"), SECRET);
    assertThat(first.manifests().getFirst().patterns())
        .isEqualTo(Map.of("/data/url", "(generated password of db)@old"));
    assertThat(render(items.formatted("new"), SECRET).digest()).isNotEqualTo(first.digest());
  }

  @Test
  void aTimestampInSecondsIsGeneratedToo() {
    assertThat(
            render(CHART, SECRET.replace("randAlphaNum 20", "now | unixEpoch"))
                .manifests()
                .getFirst()
                .generated())
        .containsExactly("/data/password");
  }

  @Test
  void aJobWithARandomNameGetsAFixedOneAndRunsForEachRelease() {
    String job =
        "apiVersion: batch/v1\nkind: Job\nmetadata:\n  name: shop-migrate-{{ randAlpha 8 | lower }}";
    Manifest first = render(CHART, job).manifests().getFirst();
    assertThat(first.id().name()).startsWith("shop-migrate-");
    assertThat(first.isEachRelease()).isTrue();
    assertThat(render(CHART, job).manifests().getFirst().digest()).isEqualTo(first.digest());
  }

  @Test
  void objectsGoToTheReleasesNamespaceWhichIsTheTargetByDefault() {
    String objects =
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: 'of-{{ .Release.Namespace }}'}}\n---\n"
            + "{apiVersion: rbac.authorization.k8s.io/v1, kind: ClusterRole, metadata: {name: all}}";
    assertThat(render(CHART + " + helm.template('web', 'shop', 'other')", objects).manifests())
        .map(manifest -> manifest.id().toString())
        .containsExactlyInAnyOrder(
            "ConfigMap/target/of-target", "ConfigMap/other/of-other", "ClusterRole/all");
  }

  @Test
  void committedHooksAreTreatedAsThoseOfAChart() {
    String job =
        "---\n{apiVersion: batch/v1, kind: Job, metadata: {name: %1$s, annotations: {helm.sh/hook: %1$s}}}\n";
    Render render =
        render(
            "kube.read('web/templates')",
            String.join(
                "",
                List.of("pre-delete", "post-rollback", "test", "pre-upgrade").stream()
                    .map(job::formatted)
                    .toList()));
    assertThat(render.manifests())
        .singleElement()
        .matches(hook -> hook.isEachRelease() && hook.wave() < 0);
    assertThat(render.warnings().getFirst().message())
        .contains("Job/pre-delete", "Job/post-rollback", "Job/test");
  }

  @Test
  void anErrorKeepsItsPlacesAndLosesWhatTheChartMadeOfASecret() {
    assertThatThrownBy(() ->
            render(
                "helm.template('web', 'shop', values = {password = option('password')})",
                "{{ fail (printf \"bad %s\" (.Values.password | b32enc)) }}",
                Map.of("password", "correcthorse")))
        .isInstanceOfSatisfying(
            FailureException.class,
            e ->
                assertThat(e.failure().message())
                    .contains("main.k:3", "web/templates/a.yaml:1", "bad ***")
                    .doesNotContain("MNXXE4TF"));
  }
}
