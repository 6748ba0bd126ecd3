package dev.kiln.engine;

import static dev.kiln.engine.Programs.ENGINE;
import static dev.kiln.engine.Programs.failure;
import static dev.kiln.engine.Programs.output;
import static dev.kiln.engine.Programs.program;
import static dev.kiln.engine.Programs.rendered;
import static dev.kiln.engine.Programs.run;
import static dev.kiln.engine.Programs.tree;
import static dev.kiln.engine.Programs.yaml;
import static dev.kiln.engine.Result.Kind.COMPILE_ERROR;
import static dev.kiln.engine.Result.Kind.EVALUATION_ERROR;
import static dev.kiln.engine.Result.Kind.MODULE_NOT_FOUND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.host.Host;
import dev.kiln.engine.host.Plugin;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The rules of the module system that need more of a request than files. */
class ModuleRulesTest {
  private static final String USES_LIB = "import lib\na = lib.v";

  private record Fixed(String name, Map<String, Plugin.Function> functions) implements Plugin {}

  private static Mount mount(String... files) {
    return new Mount(tree(files), "");
  }

  private static Plugin plugin(String name, Plugin.Function function) {
    return new Fixed(name, Map.of("ceil", function));
  }

  @Test
  void theSearchTakesMountsThenDependenciesThenModulePathsThenLibraries() {
    Request.Builder request =
        program(USES_LIB, "paths/lib.k", "v = 'path'").library(mount("lib/a.k", "v = 'library'"));
    assertThat(yaml(request)).isEqualTo("a: library\n");
    assertThat(yaml(request.modulePaths(List.of("paths")))).isEqualTo("a: path\n");
    assertThat(yaml(request.dependency("lib", mount("a.k", "v = 'dependency'"))))
        .isEqualTo("a: dependency\n");
    assertThat(yaml(request.mount("lib", mount("a.k", "v = 'mount'")))).isEqualTo("a: mount\n");
  }

  @Test
  void basePathsAreSearchedInOrder() {
    Request.Builder request = program(USES_LIB, "x/lib.k", "v = 1", "y/lib.k", "v = 2");
    assertThat(yaml(request.modulePaths(List.of("y", "x")))).isEqualTo("a: 2\n");
  }

  @Test
  void theRootPathIsTheNearestFolderWithAKclMod() {
    Tree tree =
        tree(
            "top/kcl.mod",
            "",
            "top/lib.k",
            "v = 'root'",
            "top/app/lib.k",
            "v = 'beside'",
            "top/app/main.k",
            USES_LIB + "\nimport .lib as near\nb = near.v");
    assertThat(yaml(Request.builder(tree).folder("top/app").files(List.of("main.k"))))
        .isEqualTo("a: root\nb: beside\n");
  }

  @Test
  void aDependencyImportsFromItsOwnRootAndByItsOwnName() {
    Mount lib =
        mount(
            "kcl.mod",
            "[package]\nname = \"my-lib\"",
            "a.k",
            "import inner\nimport my_lib.other\nv = inner.v + other.v",
            "inner/a.k",
            "v = 1",
            "other/a.k",
            "v = 2");
    assertThat(yaml(program(USES_LIB, "inner.k", "v = 100").dependency("lib", lib)))
        .isEqualTo("a: 3\n");
  }

  @Test
  void aUserModulesValuesBelongToOneRun() {
    Request.Builder request = program(USES_LIB, "lib.k", "v = option('n')");
    assertThat(List.of(yaml(request.argument("n", 1)), yaml(request.argument("n", 2))))
        .containsExactly("a: 1\n", "a: 2\n");
  }

  @Test
  void aNameIsBoundToItsModuleOnceInARun() {
    StringBuilder printed = new StringBuilder();
    Host host =
        new Host() {
          @Override
          public void print(String text) {
            printed.append(text);
          }
        };
    output(
        run(
            program(
                    "import lib\nimport other\nimport .lib as again",
                    "lib.k",
                    "print('init')",
                    "other.k",
                    "import lib")
                .host(host)));
    assertThat(printed).hasToString("init\n");
  }

  @Test
  void aModuleIsFoundByItsLocationPathWithThoseThatItHides() {
    Request request =
        program("", "a/b/x.k", "", "paths/a/b.k", "").modulePaths(List.of("paths")).build();
    assertThat(output(ENGINE.find(request, "a.b"))).isEqualTo(List.of("a/b", "paths/a/b.k"));
    assertThat(output(ENGINE.find(request, "math"))).isEqualTo(List.of("system module math"));
  }

  @Test
  void loadingEndsInSuccessNotFoundOrCompileError() {
    Request request =
        program("", "good.k", "", "bad.k", "a = b", "needy.k", "import absent").build();
    Map<String, Object> ends = new HashMap<>();
    for (String name : List.of("good", "bad", "needy", "absent")) {
      ends.put(
          name,
          ENGINE.find(request, name) instanceof Result.Failure<?> failure
              ? failure.kind()
              : "loaded");
    }
    assertThat(ends)
        .isEqualTo(
            Map.of(
                "good",
                "loaded",
                "bad",
                COMPILE_ERROR,
                "needy",
                COMPILE_ERROR,
                "absent",
                MODULE_NOT_FOUND));
  }

  @Test
  void notFoundListsEveryPlaceTriedAndTheNearestName() {
    Request.Builder request =
        program("import lib.ap", "paths/x.k", "")
            .modulePaths(List.of("paths"))
            .mount("lib", mount("api/a.k", ""));
    assertThat(failure(request, MODULE_NOT_FOUND))
        .contains("at lib/ap, @lib/ap, paths/lib/ap", "did you mean `api`?");
  }

  @Test
  void aPackageImportsItselfByItsNameWhereverThatStandsInItsTable() {
    String mod = "[package]\ninclude = [\"a\"]\nname = 'my-app'";
    assertThat(yaml(program("import my_app.lib\na = lib.v", "lib.k", "v = 1", "kcl.mod", mod)))
        .isEqualTo("a: 1\n");
  }

  @Test
  void theGraphListsEachModulesImports() {
    Request request = program("import a\nimport math", "a/x.k", "import b", "b.k", "").build();
    assertThat(output(ENGINE.graph(request)))
        .isEqualTo(Map.of("__main__", List.of("a", "math"), "a", List.of("b"), "b", List.of()));
  }

  @Test
  void aPluginIsImportedWithOrWithoutItsPrefix() {
    Plugin echo = plugin("echo", (arguments, keywords) -> List.of(arguments, keywords, 1));
    String source =
        "import echo\nimport kcl_plugin.echo as same\na = echo.ceil(1, k = [2]) == same.ceil(1, k = [2]) == [[1], {k = [2]}, 1]";
    assertThat(yaml(program(source).plugin(echo))).isEqualTo("a: true\n");
  }

  @Test
  void aSystemModuleWinsOverAPluginOfItsName() {
    assertThat(yaml(program("import math\na = math.ceil(1.5)").plugin(plugin("math", (_, _) -> 0))))
        .isEqualTo("a: 2\n");
  }

  @Test
  void aPluginsExceptionIsAKclError() {
    Plugin broken =
        plugin(
            "p",
            (_, _) -> {
              throw new IllegalStateException("out of ink");
            });
    assertThat(failure(program("import p\na = p.ceil()").plugin(broken), EVALUATION_ERROR))
        .contains("`p.ceil` failed: out of ink", "main.k:2:5");
  }

  @Test
  void namesFollowAPattern() {
    assertThat(failure(program("").mount("a/b", mount("x.k", "")), COMPILE_ERROR))
        .contains("`a/b` cannot name a package", "KCL identifier");
    assertThat(rendered(ENGINE.find(program("").build(), "a..b")))
        .contains("identifiers joined by dots");
  }

  @Test
  void aDataModuleGivesItsTextAndItsBytes() {
    Tree tree =
        Snapshot.of(
            Map.of(
                "main.k",
                Blob.of("import a.b\nimport raw\nv = [b.data, raw.base64]"),
                "a/b.data",
                Blob.of("${x}"),
                "raw.data",
                Blob.of(new byte[] {-1, 0})));
    assertThat(yaml(Request.builder(tree))).isEqualTo("v:\n- ${x}\n- /wA=\n");
  }

  @Test
  void aModuleWithMainCanBeLaunched() {
    Tree tree =
        tree("a/b.k", "other = 1\nmain = lambda { {n = option('n')} }", "a/c.k", "main = 1");
    assertThat(yaml(Request.builder(tree).module("a.b").argument("n", 3))).isEqualTo("'n': 3\n");
    assertThat(failure(Request.builder(tree).module("a.c"), COMPILE_ERROR))
        .contains("has no lambda `main`");
    assertThat(failure(Request.builder(tree).module("a.d"), MODULE_NOT_FOUND)).contains("`a.d`");
  }

  @Test
  void codeInDependenciesRaisesNoWarning() {
    Mount lib = mount("a.k", "import Deep._hidden\nv = _hidden._v", "Deep/_hidden/x.k", "_v = 1");
    assertThat(run(program(USES_LIB).dependency("lib", lib)).diagnostics()).isEmpty();
  }

  @Test
  void aliasesComeFromTheRequestOrAConfigFile() {
    String settings =
        "kcl_cli_configs:\n  files: ['${lib:KCL_MOD}/entry.k', '${other:KCL_MOD}/entry.k']\n  package_maps: {other: ./elsewhere}";
    Tree tree = tree("kcl.yaml", settings, "elsewhere/entry.k", "b = 2");
    assertThat(
            yaml(
                Request.builder(tree)
                    .mount(
                        "lib", mount("entry.k", "import inner\na = inner.v", "inner.k", "v = 1"))))
        .isEqualTo("a: 1\nb: 2\n");
  }

  @Test
  void aNameThatSourceAndDependencyBothOfferIsAnErrorOnlyOnceImported() {
    Mount lib = mount("a.k", "v = 1");
    assertThat(yaml(program("a = 1", "lib.k", "v = 2").dependency("lib", lib))).isEqualTo("a: 1\n");
    assertThat(failure(program(USES_LIB, "lib.k", "v = 2").dependency("lib", lib), COMPILE_ERROR))
        .contains("lib.k and @lib");
  }
}
