package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.Archives;
import dev.kiln.sources.store.Walk;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code kiln pack} keeps out of a ConfigMap. */
class PackTest {
  private record Outcome(int code, String out, String err) {}

  private static final String KEY = "openssl genpkey -algorithm ed25519";
  private static final String PAIR =
      "openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -keyout ../key -out ../crt";

  @TempDir Path folder;

  @BeforeEach
  void start() throws IOException {
    write("app/main.k", "a = 1");
  }

  @Test
  void leavesOutWhatGitIgnores() throws Exception {
    shell("git init -q .. && " + KEY + " >tls.key");
    write(".gitignore", "\uFEFF*.key\r\n*.env\r\n/app/build/\r\n/top.txt\r\n");
    write(".git/info/exclude", "notes.txt");
    write("app/sub/.gitignore", "!sample.env\n/local.k");
    write("app/build/.gitignore", "!out.k");
    for (String path :
        "prod.env notes.txt top.txt local.k build/out.k sub/sample.env sub/prod.env sub/local.k"
            .split(" ", -1)) {
      write("app/" + path, "b = 2");
    }
    Outcome packed = pack();
    assertThat(files(packed)).containsExactly("local.k", "main.k", "sub/sample.env", "top.txt");
    assertThat(packed.err()).contains("warning: app/sub/local.k is left out, as git ignores it\n");
  }

  @Test
  void theRulesHoldWithoutARepositoryButNotForTheFolderItself() throws IOException {
    write(".gitignore", "app/\nprod.env");
    write("app/prod.env", "PASSWORD=hunter2");
    assertThat(files(pack())).containsExactly("main.k");
  }

  @Test
  void aLinkDoesNotBringInAnIgnoredFile() throws IOException {
    write("app/.gitignore", "private/");
    write("app/private/prod.env", "PASSWORD=hunter2");
    Files.createSymbolicLink(folder.resolve("app/settings"), Path.of("private/prod.env"));
    Outcome refused = pack();
    assertThat(refused.code()).isEqualTo(1);
    assertThat(refused.out()).isEmpty();
    assertThat(refused.err())
        .contains("app/settings links to app/private/prod.env, which git ignores");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        KEY + " >data",
        KEY + " -aes256 -pass pass:secret >data",
        KEY + " -outform DER >data",
        "openssl genrsa -traditional -aes256 -passout pass:secret 2048 >data",
        "openssl ecparam -name prime256v1 -genkey -noout -outform DER >data",
        "ssh-keygen -q -ted25519 -N '' -f data",
        "echo \"tls.key: $(" + KEY + " | base64 -w0)\" >data",
        KEY + " | awk '{printf \"%s\\\\n\", $0}' >data",
        PAIR + " && openssl pkcs12 -export -in ../crt -inkey ../key -passout pass:x -out data"
      })
  void refusesAPrivateKeyWithoutShowingIt(String command) throws Exception {
    shell(command);
    assertThat(pack())
        .isEqualTo(
            new Outcome(
                1,
                "",
                "error: app/data holds a private key, which all who may read the ConfigMap would get; name the file in .gitignore, and give the key to the program from a Secret with spec.argumentsFrom\n"));
  }

  @Test
  void packsCertificatesAndCodeThatOnlyMentionsAKey() throws Exception {
    shell(PAIR + " && cp ../crt ca.crt && openssl x509 -in ca.crt -outform DER -out ca.der");
    write("app/main.k", "valid = option('key').startswith('-----BEGIN PRIVATE KEY-----')");
    assertThat(files(pack())).containsExactly("ca.crt", "ca.der", "main.k");
  }

  @Test
  void packsWhatTheSettingsNameOutsideTheFolderAndNothingElseThere() throws IOException {
    write("kcl.mod", "[dependencies]\nlib = { path = \"libs/lib\" }");
    write("app/kcl.yaml", "kcl_cli_configs: {files: [../base/base.k, main.k]}");
    write("base/base.k", "import lib\nimport models\nitems = [models.map | {data.a = lib.text}]");
    write("models/map.k", "map = {apiVersion = 'v1', kind = 'ConfigMap', metadata.name = 'm'}");
    write("libs/lib/main.k", "text = 'from the library'");
    write("other/main.k", "b = 2");
    write("base/notes.txt", "private");

    Outcome packed = pack();

    assertThat(files(packed))
        .containsExactly(
            "app/kcl.yaml",
            "app/main.k",
            "base/base.k",
            "kcl.mod",
            "libs/lib/main.k",
            "models/map.k");
    assertThat(packed.err()).contains("base/base.k is packed too");
    write("packed.json", packed.out());
    assertThat(kiln("render", "-f", "packed.json").out()).contains("a: from the library");
  }

  @Test
  void anEntryOutsideThatIsMissingOrIgnoredIsAnError() throws IOException {
    write("app/kcl.yaml", "kcl_cli_configs: {files: [../base.k, main.k]}");
    assertThat(pack().err()).contains("`../base.k` leaves the source");
    write("base.k", "b = 2");
    write(".gitignore", "base.k");
    assertThat(pack().err()).contains("error: the program needs base.k");
  }

  private Outcome pack() {
    return kiln("pack", "app", "--name", "app", "-o", "json");
  }

  private Outcome kiln(String... line) {
    var out = new StringWriter();
    var err = new StringWriter();
    String[] words =
        Stream.concat(Stream.of("-C", folder.toString()), Stream.of(line)).toArray(String[]::new);
    int code = new KilnTool().run(new PrintWriter(out), new PrintWriter(err), words);
    return new Outcome(code, out.toString(), err.toString());
  }

  private static List<String> files(Outcome packed) throws IOException {
    assertThat(packed.code()).as(packed.err()).isZero();
    JsonNode printed = new ObjectMapper().readTree(packed.out());
    List<String> paths = new ArrayList<>();
    printed.findPath("data").fieldNames().forEachRemaining(paths::add);
    for (JsonNode archive : printed.findPath("binaryData")) {
      var tree = Archives.unpack(archive.binaryValue(), SourceLimits.CONFIG_MAP);
      Walk.files(new Mount(tree, ""), _ -> true, (path, _) -> paths.add(path));
    }
    return paths;
  }

  private void write(String path, String text) throws IOException {
    Files.createDirectories(folder.resolve(path).getParent());
    Files.writeString(folder.resolve(path), text);
  }

  private void shell(String command) throws Exception {
    var builder =
        new ProcessBuilder("sh", "-ec", command).directory(folder.resolve("app").toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
    Process process = builder.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {".aws", ".aws/credentials"})
  void aLinkDoesNotBringInAHiddenFile(String target) throws IOException {
    write("app/.aws/credentials", "PASSWORD=hunter2");
    Files.createSymbolicLink(folder.resolve("app/settings"), Path.of(target));
    Outcome refused = pack();
    assertThat(refused.out()).isEmpty();
    assertThat(refused.err()).contains("app/settings links to app/" + target + ", which is hidden");
  }

  @Test
  void aWorktreeKeepsTheRulesOfItsRepositoryAndOfTheUsersOwnFile() throws Exception {
    write("own-rules", "*.env");
    shell(
        "git init -q ../repo && cd ../repo && git -c user.name=a -c user.email=a@example.com commit -q --allow-empty -m first"
            + " && git config core.excludesFile ../own-rules && echo notes.txt >.git/info/exclude"
            + " && git worktree add -q ../tree && mv ../tree/.git ../app/");
    write("app/prod.env", "PASSWORD=hunter2");
    write("app/notes.txt", "PASSWORD=hunter2");
    assertThat(files(pack())).containsExactly("main.k");
  }
}
