package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code run}, {@code test} and {@code mod}, as a tool on files of a folder. */
class LocalCommandsTest {
  private record Outcome(int code, String out, String err) {}

  @TempDir Path folder;

  private void write(String path, String text) throws IOException {
    Files.createDirectories(folder.resolve(path).getParent());
    Files.writeString(folder.resolve(path), text);
  }

  private Outcome kiln(String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] args =
        Stream.concat(Stream.of("-C", folder.toString()), Stream.of(line.split(" ")))
            .toArray(String[]::new);
    int code = new KilnTool().run(new PrintWriter(out), new PrintWriter(err), args);
    return new Outcome(code, out.toString(), err.toString());
  }

  @Test
  void runShowsWhatTheProgramPrintsAndThenItsResult() throws IOException {
    write("main.k", "print('hi')\na = option('n')");
    assertThat(kiln("run -D n=[1]")).isEqualTo(new Outcome(0, "hi\na:\n- 1\n", ""));
  }

  @Test
  void runTakesTheFlagsOfKclRun() throws IOException {
    write(
        "app/main.k",
        "import lib\nimport extra\nv = {z = lib.v, a = None, _h = extra.v, b = option('x'), c = option('y')}");
    write("elsewhere/a.k", "v = 1");
    write("paths/extra.k", "v = 2");
    write("x.yaml", "kcl_options: [{key: x, value: 3}]");
    write("y.yaml", "kcl_options: [{key: y, value: 4}]");
    assertThat(
            kiln("run app -E lib=elsewhere --path paths -n -k -H -S v -O v.z=5 -Y x.yaml y.yaml"))
        .isEqualTo(new Outcome(0, "_h: 2\nb: 3\nc: 4\nz: 5\n", ""));
  }

  @Test
  void runWritesJsonOrTomlAndToAFile() throws IOException {
    write("main.k", "a = {b = 1, c = None}");
    assertThat(kiln("run --format toml").out()).isEqualTo("a.b = 1\n");
    assertThat(kiln("run --format json -n -o out.json")).isEqualTo(new Outcome(0, "", ""));
    assertThat(Files.readString(folder.resolve("out.json")))
        .isEqualToIgnoringWhitespace("{\"a\": {\"b\": 1}}");
  }

  @Test
  void runWritesToTheOutputOfTheSettingsUnlessItIsGivenAnother() throws IOException {
    write("app/main.k", "a = 1");
    write("app/kcl.yaml", "kcl_cli_configs: {output: result.yaml}");
    assertThat(kiln("run app -o given.yaml")).isEqualTo(new Outcome(0, "", ""));
    assertThat(folder.resolve("app/result.yaml")).doesNotExist();
    assertThat(kiln("run app")).isEqualTo(new Outcome(0, "", ""));
    assertThat(folder.resolve("app/result.yaml")).hasContent("a: 1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"run", "test", "render -f source.yaml --source ."})
  void aMistakeInABranchThatIsNotTakenFailsOnlyAStrictRun(String command) throws IOException {
    write("main.k", "if option('prod'):\n    size: int = str(1)");
    write("main_test.k", "test_it = lambda { assert True }");
    write(
        "source.yaml",
        "{apiVersion: kiln.dev/v1alpha1, kind: KclSource, metadata: {name: a}, spec: {source: {inline: ''}}}");
    Outcome lenient = kiln(command);
    assertThat(lenient.code()).as(lenient.err()).isZero();
    assertThat(lenient.err()).containsOnlyOnce("warning: expected int, found str");
    Outcome strict = kiln(command + " --strict");
    assertThat(strict.code()).isOne();
    assertThat(strict.err() + strict.out()).contains("expected int, found str", "main.k:2:");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          k8s = 1.31.2 | needs quotes
          k8s = { path = base } | needs quotes
          k8s = "1.31 | no closing quote
          k8s = { path = "base" | on the same line
          k8s: "1.31" | write `=`
          k8s = { path = "..\\lib" } | backslash
          k8s = “1.31” | curly
          [dependencies] | given twice
          """)
  void anErrorInKclModNamesItsCause(String line, String cause) throws IOException {
    write("main.k", "a = 1");
    write("kcl.mod", "[dependencies]\n" + line + "\n");
    assertThat(kiln("run").err()).contains(cause, "kcl.mod:2:");
  }

  @Test
  void tomlRefusesToShiftAListByDroppingNone() throws IOException {
    write("main.k", "a = [None, 1]");
    assertThat(kiln("run --format toml").err()).contains("TOML cannot hold None");
  }

  @Test
  void settingsInAnotherPackageGetThatPackagesDependencies() throws IOException {
    write("r/kcl.mod", "[dependencies]\nlib = { path = \"../shared\" }");
    write("r/prod/kcl.yaml", "kcl_cli_configs: {files: [main.k]}");
    write("r/prod/main.k", "import lib\na = lib.v");
    write("shared/a.k", "v = 1");
    assertThat(kiln("run -Y r/prod/kcl.yaml")).isEqualTo(new Outcome(0, "a: 1\n", ""));
  }

  @Test
  void aDashRunsStandardInput() throws IOException {
    write("lib.k", "v = 1");
    InputStream terminal = System.in;
    System.setIn(new ByteArrayInputStream("import lib\na = lib.v".getBytes(UTF_8)));
    try {
      assertThat(kiln("run -")).isEqualTo(new Outcome(0, "a: 1\n", ""));
    } finally {
      System.setIn(terminal);
    }
  }

  @Test
  void anEntryBehindALinkFindsItsOwnRoot() throws IOException {
    write("real/kcl.mod", "");
    write("real/lib.k", "v = 1");
    write("real/app/main.k", "import lib\na = lib.v");
    Files.createSymbolicLink(folder.resolve("link"), folder.resolve("real/app"));
    assertThat(kiln("run link/main.k")).isEqualTo(new Outcome(0, "a: 1\n", ""));
  }

  @Test
  void runLaunchesAModule() throws IOException {
    write("a/b.k", "main = lambda { {x = 1} }");
    assertThat(kiln("run mod:a.b").out()).isEqualTo("x: 1\n");
  }

  @Test
  void aFailureGoesToStandardErrorAndLeavesTheOutputFileAlone() throws IOException {
    write("main.k", "a = b");
    write("out.yaml", "kept");
    Outcome outcome = kiln("run -o out.yaml");
    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.err()).contains("`b` is not defined", " --> main.k:1:5");
    assertThat(folder.resolve("out.yaml")).hasContent("kept");
  }

  @Test
  void wrongUsageExitsWithTwo() throws IOException {
    write("main.k", "a = 1");
    assertThat(
            Stream.of(
                    "run --format xml",
                    "run --nope",
                    "run --max-depth 0",
                    "run -E lib",
                    "mod",
                    "test --run (")
                .map(line -> kiln(line).code()))
        .containsOnly(2);
  }

  @Test
  void anArgumentMayEndInEqualsOnlyAsBase64OrInQuotes() throws IOException {
    write("main.k", "option('k') or ''");
    assertThat(kiln("run -D k=YQ==").out()).isEqualTo("YQ==\n");
    assertThat(kiln("run -D k=\"a=\"").out()).isEqualTo("a=\n");
    assertThat(kiln("run -D k=a=").err()).contains("-D takes NAME=VALUE");
  }

  @Test
  void aLimitIsSetByItsFlag() throws IOException {
    write("main.k", "a = [i for i in range(100)]");
    assertThat(kiln("run --max-steps 50").err()).contains("step limit of 50");
  }

  @Test
  void aProgramWritesTheUsersOwnFiles() throws IOException {
    write(
        "main.k",
        "import file\nfile.mkdir('d')\nfile.write('d/a', 'x')\nfile.append('d/a', 'y')\nfile.mv('d', 'e')\nfile.delete('main.k')");
    assertThat(kiln("run").code()).isZero();
    assertThat(folder.resolve("e/a")).hasContent("xy");
    assertThat(folder.resolve("main.k")).doesNotExist();
  }

  @Test
  void testReportsEachTestAndFailsIfOneDoes() throws IOException {
    write("p/a.k", "v = option('n')");
    write(
        "p/a_test.k", "test_bad = lambda { assert v == 0 }\ntest_good = lambda { assert v == 1 }");
    write("vendor/q/b_test.k", "test_foreign = lambda { assert False }");
    Outcome all = kiln("test ./... -D n=1");
    assertThat(all.code()).isEqualTo(1);
    assertThat(all.out()).contains("test_bad: FAIL", "test_good: PASS", "PASS: 1/2", "FAIL: 1/2");
    assertThat(all.err()).contains("p/a_test.k:1");
    assertThat(kiln("test p -D n=1 --run good").code()).isZero();
    assertThat(kiln("test p -D n=1 --fail-fast").out()).doesNotContain("test_good");
  }

  @Test
  void aLinkIsEnteredAsTheTargetOfTestAndAsTheWorkingDirectory() throws IOException {
    write("real/p/a_test.k", "test_a = lambda { assert True }");
    write("real/main.k", "a = 1");
    Files.createSymbolicLink(folder.resolve("link"), folder.resolve("real/p"));
    assertThat(Stream.of("test link", "test link/...").map(line -> kiln(line).out()))
        .allMatch(out -> out.contains("PASS: 1/1"));
    folder = folder.resolve("link");
    assertThat(kiln("run ../main.k").out()).isEqualTo("a: 1\n");
  }

  @Test
  void packFollowsALinkOnlyWithinItsFolder() throws IOException {
    write("app/main.k", "a = 1");
    write("private.txt", "");
    Path link = Files.createSymbolicLink(folder.resolve("app/link"), Path.of("main.k"));
    assertThat(kiln("pack app --name a").out()).contains("link: a = 1");
    Files.delete(link);
    Files.createSymbolicLink(link, Path.of("../private.txt"));
    assertThat(kiln("pack app --name a").err()).contains("app/link", "outside the folder");
    Files.delete(link);
    Files.createSymbolicLink(link, Path.of("."));
    assertThat(kiln("pack app --name a").err())
        .contains("app/link links to a folder that holds it");
  }

  @Test
  void renderReadsUnquotedScalarsAsKubectlDoes() throws IOException {
    write(
        "source.yaml",
        """
        apiVersion: kiln.dev/v1alpha1
        kind: KclSource
        spec:
          commonMetadata: {labels: {dropped: null}}
          arguments:
            a: [12:30, y, N, yEs, 0o17, 017, 089, -0x1F, 0b11, 1_000, 1e3, 1.0, .5, 2001-01-01, ~]
          source:
            inline: |
              import json
              items = [{apiVersion = "v1", kind = "ConfigMap", metadata.name = "a", data.a = json.encode(option("a"))}]
        """);
    assertThat(kiln("render -f source.yaml").out())
        .containsIgnoringWhitespaces(
            "[\"12:30\", true, false, \"yEs\", 15, 15, 89, -31, 3, 1000, 1000, 1, 0.5, \"2001-01-01\", null]");
  }

  @Test
  void testFailsIfAPackageDoesNotCompile() throws IOException {
    write("a_test.k", "test_a = lambda { missing }");
    assertThat(kiln("test").code()).isEqualTo(1);
  }

  @Test
  void findPrintsThePlaceAndTellsBrokenFromMissing() throws IOException {
    write("a.k", "");
    write("more/a/x.k", "");
    write("bad.k", "a = ");
    assertThat(kiln("mod find a --path more")).isEqualTo(new Outcome(0, "a.k\n", ""));
    assertThat(kiln("mod find a --all --path more").out()).isEqualTo("a.k\nmore/a\n");
    assertThat(List.of(kiln("mod find bad").code(), kiln("mod find absent").code()))
        .containsExactly(1, 3);
  }

  @Test
  void graphPrintsEachImport() throws IOException {
    write("main.k", "import a");
    write("a/x.k", "import math");
    assertThat(kiln("mod graph").out()).isEqualTo("__main__ -> a\na -> math\n");
  }

  @Test
  void aFolderMayHaveTheNameOfACommand() {
    var out = new StringWriter();
    var ignored = new PrintWriter(new StringWriter());
    new KilnTool().run(new PrintWriter(out), ignored, "-C", "run", "run", "--help");
    assertThat(out.toString()).startsWith("Usage: kiln run");
  }

  @Test
  void kubectlsFlagsMayComeBeforeTheSubcommand() throws IOException {
    write("main.k", "a = 1");
    for (String flag : List.of("-n shop", "-nshop", "--namespace=shop")) {
      assertThat(kiln(flag + " pack . --name a").out()).contains("namespace: shop");
    }
    assertThat(kiln("--kubeconfig absent get").err()).contains("absent: no such file");
    assertThat(kiln("-n main.k run").code()).isEqualTo(2);
  }

  @Test
  void likelyMistakesGetAdvice() throws IOException {
    write(
        "source.yaml",
        "{apiVersion: kiln.dev/v1alpha1, kind: KclSource, spec: {source: {inline: import k8s.api}}}");
    assertThat(kiln("render -f source.yaml").err()).contains("--types");
    assertThat(kiln("run source.yaml").err()).contains("kiln render -f");
    write("main.k", "a = 1");
    assertThat(kiln("run -o json").err()).contains("--format json");
  }

  @Test
  void theOperatorRefusesAContextThatTheKubeconfigLacks() throws IOException {
    write(
        "config",
        """
        current-context: prod
        contexts: [{name: prod, context: {cluster: prod}}]
        clusters: [{name: prod, cluster: {server: "https://127.0.0.1:1"}}]
        """);
    assertThat(kiln("operator --kubeconfig config --context dev"))
        .isEqualTo(new Outcome(1, "", "error: the kubeconfig has no context `dev`\n"));
  }

  @Test
  void aBrokenKubeconfigIsNotQuoted() throws IOException {
    write("config", "users: [{user: {token: hunter2}]");
    assertThat(Stream.of("operator", "get").map(name -> kiln(name + " --kubeconfig config").err()))
        .containsOnly(
            "error: config is not a valid kubeconfig: it is not valid YAML at line 1, column 32\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          certificate-authority: absent.crt    | token: hunter2 | absent.crt, does not exist
          certificate-authority: config        | token: hunter2 | holds no certificate
          certificate-authority-data: hunter2! | token: hunter2 | certificate-authority-data is no certificate
          a: b | client-certificate-data: aHVudGVyMg==, client-key-data: aHVudGVyMg== | client-certificate-data is no
          a: b | client-certificate: absent.crt, client-key: absent.key | absent.crt, does not exist
          a: b | token: [hunter2] | `users[0].user.token` has a value of the wrong type
          a: b | exec: {apiVersion: v1, command: "false"} | plugin `false` gave no credentials
          proxy-url: "ftp://ada:hunter2@127.0.0.1:1" | token: a | proxy-url has the scheme `ftp`
          """)
  void aKubeconfigThatCannotBeUsedSaysWhy(String cluster, String user, String why)
      throws IOException {
    write(
        "config",
        """
        current-context: prod
        contexts: [{name: prod, context: {cluster: prod, user: ada}}]
        clusters: [{name: prod, cluster: {server: "https://127.0.0.1:1", %s}}]
        users: [{name: ada, user: {%s}}]
        """
            .formatted(cluster, user));
    assertThat(kiln("get --kubeconfig config").err()).contains(why).doesNotContain("hunter2");
  }

  @Test
  void aSecretThatIsReadAsSettingsOrAsAProgramIsNotQuoted() throws IOException {
    write("main.k", "a = 1");
    for (String name : List.of("secret.yaml", "secret.txt")) {
      write(name, "stringData: {password: hunter2: x}\nkind: Secret\n");
      assertThat(kiln("run " + name).err()).contains(name + ":1:").doesNotContain("hunter2");
    }
    write(
        "source.yaml",
        "{apiVersion: kiln.dev/v1alpha1, kind: KclSource, spec: {settings: [secret.yaml], source: {inline: a}}}");
    assertThat(kiln("render -f source.yaml --source .").err())
        .contains("secret.yaml:1:")
        .doesNotContain("hunter2");
    write("plain.yaml", "kcl_options: a: b\n");
    assertThat(kiln("run plain.yaml").err()).contains("kcl_options: a: b");
  }

  @Test
  void aMissingClusterModuleSuggestsImport() throws IOException {
    write("main.k", "import k8s.api.apps.v1");
    assertThat(kiln("run").err()).contains("`kiln import -o DIR`");
    write("main.k", "import k8sx");
    assertThat(kiln("run").err()).contains("k8sx").doesNotContain("kiln import");
  }

  @Test
  void importMakesAPackageOfEachFolderThatIsAllItsOwn() throws IOException {
    String crd = Path.of("../examples/cluster-types/crd.yaml").toAbsolutePath().toString();
    write("k8s/mine.k", "a = 1");
    assertThat(kiln("import " + crd).code()).isZero();
    assertThat(folder.resolve("crds/kcl.mod")).content().contains("name = \"crds\"");
    assertThat(folder.resolve("k8s/kcl.mod")).doesNotExist();

    write("crds/kcl.mod", "# edited");
    assertThat(kiln("import " + crd).code()).isZero();
    assertThat(folder.resolve("crds/kcl.mod")).hasContent("# edited");
  }
}
