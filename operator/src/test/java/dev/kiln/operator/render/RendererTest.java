package dev.kiln.operator.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.crds.Reason;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.schema.ClusterTypes;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RendererTest {
  private static final Renderer RENDERER = new Renderer(new Engine());
  private static final String PRELUDE =
      "import manifests\n_cm = lambda n {{apiVersion = \"v1\", kind = \"ConfigMap\", metadata.name = n}}\n";

  private static Render render(String text) {
    return render(text, null);
  }

  private static Render render(String text, Tree library) {
    var program =
        new Program(
            Snapshot.ofText(Map.of("main.k", PRELUDE + text.replace("; ", "\n") + "\n")),
            "r",
            Map.of(),
            Map.of(),
            Values.NONE,
            Redactor.NONE,
            "",
            false);
    return RENDERER.render(Yaml.source("source: {inline: x}"), program, library, Limits.DEFAULT);
  }

  @Test
  void aRenderedSourceMayNotAskForARollback() {
    assertThatThrownBy(() ->
            render(
                "items = [{apiVersion = 'kiln.dev/v1alpha1', kind = 'KclSource', metadata = {name = 'a', annotations = {'kiln.dev/rollback-to' = '1'}}}]"))
        .hasMessageContaining("cannot be rendered");
  }

  @Test
  void aSpecThatWasNotReadWholeIsNotRendered() {
    var source = Yaml.source("source: {inline: x}, maxPrune: 99999999999");
    assertThatThrownBy(() -> RENDERER.render(source, null, null, Limits.DEFAULT))
        .isInstanceOfSatisfying(
            FailureException.class,
            e -> assertThat(e.failure().message()).startsWith("spec.maxPrune is out of range"));
  }

  @Test
  void aWorkingFolderWithoutThePathIsSaidToBeTheRootOfTheSource() {
    Loader loader =
        new Loader(
                null,
                Yaml.source("source: {inline: x}, path: prod"),
                (_, _) -> Optional.empty(),
                (_, _) -> {})
            .replaceSource(Snapshot.ofText(Map.of("main.k", "")));
    assertThatThrownBy(loader::load)
        .isInstanceOfSatisfying(
            FailureException.class,
            e ->
                assertThat(e.failure().message())
                    .contains("`prod`", "--source", "root of the source"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x = _cm("x"); manifests.yaml_stream([_cm("a"), _cm("b")])            | a b
          x = _cm("x"); items = [_cm("a")]                                     | a
          apiVersion = "v1"; kind = "ConfigMap"; metadata = {name = "a"}      | a
          x = {y = [_cm("a"), {z = _cm("b")}]}; count = 1; _hidden = _cm("c")  | a b
          x = {apiVersion = "v1", kind = "List", items = [_cm("a"), _cm("b")]} | a b
          kind = "shop"; metadata = {team = "a"}; x = _cm("a")                 | a
          x = _cm("a"); y = _cm("a")                                           | a
          """)
  void objectsAreFoundInEachShapeOfResult(String program, String names) {
    assertThat(render(program).manifests())
        .map(manifest -> manifest.id().name())
        .containsExactly(names.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          items = [_cm("a"), None]                                              => items[1] is None
          items = [[_cm("a")]]                                                  => items[0] is a list
          manifests.yaml_stream([{a = 1}])                                      => yaml_stream[0] is not a whole object
          x = {y = {kind = "ConfigMap", metadata.name = "a"}}                   => x.y is not a whole object: it needs a string for apiVersion
          kind = "ConfigMap"; metadata = {name = "a"}                           => the result is not a whole object
          x = _cm("a"); y = _cm("a") | {data.b = "c"}                           => rendered twice
          x = _cm("a"); y = _cm("a") | {metadata.namespace = "shop", data = {}} => rendered twice
          x = _cm("../secrets/a")                                               => metadata.name must be
          x = _cm("a") | {metadata.annotations = {"kiln.dev/prune" = "false"}}  => must be enabled or disabled
          x = _cm("a") | {kind = "Secret", stringData.pin = 1234}               => stringData.pin must be a string
          x = _cm("a") | {kind = "Secret", data.pin = "not base64!"}            => data.pin is not base64
          """)
  void nothingIsDroppedInSilence(String program, String complaint) {
    assertThatThrownBy(() -> render(program))
        .hasMessageContaining(complaint)
        .isInstanceOfSatisfying(
            FailureException.class,
            e -> assertThat(e.failure().reason()).isEqualTo(Reason.INVALID_MANIFEST));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          items = [; _m.a; _m.tpyo; ]                         => main.k:6:1 puts Undefined in `items`
          _l = [_m["tpyo"]]; items = [_m.a] + _l              => main.k:4:7 puts Undefined in `items`
          _l = [*_m.tpyo]; items = _l + [_m.a]                => main.k:4:8 puts Undefined in `items`
          _l = [*_m.tpyo]; items = [_m.a] + _l                => main.k:4:8 puts Undefined in `items`
          items = [_m[k] for k in ["a", "tpyo"]]              => main.k:4:10 puts Undefined in `items`
          _l = [_m.a, _m.tpyo]; items = _l[::-1]              => main.k:5:1 puts Undefined in `items`
          items = [{kind = "List", items = [_m.tpyo]}]        => main.k:4:35 puts Undefined in `items`
          manifests.yaml_stream([_m.a, *_m.tpyo])             => main.k:4:31 puts Undefined in yaml_stream
          x = {y = [_m.a, _m.tpyo]}                           => main.k:4:17 puts Undefined in a list of objects
          x = _m.a; y = _m.tpyo                               => main.k:5:1 sets `y` to Undefined
          items = _m.tpyo                                     => main.k:4:1 sets `items` to Undefined
          x = {y = [_cm("b")]}; items = [_m.a]                => `items` leaves out an object of `x`, from main.k:2:
          items = [_cm("b")]; manifests.yaml_stream([_m.a])   => yaml_stream leaves out an object of `items`
          """)
  void whatMayBeASlipIsDoubtedWithItsLine(String program, String doubt) {
    assertThat(render("_m: {str:} = {a = _cm(\"a\")}; " + program).doubt()).startsWith(doubt);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x = _cm('a'); items = [x | {metadata.namespace = 'other'}]",
        "_x = _cm('b'); size = Undefined; items = [_cm('a')]",
        "items = [_cm('a') | {args = [{}, Undefined]}]",
        "items = [x for x in [_cm('a'), Undefined] if x]",
        "items = [; _cm('a'); if False: _cm('b'); ]",
        "x = _cm('a'); if False: y = _cm('b')",
        "x = _cm('a'); f = lambda {1}; manifests.yaml_stream([x])"
      })
  void whatIsPlainlyMeantIsNotDoubted(String program) {
    assertThat(render(program).doubt()).isNull();
  }

  @Test
  void noneAndWhatTheServerSetsAreLeftOutAndEmptyListsStay() {
    assertThat(
            render(
                    "x = _cm(\"a\") | {data = None, ingress = [], status = {a = 1}, metadata.uid = \"u\"}")
                .manifests()
                .getFirst()
                .object())
        .isEqualTo(
            Yaml.of(
                "{apiVersion: v1, kind: ConfigMap, metadata: {name: a, namespace: shop}, ingress: []}"));
  }

  @Test
  void noneStaysWhereACrdOfTheProgramLeavesTheFormFree() {
    String program =
        """
        _free = {"x-kubernetes-preserve-unknown-fields" = True, properties.typed = {}}
        _schema = {properties.spec.properties = {size = {}, parts.items = _free}}
        _spec = {group = "example.com", names.kind = "Chart", versions = [{name = "v1", "schema" = {openAPIV3Schema = _schema}}]}
        chart = {apiVersion = "example.com/v1", kind = "Chart", metadata.name = "a", spec = {size = None, parts = [{typed = None, a.b = None}]}}
        crd = {apiVersion = "apiextensions.k8s.io/v1", kind = "CustomResourceDefinition", metadata.name = "charts.example.com", spec = _spec}
        """;
    assertThat(render(program).manifests().getFirst().object().path("spec"))
        .isEqualTo(Yaml.of("{parts: [{a: {b: null}}]}"));
  }

  @Test
  void schemasThatCannotBeReadAreWorthAnotherTry() {
    Tree down =
        new ClusterTypes(
                _ -> {
                  throw new IOException("no answer");
                })
            .view();
    assertThatThrownBy(() -> render("import k8s.api.apps.v1", down))
        .isInstanceOfSatisfying(
            FailureException.class,
            e ->
                assertThat(e.failure())
                    .extracting(Failure::reason, Failure::permanent)
                    .containsExactly(Reason.SOURCE_UNAVAILABLE, false));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          _s = "a" * 1000000; x = _cm("a") | {data = {str(i) = _s for i in range(4)}} => larger than the limit of 3 MiB
          _x = _cm("a"); items = [_x] * 200000                                        => more than the limit for a source
          items = [1] * 1000000                                                       => and at least 999 more
          """)
  void aResultCannotMakeTheOperatorCopyWithoutBound(String program, String complaint) {
    assertThatThrownBy(() -> render(program)).hasMessageContaining(complaint);
  }

  @Test
  void theDigestIgnoresOrder() {
    assertThat(render("items = [_cm(\"a\"), _cm(\"b\")]").digest())
        .isEqualTo(
            render(
                    "items = [_cm(\"b\"), {metadata.name = \"a\", kind = \"ConfigMap\", apiVersion = \"v1\"}]")
                .digest())
        .isNotEqualTo(render("items = [_cm(\"a\")]").digest());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://Example.com/org/repo.git",
        "git@example.com:org/repo.git",
        "ssh://git@example.com:2222/org/repo",
        "https://user:pw@example.com/org/repo/"
      })
  void aRepositoryHasOneNameOverEveryProtocol(String url) {
    assertThat(Remotes.repository(url)).isEqualTo("example.com/org/repo");
  }
}
