package dev.kiln.engine;

import static dev.kiln.engine.Programs.failure;
import static dev.kiln.engine.Programs.output;
import static dev.kiln.engine.Programs.program;
import static dev.kiln.engine.Programs.run;
import static dev.kiln.engine.Programs.tree;
import static dev.kiln.engine.Programs.yaml;
import static dev.kiln.engine.Result.Kind.COMPILE_ERROR;
import static dev.kiln.engine.Result.Kind.EVALUATION_ERROR;
import static dev.kiln.engine.Result.Kind.MODULE_NOT_FOUND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.tree.Tree;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Entries, settings, arguments, overrides, selectors and flags. */
class RequestTest {
  private static final String PERSON =
      """
      schema Person:
          name: str
          age?: int = 1
          ids: [int] = []
          label: str = name + "!"
          tags: {str:str} = {}
      p = Person {name = "a", age = 5, ids = [1], tags.x = "1"}
      """;

  private static Object overridden(String selector, String... overrides) {
    return output(run(program(PERSON).overrides(List.of(overrides)).selectors(List.of(selector))))
        .documents()
        .getFirst();
  }

  @Test
  void entriesComeFromKclYamlElseTheProfileElseTheFolder() {
    String[] files = {
      "a.k",
      "a = 1",
      "b.k",
      "b = 1",
      "_c.k",
      "c = 1",
      "a_test.k",
      "t = 1",
      "kcl.mod",
      "[profile]\nentries = ['b.k']",
      "kcl.yaml",
      "kcl_cli_configs: {files: [a.k]}"
    };
    assertThat(yaml(Request.builder(tree(files)))).isEqualTo("a: 1\n");
    assertThat(yaml(Request.builder(tree(Arrays.copyOf(files, 10))))).isEqualTo("b: 1\n");
    assertThat(yaml(Request.builder(tree(Arrays.copyOf(files, 8))))).isEqualTo("a: 1\nb: 1\n");
  }

  @Test
  void aProfileGivesPatternsOptionsAndSwitches() {
    Tree tree =
        tree(
            "app/x/1.k",
            "z = option('n')\nnothing = None",
            "app/x/2.k",
            "a = 1",
            "app/kcl.mod",
            "[profile]\nentries = ['x/*.k']\noptions = ['n=2']\nsort_keys = true\ndisable_none = true");
    assertThat(yaml(Request.builder(tree).files(List.of("app")))).isEqualTo("a: 1\nz: 2\n");
  }

  @Test
  void anArgumentWinsOverTheSettings() {
    Request.Builder request =
        program(
            "a = [option('x'), option('z')]",
            "s.yaml",
            "kcl_options: [{key: x, value: 1}, {key: z, value: {k: v}}]");
    assertThat(yaml(request.settings(List.of("s.yaml")).argument("x", 2)))
        .isEqualTo("a:\n- 2\n- k: v\n");
  }

  @Test
  void aBadSettingsFileIsAnErrorWithItsPlace() {
    assertThat(failure(program("", "kcl.yaml", "kcl_options:\n- key: [\n"), COMPILE_ERROR))
        .contains("not valid YAML", "kcl.yaml:3");
    assertThat(
            failure(program("", "kcl.yaml", "\nkcl_cli_configs:\n  files: main.k"), COMPILE_ERROR))
        .contains("`files` must be a list", "kcl.yaml:3");
    assertThat(failure(Request.builder(tree("a.k", "", "kcl.mod", "\n[profile\n")), COMPILE_ERROR))
        .contains("not valid TOML", "kcl.mod:");
  }

  @Test
  void aMissingEntryOffersTheNearestFile() {
    assertThat(
            failure(Request.builder(tree("main.k", "")).files(List.of("mian.k")), MODULE_NOT_FOUND))
        .contains("did you mean `main.k`?");
  }

  @Test
  void anEntryCannotLeaveTheTree() {
    assertThat(failure(Request.builder(tree("main.k", "")).files(List.of("../x.k")), COMPILE_ERROR))
        .contains("leaves the source");
  }

  @Test
  void aTypedArgumentIsJsonIfItCanBeAndAGivenStringStaysOne() {
    Request.Builder request =
        program("[option(k) for k in 'abcde']")
            .argumentText("a", "[1]")
            .argumentText("b", "007")
            .argumentText("c", "12e1")
            .argumentText("d", "True")
            .argument("e", "[1]");
    assertThat(output(run(request)).documents().getFirst())
        .isEqualTo(List.of(List.of(1L), "007", "12e1", true, "[1]"));
  }

  @Test
  void anOverrideChangesTheConfigBeforeTheSchemaRuns() {
    assertThat(overridden("p.label", "p.name=web-1")).isEqualTo("web-1!");
    assertThat(overridden("p.label", ":p.name=\"7\"")).isEqualTo("7!");
    assertThat(overridden("p.name", "p.name=nginx:1.2")).isEqualTo("nginx:1.2");
  }

  @Test
  void anOverrideCanAddAppendMergeAndDelete() {
    assertThat(overridden("p.tags", "p.tags[\"a.b\"]=c")).isEqualTo(Map.of("x", "1", "a.b", "c"));
    assertThat(overridden("p.ids", "p.ids+=[2]")).isEqualTo(List.of(1L, 2L));
    assertThat(overridden("p.ids", "p.ids[0]=9")).isEqualTo(List.of(9L));
    assertThat(overridden("p.tags", "p.tags:{z = \"2\"}")).isEqualTo(Map.of("x", "1", "z", "2"));
    assertThat(overridden("p.age", "p.age-")).isEqualTo(1L);
    assertThat(overridden("q", "q=2")).isEqualTo(2L);
  }

  @Test
  void anOverridesWordIsAVariableIfTheProgramHasOne() {
    Request.Builder request = program("_t = 'x'\na = {}").overrides(List.of("a.v=_t", "a.w=a"));
    assertThat(yaml(request)).isEqualTo("a:\n  v: x\n  w: a\n");
  }

  @Test
  void aResultThatIsAListOfDictsIsPrintedAsAStream() {
    assertThat(yaml(program("l = [{a = 1}, {a = 2}]").selectors(List.of("l"))))
        .isEqualTo("a: 1\n---\na: 2\n");
  }

  @Test
  void anOverrideCanNameAnImportedModule() {
    assertThat(
            yaml(
                program("import lib\na = lib.v.n", "lib.k", "v = {n = 1}")
                    .overrides(List.of("lib:v.n=2"))))
        .isEqualTo("a: 2\n");
  }

  @Test
  void anOverridesWordIsLookedUpInTheModuleThatItChanges() {
    Request.Builder request =
        program("import lib\nweb = 1\na = lib.v", "lib.k", "db = 2\nv = {}")
            .overrides(List.of("lib:v.a=web", "lib:v.b=db", "lib:v.c=v"));
    assertThat(yaml(request)).isEqualTo("web: 1\na:\n  a: web\n  b: 2\n  c: v\n");
  }

  @Test
  void anOverrideIsCheckedLikeTheProgram() {
    assertThat(failure(program(PERSON).overrides(List.of("p.age=old")), COMPILE_ERROR))
        .contains("expected int");
    assertThat(failure(program(PERSON).overrides(List.of("p age")), COMPILE_ERROR))
        .contains("not an override");
  }

  @Test
  void severalSelectorsGiveAListAndAWrongOneAnError() {
    assertThat(yaml(program(PERSON).selectors(List.of("p.age", "p.ids[0]"))))
        .isEqualTo("- 5\n- 1\n");
    assertThat(failure(program(PERSON).selectors(List.of("p.nmae")), EVALUATION_ERROR))
        .contains("did you mean `name`?");
  }

  @Test
  void flagsShapeTheOutput() {
    Request.Builder request = program("b = {_h = 1, a = None}\na = 1");
    assertThat(yaml(request)).isEqualTo("b:\n  a: null\na: 1\n");
    assertThat(
            yaml(
                request
                    .flag(Request.Flag.SORT_KEYS)
                    .flag(Request.Flag.SHOW_HIDDEN)
                    .flag(Request.Flag.DISABLE_NONE)))
        .isEqualTo("a: 1\nb:\n  _h: 1\n");
  }

  @Test
  void theRangeCheckHoldsNumbersTo32Bits() {
    Request.Builder request =
        program("a = 2147483647 + 1")
            .flag(Request.Flag.STRICT_RANGE_CHECK)
            .flag(Request.Flag.DEBUG);
    assertThat(failure(request, EVALUATION_ERROR)).contains("32 bits");
  }

  @Test
  void aMapOfTheOutputKnowsWhereItWasBuilt() {
    Output output =
        output(
            run(
                program(
                    "import lib\nitems = [lib.make()]",
                    "lib.k",
                    "\nmake = lambda {\n    {kind = 'X'}\n}")));
    Object item = ((List<?>) ((Map<?, ?>) output.documents().getFirst()).get("items")).getFirst();
    assertThat(output.origin(item)).map(Place::toString).contains("lib.k:3:5");
  }

  @Test
  void testsAreListedAndRunOneByOne() {
    Request request =
        Request.builder(
                tree(
                    "a.k",
                    "v = 1",
                    "a_test.k",
                    "test_good = lambda { assert v == 1 }\ntest_bad = lambda { assert v == 2 }\nhelper = lambda {}"))
            .build();
    assertThat(output(Programs.ENGINE.tests(request))).containsExactly("test_good", "test_bad");
    assertThat(Programs.ENGINE.test(request, "test_good")).isInstanceOf(Result.Success.class);
    assertThat(Programs.rendered(Programs.ENGINE.test(request, "test_bad"))).contains("a_test.k:2");
  }
}
