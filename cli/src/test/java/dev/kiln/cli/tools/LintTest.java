package dev.kiln.cli.tools;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LintTest extends InFolder {
  @BeforeEach
  void writePackage() throws IOException {
    write("kcl.mod", "[package]\nname = \"p\"\n");
    write("lib/a.k", "x = 1\nschema S:\n    a?: int\nmixin XMixin:\n    b = 1\n");
  }

  @Test
  void anImportThatIsUnusedRepeatedOrLateIsAWarning() throws IOException {
    write(
        "main.k",
        "import math\nimport lib\nimport .lib as l\na = lib.x + l.x\nimport json\nb = json.encode(a)\n");
    assertThat(findings("lint"))
        .containsExactly(
            "main.k:1 the module `math` is imported but unused",
            "main.k:3 the module `.lib` is reimported",
            "main.k:5 the module `json` is imported below other code");
    assertThat(kiln("lint -q")).isEqualTo(new Outcome(1, "", ""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a: [{str:lib.S | int}] = []",
        "schema B(lib.S):\n    b?: int",
        "schema B:\n    mixin [lib.XMixin]",
        "schema B:\n    [str]: lib.S",
        "schema B[n = lib.x]:\n    b = n",
        "schema B:\n    b: int\n    check:\n        b > 0, str(lib.x)",
        "type T = (lib.S) -> int",
        "f = lambda s: lib.S { 1 }",
        "f = lambda {\n    s: lib.S = {}\n    s\n}",
        "a = option('a') as lib.S",
        "a = '${lib.x}'",
        "assert False, 'it is not run ${lib.x}'"
      })
  void anyUseOfAnImportCounts(String code) throws IOException {
    write("main.k", "\"\"\"A docstring may come first.\"\"\"\nimport lib\n" + code + "\n");
    assertThat(kiln("lint main.k")).isEqualTo(new Outcome(0, "", ""));
  }

  @Test
  void aParameterOfTheSameNameIsNoUse() throws IOException {
    write("main.k", "import lib\nf = lambda lib { lib.x }\n");
    assertThat(findings("lint"))
        .containsExactly("main.k:1 the module `lib` is imported but unused");
  }

  @Test
  void anImportThatOnlyAnotherFileUsesIsToBeMoved() throws IOException {
    write("a.k", "import lib\n");
    write("b.k", "b = lib.x\n");
    assertThat(kiln("lint").out()).contains("move it to b.k");
  }

  @Test
  void aBrokenFileShowsAllItsErrors() throws IOException {
    write("main.k", "a = (1\nb = = 2\nc: int = 's'\nd = zz\ne = a + b\n");
    assertThat(findings("lint"))
        .extracting(each -> each.split(" ", 2)[0])
        .contains("main.k:2", "main.k:3", "main.k:4")
        .doesNotContain("main.k:5");
  }

  @Test
  void aMissingModuleIsOneError() throws IOException {
    write("main.k", "import nope\nschema B(nope.A):\n    b: nope.T = c\nx = B {d = nope.f(1)}\n");
    assertThat(findings("lint")).singleElement().asString().startsWith("main.k:1 cannot find");
  }

  @Test
  void aCycleOfImportsIsOneError() throws IOException {
    write("a/a.k", "import b\nx = b.y\n");
    write("b/b.k", "import a\ny = a.x\n");
    assertThat(findings("lint a")).singleElement().asString().contains("cycle");
  }

  @Test
  void whatOnlyAStrictRunRefusesIsFound() throws IOException {
    write("main.k", "if option('prod'):\n    a = 1 + 's'\n");
    assertThat(kiln("run").code()).isZero();
    assertThat(findings("lint")).singleElement().asString().startsWith("main.k:2 ");
  }

  @Test
  void anOverlayAndItsBaseAreJudgedTogether() throws IOException {
    write("base/base.k", "import lib\napp: lib.S {a = size}\n");
    write("prod/main.k", "import lib\nsize = 3\napp: lib.S {}\n");
    write("prod/kcl.yaml", "kcl_cli_configs: {files: [../base/base.k, main.k]}");
    assertThat(findings("lint ./...")).isEmpty();
    assertThat(findings("lint base/base.k prod/main.k")).isEmpty();
    assertThat(findings("lint -Y prod/kcl.yaml")).isEmpty();
    assertThat(findings("lint base")).containsExactly("base/base.k:2 `size` is not defined");
  }

  @Test
  void everyFileBelowAFolderIsLintedOnceButNotThoseOfVendor() throws IOException {
    write("kcl.yaml", "kcl_cli_configs: {files: [main.k]}");
    write("main.k", "import lib\na = lib.x\n");
    for (String file :
        new String[] {"lib/b.k", "lib/a_test.k", "other.k", "vendor/v/v.k", ".git/x.k"}) {
      write(file, "import math\n");
    }
    assertThat(findings("lint ./..."))
        .extracting(each -> each.split(":", 2)[0])
        .containsExactly("lib/a_test.k", "lib/b.k", "other.k");
  }

  @Test
  void aBrokenPackageIsAFindingAndTheOthersAreStillLinted() throws IOException {
    write("a/kcl.mod", "[dependencies]\ngone = { path = \"../gone\" }\n");
    write("a/main.k", "a = 1\n");
    write("b/main.k", "b = zz\n");
    assertThat(findings("lint ./..."))
        .hasSize(2)
        .anyMatch(each -> each.contains("gone"))
        .contains("b/main.k:1 `zz` is not defined");
  }

  @Test
  void aTargetWithNoCodeIsAnError() throws IOException {
    assertThat(kiln("lint").err()).contains("no .k files", "DIR/...");
    assertThat(findings("lint gone.k")).singleElement().asString().contains("gone.k");
    assertThat(kiln("lint lib -o xml").code()).isEqualTo(2);
  }

  @Test
  void anAnnotationEscapesWhatWouldEndIt() throws IOException {
    write("a,b:%.k", "import math\n");
    assertThat(kiln("lint -o github").out())
        .isEqualTo(
            "::warning file=a%2Cb%3A%25.k,line=1,col=1,endColumn=11::the module `math` is imported but unused%0Aremove it\n");
  }

  @Test
  void aReportThatIsCutShortSaysSo() throws IOException {
    write("main.k", "_a = zz\n".repeat(49));
    assertThat(findings("lint")).hasSize(49);
    write("main.k", "_a = zz\n".repeat(60));
    assertThat(findings("lint"))
        .hasSize(51)
        .last()
        .asString()
        .startsWith("main.k:50 there may be more");
  }
}
