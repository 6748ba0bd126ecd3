package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Await.holds;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.widget;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.Resource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A source that is wrong says why, and harms nothing. */
class ErrorsIT {
  private final Space space = Shared.space();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CompileError    | x = = 1
          ModuleNotFound  | import nowhere
          EvaluationError | assert len("a") == 2, "broken"
          LimitExceeded   | x = "a" * 100000000000
          InvalidManifest | x = {apiVersion = "v1", kind = "ConfigMap"}
          """)
  void aFailingProgramChangesNothingAndSaysWhere(String reason, String line) {
    Kcl source = space.inline("app", configMaps("a")).ready();
    String good = source.status().lastAppliedRevision();
    source
        .program("# a comment\n" + line + "\ny = " + configMap("b", "one") + "\n")
        .reaches(reason);
    assertThat(source.status().diagnostics().getFirst())
        .extracting("severity", "file", "line")
        .containsExactly("Error", "main.k", 2);
    assertThat(source.condition("Stalled")).startsWith("True " + reason);
    assertThat(source.status().lastAppliedRevision()).isEqualTo(good);
    await(() -> assertThat(space.events()).anyMatch(event -> event.startsWith(reason)));
    int requests = space.requests().size();
    holds(() ->
        assertThat(space.requests().size())
            .as("it is not tried again")
            .isLessThanOrEqualTo(requests + 1));
    assertThat(space.configMaps()).containsOnlyKeys("a");

    space.configMap("a").patch("kubectl-edit", "data: {value: drifted}");
    space.configMap("a").awaitAt("/data/value", "one");
    assertThat(source.program(configMaps("a", "b")).ready().status().diagnostics()).isEmpty();
  }

  @Test
  void aTenantIsRefusedOutsideItsNamespace() {
    Space other = Shared.space();
    Kcl source =
        space.inline(
            "app",
            items(
                configMap("own", "one"),
                configMap("foreign", "one", "metadata.namespace = \"" + other.name() + "\"")));
    assertThat(source.reaches("Forbidden")).contains("kiln-tenant", other.name());
    source
        .program(items(object("rbac.authorization.k8s.io/v1", "ClusterRole", "$ns")))
        .reaches("Forbidden");
    assertThat(space.configMaps()).isEmpty();
    assertThat(other.configMaps()).isEmpty();
  }

  @Test
  void aSourceRecoversOnceItsAccountExists() {
    Kcl source = space.inline("app", configMaps("a"), "serviceAccountName: limited");
    assertThat(source.reaches("Forbidden")).contains("does not exist");
    assertThat(source.condition("Reconciling")).startsWith("True");
    space.limitedAccount("get, create, patch");
    source.ready();
  }

  @Test
  void anUnknownKindIsNamedAndIsAppliedOnceItsCrdArrives() {
    String account = space.powerfulAccount();
    Kcl source = space.inline("app", items(configMap("a", "one"), widget("v1", "w")), account);
    assertThat(source.reaches("ApplyFailed")).contains("main.k:3", "no kind Widget");
    assertThat(space.configMaps()).isEmpty();
    space.inline("crd", items(widgetCrd("Cluster")), account);
    source.ready();
  }

  @Test
  void aProgramReachesNoFileOrVariableOfTheHost() {
    Path file =
        Io.get(() ->
            Files.writeString(
                space.cluster().folder().resolve(space.name() + ".txt"), "host file"));
    Kcl source =
        space.inline(
            "app", "import file\n" + items(configMap("a", "${file.read('" + file + "')}")));
    source.reaches("EvaluationError");
    source
        .program(
            "import file\n"
                + items(configMap("a", "${file.read_env('KILN_WEBHOOK_SECRET') or 'unset'}")))
        .ready();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("unset");
  }

  @Test
  void othersCarryOnBesideEndlessProgramsAndAHungRemote() {
    try (var git = new GitServer()) {
      git.mood(GitServer.Mood.HUNG);
      Kcl hung = space.git("hung", git);
      Kcl recursion = space.inline("recursion", "schema A:\n    a: A = A {}\nx = A {}\n");
      Kcl memory =
          space.inline("memory", "x = [[i, j] for i in range(100000) for j in range(100000)]\n");
      space.inline("small", configMaps("a")).ready();
      hung.reaches("Progressing");
      recursion.reaches("LimitExceeded");
      memory.reaches("LimitExceeded");
    }
  }

  @Test
  void aMissingAccountIsForbiddenThoughNoObjectNeedsIt() {
    assertThat(space.inline("empty", "items = []", "serviceAccountName: typo").reaches("Forbidden"))
        .contains("typo does not exist");
    Kcl applied = space.inline("app", configMaps("a")).ready();
    assertThat(applied.spec("serviceAccountName: typo").reaches("Forbidden"))
        .contains("typo does not exist");
  }

  @Test
  void argumentsOfAnyDepthAndNamesOfAnyLengthStopNoOtherSource() {
    Map.of(
            "deepest",
            nested(9_000),
            "deep",
            nested(500),
            "wide",
            "{\"" + "a".repeat(60_000) + "\":1}")
        .forEach((name, arguments) ->
            space
                .cluster()
                .admin()
                .send(
                    "POST",
                    Resource.KCL_SOURCES.collection(space.name()),
                    "application/json",
                    """
                    {"apiVersion": "kiln.dev/v1alpha1", "kind": "KclSource", "metadata": {"name": "%s"},
                     "spec": {"source": {"inline": "items = []"}, "arguments": %s}}
                    """
                        .formatted(name, arguments)));
    space.inline("small", configMaps("a")).ready();
    space.kcl("wide").ready();
    space.kcl("deep").ready();
    assertThat(space.kcl("deepest").reaches("CompileError"))
        .contains("spec.arguments", "500 levels");
    Path kubeconfig = space.cluster().operatorConfig(space.name(), space.cluster().url());
    assertThat(
            new Shell(Checkout.ROOT)
                .run(
                    Launcher.JAVA,
                    "-jar",
                    Checkout.JAR,
                    "get",
                    "-n",
                    space.name(),
                    "--kubeconfig=" + kubeconfig)
                .ok())
        .contains("small", "500 levels");
    space.kcl("deepest").delete();
    await(() -> assertThat(space.kcl("deepest").exists()).isFalse());
  }

  @Test
  void aSpecThatCannotBeReadChangesNothingUntilItsSourceIsDeleted() {
    Kcl source = space.inline("app", configMaps("a")).ready();
    space
        .cluster()
        .admin()
        .send(
            "PATCH",
            Resource.KCL_SOURCES.path(space.name(), "app"),
            "application/merge-patch+json",
            "{\"spec\": {\"source\": {\"inline\": %s}, \"arguments\": %s}}"
                .formatted(TextNode.valueOf(configMaps("b")), nested(9_000)));
    source.reaches("CompileError");
    source.reconcile().reaches("CompileError");
    assertThat(space.configMaps()).containsKey("a").doesNotContainKey("b");
    await(() ->
        assertThat(Shared.OPERATOR.program().log())
            .containsPattern(source.key() + ".*spec.arguments is nested"));
    source.delete();
    await(() -> assertThat(source.exists()).isFalse());
    space.configMap("a").awaitGone();
  }

  private static String nested(int levels) {
    return "{\"a\":".repeat(levels) + "1" + "}".repeat(levels);
  }

  @Test
  void aStatusThatCannotBeReadIsWrittenAgain() {
    Kcl source = space.inline("app", configMaps("a"), "maxPrune: 2147483647").ready();
    source.status(
        "{objectCount: 99999999999, diagnostics: [{line: 2147483648}], history: [{}], conditions: [{type: Ready}, {}]}");
    space.inline("other", configMaps("b")).ready();
    assertThat(source.program(configMaps("c")).ready().at("/status/objectCount")).isEqualTo("1");
    space.configMap("a").awaitGone();
  }

  @Test
  void aProgramWithNoObjectIsReadyWithAWarning() {
    Kcl source = space.inline("app", "replicas = 3").ready();
    assertThat(source.status().diagnostics())
        .singleElement()
        .satisfies(warning -> {
          assertThat(warning.severity()).isEqualTo("Warning");
          assertThat(warning.message()).contains("no object", "apiVersion", "spec.path");
        });
    assertThat(source.program(configMaps("a")).ready().status().diagnostics()).isEmpty();
  }

  @Test
  void aMistakeThatDoesNoHarmIsAWarningAndAWrongValueIsNotApplied() {
    Kcl source =
        space
            .inline("app", "if option('prod'):\n    _size: int = str(1)\n" + configMaps("a"))
            .ready();
    assertThat(source.status().diagnostics())
        .singleElement()
        .asString()
        .contains("Warning", "expected int", "line=2");

    source.program("_d = {}\n" + configMaps("a-${_d.team}"));
    assertThat(source.reaches("EvaluationError")).contains("main.k:3:", "made from Undefined");
    assertThat(space.configMap("a").uid()).isNotEmpty();
  }

  @Test
  void onlyTheDefaultAccountsRefusalSuggestsAnother() {
    Kcl source =
        space.inline(
            "app", items("{apiVersion = 'v1', kind = 'Namespace', metadata.name = '$ns-more'}"));
    assertThat(source.reaches("Forbidden")).contains("spec.serviceAccountName");
    assertThat(source.spec(space.limitedAccount("get")).reaches("Forbidden"))
        .doesNotContain("spec.serviceAccountName");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          source: {}                                                              | exactly one
          source: {inline: x, configMap: {name: a}}                               | exactly one
          source: {git: {url: 'file:///repository'}}                              | spec.source.git.url
          source: {git: {url: 'https://git.example/a', ref: {branch: a, tag: b}}} | only one
          source: {inline: x}, interval: soon                                     | spec.interval
          source: {inline: x}, interval: 1ms                                      | at least 1s
          source: {inline: x}, maxPrune: 150%                                     | percentage
          source: {inline: x}, maxPrune: -1                                       | percentage
          source: {inline: x}, maxPrune: 2147483648                               | up to 2147483647
          source: {inline: x}, path: ../up                                        | inside the source
          source: {inline: x}, module: a, files: [b.k]                            | either module or files
          source: {inline: x}, mounts: [{name: a-b, source: {inline: x}}]         | spec.mounts[0].name
          source: {inline: x}, drift: correct                                     | spec.drift
          """)
  void theCrdRefusesNonsense(String spec, String complaint) {
    assertThatThrownBy(() -> space.source("app", space.yaml("{" + spec + "}")))
        .isInstanceOf(ApiException.class)
        .hasMessageContaining(complaint);
  }
}
