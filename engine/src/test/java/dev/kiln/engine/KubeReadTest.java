package dev.kiln.engine;

import static dev.kiln.engine.Programs.failure;
import static dev.kiln.engine.Programs.program;
import static dev.kiln.engine.Programs.yaml;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KubeReadTest {
  private static final String IMPORT = "import kcl_plugin.kube\n";

  private static String map(String name) {
    return "apiVersion: v1\nkind: ConfigMap\nmetadata: {name: %s}\n".formatted(name);
  }

  @Test
  void aFolderIsReadInOrderOfNameWithoutTheFilesThatHaveNoObject() {
    assertThat(
            yaml(
                program(
                    IMPORT
                        + "names = ' '.join([o.metadata.name for o in kube.read('m') + kube.read('m/d.txt')])",
                    "m/b/deep.yml",
                    map("b"),
                    "m/a.yaml",
                    "---\n" + map("a1") + "---\n# nothing\n---\n" + map("a2"),
                    "m/c.json",
                    "{\"apiVersion\": \"v1\", \"kind\": \"List\", \"items\": [{\"apiVersion\": \"v1\", \"kind\": \"Secret\", \"metadata\": {\"name\": \"c\"}}]}",
                    "m/d.txt",
                    map("d"),
                    "m/empty.yaml",
                    "",
                    "m/kcl.yaml",
                    "kcl_options: []")))
        .isEqualTo("names: a1 a2 b c d\n");
  }

  @Test
  void aManifestKeepsItsKeysThatStartWithAnUnderscoreThroughAMerge() {
    assertThat(
            yaml(
                program(
                    IMPORT
                        + "data = (kube.read('a.yaml')[0] | {data: {_b = 'new', _own = 'x'}}).data",
                    "a.yaml",
                    map("a") + "data: {_a: old, _b: old}")))
        .isEqualTo("data:\n  _a: old\n  _b: new\n");
  }

  @Test
  void aModuleOfTheProgramMayBeNamedKube() {
    assertThat(yaml(program("import kube\na = kube.size", "kube.k", "size = 1")))
        .isEqualTo("a: 1\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          kind: Secret;metadata: {name: a}                           => a.yaml:1:1 => `apiVersion`
          Kind: Secret;metadata: {name: a}                           => a.yaml:1:1 => `kind`
          apiVersion: v1;kind: Secret;---;password: hunter2          => a.yaml:4:1 => not an object
          - {apiVersion: v1, kind: Secret}                           => a.yaml:1:1 => `---`
          kind: Secret;password: hunter2: x                          => a.yaml:2:  => not valid YAML
          kind: Secret;size: .inf                                    => a.yaml:2:7 => quotes
          apiVersion: v1;kind: List;item: []                         => a.yaml:1:1 => `items`
          apiVersion: kustomize.config.k8s.io/v1;kind: Kustomization => a.yaml:1:1 => kubectl kustomize
          """)
  void whatKubectlRefusesIsAnErrorThatQuotesNoValue(String lines, String place, String advice) {
    assertThat(
            failure(
                program(IMPORT + "items = kube.read('.')", "a.yaml", lines.replace(';', '\n')),
                Result.Kind.EVALUATION_ERROR))
        .contains(place, advice)
        .doesNotContain("hunter2");
  }

  @Test
  void aPathThatIsNotThereIsAnError() {
    assertThat(failure(program(IMPORT + "items = kube.read('gone')"), Result.Kind.EVALUATION_ERROR))
        .contains("main.k:2", "cannot read `gone`");
  }
}
