package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code kiln plan -f FILE --base REF}, in a real checkout. No test has a server to reach. */
class PlanTest {
  private static final String URL = "https://git.invalid/fleet.git";
  private static final String MAP =
      "{apiVersion = \"v1\", kind = \"ConfigMap\", metadata.name = %s, data.value = %s}";

  private record Outcome(int code, String out, String err) {}

  @TempDir Path temporary;
  private Path checkout;

  @BeforeEach
  void start() throws Exception {
    checkout = Files.createDirectory(temporary.resolve("checkout"));
    git("init", "-b", "main");
    git("remote", "add", "origin", "git@git.invalid:fleet.git");
  }

  private String git(String... arguments) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                "git",
                "-c",
                "user.name=t",
                "-c",
                "user.email=t@example.com",
                "-c",
                "commit.gpgSign=false"));
    command.addAll(List.of(arguments));
    Process git =
        new ProcessBuilder(command).directory(checkout.toFile()).redirectErrorStream(true).start();
    String output = new String(git.getInputStream().readAllBytes(), UTF_8);
    assertThat(git.waitFor()).as(output).isZero();
    return output.strip();
  }

  private String commit() throws Exception {
    git("add", "-A");
    git("commit", "--allow-empty", "-m", "edit");
    return git("rev-parse", "HEAD");
  }

  private void write(String path, String text) throws IOException {
    Files.createDirectories(checkout.resolve(path).getParent());
    Files.writeString(checkout.resolve(path), text);
  }

  private void program(String folder, String... objects) throws IOException {
    write(folder + "/main.k", "items = [\n" + String.join("\n", objects) + "\n]\n");
  }

  private static String map(String name, String expression) {
    return MAP.formatted('"' + name + '"', expression);
  }

  /** Returns a source whose program is in the folder of its name. */
  private static String source(String name, String... fields) {
    return """
    ---
    apiVersion: kiln.dev/v1alpha1
    kind: KclSource
    metadata: {name: %s}
    spec:
      source: {git: {url: "%s", ref: {branch: main}}}
      path: %s
    """
            .formatted(name, URL, name)
        + Stream.of(fields).map(field -> "  " + field + "\n").collect(Collectors.joining());
  }

  private static String child(String name, String path, String ref) {
    return "{apiVersion = \"kiln.dev/v1alpha1\", kind = \"KclSource\", metadata.name = %s, spec = {path = \"%s\", source.git = {url = \"%s\", ref = {%s}}}}"
        .formatted(name, path, URL, ref);
  }

  private Outcome kiln(String... arguments) {
    var out = new StringWriter();
    var err = new StringWriter();
    String[] all =
        Stream.concat(Stream.of("-C", checkout.toString(), "plan"), Stream.of(arguments))
            .toArray(String[]::new);
    int code = new KilnTool().run(new PrintWriter(out), new PrintWriter(err), all);
    return new Outcome(code, out.toString(), err.toString());
  }

  private String plan(int code, String base, String... more) {
    Outcome outcome =
        kiln(
            Stream.concat(Stream.of("-f", "sources.yaml", "--base", base), Stream.of(more))
                .toArray(String[]::new));
    assertThat(outcome.code()).as(outcome.toString()).isEqualTo(code);
    return outcome.out() + outcome.err();
  }

  /** Returns a line for each change and each error of the JSON. */
  private List<String> changes(int code, String base) {
    List<String> lines = new ArrayList<>();
    for (JsonNode source :
        Json.parse(plan(code, base, "-o", "json").getBytes(UTF_8)).path("sources")) {
      String name = source.path("name").asText() + ": ";
      source
          .path("changes")
          .forEach(change ->
              lines.add(
                  name + change.path("action").asText() + " " + change.path("name").asText()));
      if (source.has("error")) {
        lines.add(name + source.path("error").asText());
      }
    }
    return lines;
  }

  private void fleet() throws IOException {
    String pinned = "commit = option(\"kiln\").commit";
    write("sources.yaml", source("root"));
    program(
        "root",
        child("\"region\"", "region", pinned),
        child("\"edge\"", "app", "branch = \"main\""));
    program("region", child("\"deep\"", "app", pinned));
    write("kcl.mod", "[package]\nname = \"fleet\"\n");
    write("lib/lib.k", "size = \"small\"\n");
    write(
        "app/main.k",
        "import lib\nitems = [" + MAP.formatted("option(\"kiln\").name", "lib.size") + "]\n");
  }

  @Test
  void aLibraryChangeIsShownOnceForTheChildrenAtAnyDepth() throws Exception {
    fleet();
    String base = commit();
    assertThat(plan(0, base)).isEqualTo("No changes in 4 sources.\n");

    write("lib/lib.k", "size = \"large\"\n");
    assertThat(changes(1, base)).containsExactly("deep: Update deep", "edge: Update edge");
    commit();
    assertThat(plan(1, base))
        .startsWith(
            "2 of 4 sources would change.\n0 to create, 2 to change, 0 to move, 0 to delete")
        .contains("Update ConfigMap: 2 objects in 2 sources")
        .containsOnlyOnce("-  value: small\n+  value: large\n")
        .containsPattern("\n# data.value: \\w+/main.k:\\d+\n");
    assertThat(
            Json.parse(plan(1, base, "-o", "json").getBytes(UTF_8))
                .at("/sources/0/changes/0/fields"))
        .hasToString("[{\"path\":\"data.value\",\"file\":\"app/main.k\",\"line\":2}]");
  }

  @Test
  void aCommitThatNoProgramReadsChangesNothing() throws Exception {
    fleet();
    String base = commit();
    write("README.md", "words");
    commit();
    assertThat(plan(0, base, "-o", "json")).isEqualToIgnoringWhitespace("{\"sources\": []}");
  }

  @Test
  void aChildAtATagOrAFixedCommitChangesOnlyWhenItsPinDoes() throws Exception {
    fleet();
    String old = commit();
    git("tag", "v1");
    program(
        "root",
        child("\"fixed\"", "app", "commit = \"" + old + "\""),
        child("\"tagged\"", "app", "tag = \"v1\""));
    write("lib/lib.k", "size = \"medium\"\n");
    String base = commit();
    write("lib/lib.k", "size = \"large\"\n");
    assertThat(changes(0, base)).isEmpty();

    program(
        "root",
        child("\"fixed\"", "app", "commit = \"" + base + "\""),
        child("\"tagged\"", "app", "tag = \"v1\""));
    assertThat(changes(1, base)).containsExactly("fixed: Update fixed", "root: Update fixed");
    assertThat(plan(1, base)).contains("+  value: medium").doesNotContain("large");
  }

  @Test
  void aDroppedChildTakesItsObjectsAlongAndANewOneBringsItsOwn() throws Exception {
    fleet();
    String base = commit();
    program(
        "root",
        child("\"edge\"", "app", "branch = \"main\""),
        child("\"new\"", "app", "branch = \"main\""));
    assertThat(changes(1, base))
        .containsExactly(
            "deep: Delete deep",
            "new: Create new",
            "region: Delete deep",
            "root: Create new",
            "root: Delete region");
  }

  @Test
  void aParentThatFailsIsAnErrorAndDeletesNoChild() throws Exception {
    fleet();
    String base = commit();
    write("region/main.k", "assert False, \"broken\"");
    assertThat(changes(2, base))
        .singleElement()
        .asString()
        .contains("region: region/main.k:1", "broken");
  }

  @Test
  void aSourceThatRendersItselfIsPlannedWithItsNewSpecAndAnEndlessChainIsRefused()
      throws Exception {
    write("sources.yaml", source("root"));
    program("root", child("\"root\"", "root", "branch = \"main\""));
    String base = commit();
    program("root", child("\"root\"", "next", "branch = \"main\""));
    program("next", child("\"root\"", "next", "branch = \"main\""), map("a", "\"x\""));
    assertThat(changes(1, base)).containsExactly("root: Update root", "root: Create a");

    program("root", child("option(\"kiln\").name + \"x\"", "root", "branch = \"main\""));
    assertThat(plan(2, base)).contains("pass the limit of a plan");
  }

  @Test
  void movesKeptObjectsAndHeldDeletionsAreToldApart() throws Exception {
    write("sources.yaml", source("a", "maxPrune: 0") + source("b", "approval: Manual"));
    program(
        "a",
        map("stays", "\"x\""),
        map("moves", "\"x\""),
        map("goes", "\"x\""),
        "{apiVersion = \"v1\", kind = \"Namespace\", metadata.name = \"kept\"}");
    program("b", map("own", "\"x\""));
    String base = commit();
    program("a", map("stays", "\"x\""));
    program("b", map("own", "\"x\""), map("moves", "\"x\""));
    assertThat(changes(1, base))
        .containsExactlyInAnyOrder(
            "a: HandOver moves", "a: Delete goes", "a: Release kept", "b: Update moves");
    assertThat(plan(1, base))
        .contains("0 to create, 0 to change, 1 to move, 1 to delete, 1 to release, 2 sources held")
        .contains("spec.maxPrune (0)", "spec.approval is Manual")
        .containsOnlyOnce("ConfigMap/default/moves from default/a to default/b");

    program("b", map("own", "\"x\""), map("stays", "\"x\""));
    assertThat(plan(2, base)).contains("ConfigMap/default/stays is rendered by default/a too");
  }

  @Test
  void theFilesAreReadAtTheBaseTooUnlessTheyAreOutsideTheCheckout() throws Exception {
    write("sources.yaml", source("a", "arguments: {v: one}") + source("b"));
    program("a", map("a", "option(\"v\")"));
    program("b", map("b", "\"x\""));
    String base = commit();
    write(
        "sources.yaml",
        "\uFEFF"
            + source("a", "arguments: {v: two}").replace("\n", "\r\n")
            + source("c", "pth: x"));
    assertThat(changes(2, base))
        .containsExactly(
            "a: Update a",
            "b: Delete b",
            "c: sources.yaml: the KclSource `c`: spec has no field `pth`");

    Files.writeString(temporary.resolve("own.yaml"), source("b"));
    program("b", map("b", "\"z\""));
    assertThat(kiln("-f", "../own.yaml", "--base", base).out())
        .contains("-  value: x\n+  value: z\n");
  }

  @Test
  void aChildThatTheApiServerWouldRefuseIsAnError() throws Exception {
    fleet();
    String base = commit();
    program("region", child("\"deep\"", "../app", "branch = \"main\""));
    assertThat(changes(2, base)).contains("deep: spec.path: must stay inside the source");
  }

  @Test
  void aChildGetsTheConfigMapThatItsParentRenders() throws Exception {
    String child =
        child("\"app\"", "app", "branch = \"main\"")
            .replace(
                "spec = {",
                "spec = {argumentsFrom = [{kind = \"ConfigMap\", name = \"settings\"}], ");
    write("sources.yaml", source("root"));
    program("root", child, map("settings", "\"one\""));
    program("app", map("a", "option(\"value\")"));
    String base = commit();
    program("root", child, map("settings", "\"two\""));
    assertThat(changes(1, base)).containsExactly("app: Update a", "root: Update settings");
  }

  @Test
  void secretsThatAreNotReadHaveTheSameStandInsOnBothSides() throws Exception {
    write(
        "sources.yaml",
        source(
            "a",
            "argumentsFrom: [{kind: Secret, name: vault}]",
            "lookups: [{name: db, apiVersion: v1, kind: Secret, objectName: db}]"));
    String program =
        """
        import base64
        _size: int = option("size") or %d
        items = [{apiVersion = "v1", kind = "ConfigMap", metadata.name = "a", data = {
          url = "https://${option('token', required=True)}@host:${option('port', type='int') + 1}"
          login = base64.decode(option("db").data.user)
          size = str(_size)
        }}]
        """;
    write("a/main.k", program.formatted(2));
    String base = commit();
    assertThat(plan(0, base)).contains("1 source ran with stand-ins");

    write("a/main.k", program.formatted(3));
    String plan = plan(1, base);
    assertThat(plan).contains("stand-in-for-token", "stand-in-for-user");
    assertThat(plan.lines().filter(line -> line.matches("[-+].*")))
        .containsExactly("-  size: \"2\"", "+  size: \"3\"");
  }

  private void stages(String members) throws IOException {
    write(
        "sources.yaml",
        source(
            "root",
            "lookups: [{name: clusters, apiVersion: v1, kind: Secret, selector: 'stage in (canary, production)', paths: [/metadata/labels, /metadata/annotations/zone]}]"));
    program("root", members);
  }

  @Test
  void aListOfSecretsHasAStandInForEachValueOfItsSelector() throws Exception {
    String members =
        MAP.formatted("c.metadata.name", "c.metadata.annotations.zone.upper()")
            + " for c in option(\"clusters\")";
    stages(members);
    String base = commit();
    assertThat(plan(0, base)).contains("A list of Secrets is not known for 1 source");

    stages(members + " if c.metadata.labels.stage != \"production\"");
    assertThat(changes(1, base)).containsExactly("root: Delete stand-in-production");
  }

  @Test
  void aMistakeInTheCodeForEachSecretIsAnErrorAndNoDeletion() throws Exception {
    String members = MAP.formatted("c.metadata.name", "%s") + " for c in option(\"clusters\")";
    stages(members.formatted("c.metadata.name"));
    String base = commit();
    stages(members.formatted("c.metadata.nmae.upper()"));
    assertThat(changes(2, base)).singleElement().asString().startsWith("root: root/main.k:2");
  }

  @Test
  void aChangeOfBranchIsNoted() throws Exception {
    write("sources.yaml", source("a"));
    program("a", map("a", "\"x\""));
    String base = commit();
    write("sources.yaml", source("a").replace("branch: main", "branch: next"));
    assertThat(plan(0, base)).contains("The branch changes for 1 source.");
  }

  @Test
  void theTopOfTheCheckoutCanBeTheFolderOfSources() throws Exception {
    write("sources.yaml", source("a"));
    program("a", map("a", "\"x\""));
    commit();
    assertThat(kiln("-f", ".", "--base", "HEAD"))
        .isEqualTo(new Outcome(0, "No changes in 1 source.\n", ""));

    Path outside = Files.writeString(temporary.resolve("outside"), "a: [private-text");
    Files.createSymbolicLink(checkout.resolve("more.yaml"), outside);
    assertThat(kiln("-f", ".", "--base", "HEAD").err()).contains("more.yaml: a link leads out");
  }

  @Test
  void withSecretsWhatIsMadeFromThemIsMaskedInChildrenToo() throws Exception {
    write(
        "sources.yaml",
        source("root", "argumentsFrom: [{kind: Secret, name: vault}]")
            + "---\n{apiVersion: v1, kind: Secret, metadata: {name: vault}, stringData: {token: hunter-two}}\n");
    String child =
        child("\"app\"", "app", "branch = \"main\"")
            .replace("spec = {", "spec = {arguments.token = option(\"token\"), ");
    program("root", child, map("r", "option(\"token\")[::-1]"));
    program("app", map("a", "option(\"token\")[::-1]"));
    String base = commit();
    program("root", child, map("r", "option(\"token\")[::-1] + \"!\""));
    program("app", map("a", "option(\"token\")[::-1] + \"!\""));
    assertThat(plan(1, base, "--with-secrets"))
        .contains("ConfigMap/default/a of", "+  value: '*** (after)'")
        .doesNotContain("hunter", "retnuh");
    assertThat(plan(1, base)).contains("ni-dnats!").doesNotContain("hunter", "retnuh");
  }

  @Test
  void theValuesOfARenderedSecretAreMasked() throws Exception {
    String secret =
        "{apiVersion = \"v1\", kind = \"Secret\", metadata.name = \"s\", stringData.key = \"%s\"}";
    write("sources.yaml", source("a"));
    program("a", secret.formatted("first-password"));
    String base = commit();
    program("a", secret.formatted("second-password"), map("copy", "\"second-password\""));
    assertThat(plan(1, base, "-o", "markdown"))
        .contains("*** (after)")
        .doesNotContain("-password", "Zmlyc3Qt", "c2Vjb25k");
  }

  @Test
  void anEncryptedFileNeedsNoKeyAndIsNamedWhenItChanges() throws Exception {
    String file =
        """
        apiVersion: v1
        kind: Secret
        metadata: {name: db}
        data:
          password: ENC[AES256_GCM,data:%s,iv:AAAA,tag:AAAA,type:str]
        sops:
          mac: ENC[AES256_GCM,data:AAAA,iv:AAAA,tag:AAAA,type:str]
        """;
    write("sources.yaml", source("a", "decryption: {secretRef: {name: age}}"));
    write("a/main.k", "import file\nimport yaml\nitems = [yaml.decode(file.read(\"db.yaml\"))]\n");
    write("a/db.yaml", file.formatted("AAAA"));
    String base = commit();
    assertThat(changes(0, base)).isEmpty();

    write("a/db.yaml", file.formatted("BBBB"));
    assertThat(plan(1, base))
        .contains("Encrypted files that changed", "a/db.yaml")
        .doesNotContain("ENC[");
    assertThat(plan(1, base, "-o", "json")).contains("encryptedFiles", "a/db.yaml");
  }

  @Test
  void noMountDependencyOrSubmoduleIsFetchedFromALocalPath() throws Exception {
    write("sources.yaml", source("a"));
    program("a", map("a", "\"x\""));
    String base = commit();
    Path other = temporary.resolve("other");
    git("clone", checkout.toString(), other.toString());
    String refusal = "cannot be a local path";

    write(
        "sources.yaml",
        source("a", "mounts: [{name: m, source: {git: {url: \"file://" + other + "\"}}}]"));
    assertThat(plan(2, base)).contains("spec.mounts[0].source.git.url must match");

    write("sources.yaml", source("a"));
    write(
        "a/kcl.mod",
        "[dependencies]\nm = {git = \"file://" + other + "\", commit = \"" + base + "\"}\n");
    assertThat(plan(2, base)).contains(refusal);

    Files.delete(checkout.resolve("a/kcl.mod"));
    write("sources.yaml", source("a").replace("ref:", "recurseSubmodules: true, ref:"));
    write(".gitmodules", "[submodule \"m\"]\npath = m\nurl = " + other + "\n");
    git("update-index", "--add", "--cacheinfo", "160000," + base + ",m");
    assertThat(plan(2, base)).contains("submodule `m`", refusal);
  }

  @Test
  void aProgramReadsNothingThatAPushWouldNotHave() throws Exception {
    write("sources.yaml", source("a"));
    write(".gitignore", "ignored\n");
    program("a", map("a", "\"x\""));
    String base = commit();
    write("ignored", "private-text");
    git("config", "http.extraHeader", "private-text");
    Path outside = Files.writeString(temporary.resolve("outside"), "a: [private-text");
    Files.createSymbolicLink(checkout.resolve("link"), outside);
    assertThat(changes(0, base)).isEmpty();

    for (String path : List.of("../ignored", "../.git/config", "../link", outside.toString())) {
      write("a/main.k", "import file\nitems = [" + map("a", "file.read(\"" + path + "\")") + "]");
      assertThat(plan(2, base)).doesNotContain("private-text");
    }
    commit();
    assertThat(plan(2, base)).contains("the link `link` leaves its tree");

    Files.delete(checkout.resolve("sources.yaml"));
    Files.createSymbolicLink(checkout.resolve("sources.yaml"), outside);
    assertThat(plan(2, base)).contains("a link leads out").doesNotContain("private-text");
  }

  @Test
  void lineEndingsThatGitConvertsAreNoChange() throws Exception {
    write("sources.yaml", source("a"));
    write(".gitattributes", "*.txt text eol=crlf\n");
    write("a/note.txt", "one\r\ntwo\r\n");
    write("a/main.k", "import file\nitems = [" + map("a", "file.read(\"note.txt\")") + "]");
    String base = commit();
    write("README.md", "words");
    assertThat(changes(0, base)).isEmpty();
  }

  @Test
  void wrongUsageSaysWhatToDo() throws Exception {
    write("sources.yaml", source("a"));
    commit();
    assertThat(kiln("-f", "sources.yaml").err()).contains("give -f and --base together");
    assertThat(plan(2, "missing")).contains("--base missing: the checkout has no such commit");
    assertThat(plan(2, "HEAD", "-o", "yaml")).contains("there are text, markdown, json");
    assertThat(kiln("-f", "none.yaml", "--base", "HEAD").err()).contains("none.yaml: no such file");
  }
}
