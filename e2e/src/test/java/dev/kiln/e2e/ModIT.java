package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Distribution;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.store.Walk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code kiln mod init}, {@code add}, {@code update}, {@code push} and {@code pull}. */
class ModIT {
  private static Distribution registry;

  @TempDir Path folder;
  private String url;

  @BeforeAll
  static void start(@TempDir Path shared) throws IOException {
    registry = new Distribution(shared, "");
  }

  @AfterAll
  static void stop() {
    registry.close();
  }

  @BeforeEach
  void makePackages() throws IOException {
    url = "oci://" + registry.host() + "/" + UUID.randomUUID() + "/lib";
    mod("", "init", "lib", "--version", "1.9.0").ok();
    mod("", "-q", "init", "app").ok();
    Shell.write(
        folder,
        Map.of("lib/main.k", "answer = 1", "app/main.k", "import lib\nanswer = lib.answer"));
  }

  @Test
  void initMakesAProgramThatRunsAndReplacesNothing() throws IOException {
    assertThat(mod("", "init", "new").ok())
        .isEqualTo("created new/kcl.mod\ncreated new/kcl.mod.lock\ncreated new/main.k\n");
    assertThat(run("new")).isEqualTo("The_first_kcl_program: Hello World!\n");
    Map<String, String> before = files("lib");
    assertThat(mod("lib", "init", "--version", "2.0.0").err()).contains("kcl.mod already exists");
    assertThat(files("lib")).isEqualTo(before);

    Shell.write(folder, Map.of("my code/web.k", "a = 1"));
    assertThat(mod("my code", "init", "-q").ok()).isEmpty();
    assertThat(files("my code")).containsOnlyKeys("web.k", "kcl.mod", "kcl.mod.lock");
    assertThat(files("my code").get("kcl.mod")).contains("name = \"my_code\"");
    assertThat(mod("", "init", "bad", "--version", "one").failed(2)).contains("0.1.0");
    assertThat(folder.resolve("bad")).doesNotExist();
  }

  @Test
  void addTakesTheHighestVersionAndChangesOnlyItsOwnLine() throws IOException {
    mod("lib", "push", url).ok();
    Shell.write(folder, Map.of("lib/main.k", "answer = 2"));
    assertThat(mod("lib", "push", url + ":1.10.0").ok())
        .startsWith("pushed " + url + ":1.10.0\ndigest: sha256:");
    String start = "# Ours.\n[package]\nname   = 'app' # Short.\n\n[dependencies] # Few.\n";
    Shell.write(folder, Map.of("app/kcl.mod", start));

    assertThat(mod("app", "add", url).ok()).isEqualTo("added lib 1.10.0\n");
    assertThat(run("app")).isEqualTo("answer: 2\n");
    assertThat(mod("app", "add", "--oci", url, "--tag", "1.9.0").ok()).isEqualTo("set lib 1.9.0\n");
    assertThat(run("app")).isEqualTo("answer: 1\n");
    assertThat(files("app"))
        .containsOnlyKeys("kcl.mod", "kcl.mod.lock", "main.k")
        .containsEntry("kcl.mod", start + "lib = { oci = \"" + url + "\", tag = \"1.9.0\" }\n");
    assertThat(files("app").get("kcl.mod.lock"))
        .contains("oci_tag = \"1.9.0\"", " sum = ", "kiln_sum = ");
    assertThat(mod("app", "add", "lib:1.10.0").failed(1)).contains("`lib` comes from " + url);
  }

  @Test
  void aCommandThatFailsLeavesTheFilesAsTheyWere() throws IOException {
    Files.writeString(
        folder.resolve("lib/kcl.mod"),
        "[dependencies]\ngone = { oci = \"" + url + "-gone\", tag = \"1\" }\n",
        StandardOpenOption.APPEND);
    mod("lib", "push", url).ok();
    Map<String, String> before = files("");
    assertThat(mod("app", "add", url, "--tag", "3.0.0").failed(1)).contains("has no tag `3.0.0`");
    assertThat(mod("app", "add", url).failed(1)).contains("dependency `gone`");
    assertThat(mod("app", "add", "../nowhere").failed(1)).contains("../nowhere: no such folder");
    assertThat(mod("lib", "update").failed(1)).contains("dependency `gone`", "kcl.mod:6");
    assertThat(mod("lib", "push", url + "2", "--vendor").failed(1)).contains("dependency `gone`");
    assertThat(mod("", "pull", url + ":3.0.0").failed(1)).contains("has no tag");
    assertThat(files("")).isEqualTo(before);

    mod("", "init", "plain").ok();
    Files.delete(folder.resolve("app/kcl.mod.lock"));
    Files.createDirectory(folder.resolve("app/kcl.mod.lock"));
    assertThat(mod("app", "add", "../plain").failed(1)).contains("cannot write kcl.mod.lock");
    assertThat(folder.resolve("app/kcl.mod")).hasContent(before.get("app/kcl.mod"));
  }

  @Test
  void aTagIsReplacedOnlyOnRequestAndTheLockNoticesIt() throws IOException {
    mod("lib", "push", url).ok();
    mod("app", "add", url).ok();
    Shell.write(folder, Map.of("lib/main.k", "answer = 2"));
    assertThat(mod("lib", "push", url).failed(1)).contains("`1.9.0` already exists", "--force");
    assertThat(pulled(url + ":1.9.0")).containsEntry("main.k", "answer = 1");

    mod("lib", "push", url, "--force").ok();
    mod("", "init", "other").ok();
    mod("other", "add", url).ok();
    assertThat(mod("app", "add", url).failed(1))
        .contains("checksum mismatch", "kiln mod update --no_sum_check");
    assertThat(mod("", "update", "app", "--no_sum_check").ok())
        .isEqualTo("wrote app/kcl.mod.lock\n");
    assertThat(mod("app", "update").ok()).isEqualTo("kcl.mod.lock is up to date\n");
    assertThat(run("app")).isEqualTo("answer: 2\n");
    assertThat(files("other")).containsEntry("kcl.mod.lock", files("app").get("kcl.mod.lock"));
    assertThat(folder.resolve("app/vendor")).doesNotExist();

    assertThat(mod("", "pull", url + ":1.9.0", "pulled").failed(1)).contains("--force");
    assertThat(pulled(url + ":1.9.0", "--force")).containsEntry("main.k", "answer = 2");
  }

  @Test
  void pushLeavesOutWhatPackDoesAndWhatKclModExcludes() throws IOException {
    Files.writeString(
        folder.resolve("lib/kcl.mod"),
        "exclude = [\"docs/\", \"*.log\"]\n",
        StandardOpenOption.APPEND);
    Shell.write(
        folder.resolve("lib"),
        Map.of(
            ".gitignore",
            "*.env",
            "prod.env",
            "PASSWORD=x",
            ".hidden/a.k",
            "",
            "docs/a.md",
            "",
            "a.log",
            "",
            "sub/b.k",
            "b = 1"));
    var shell = new Shell(folder.resolve("lib"));
    shell
        .run("sh", "-c", "openssl genpkey -algorithm ed25519 >sub/tls.key && tar -cf ../lib.tar .")
        .ok();
    assertThat(mod("lib", "push", url).failed(1)).contains("sub/tls.key holds a private key");
    assertThat(mod("", "push", url, "--tar_path", "lib.tar").failed(1))
        .contains("sub/tls.key holds a private key");

    shell.run("sh", "-c", "rm sub/tls.key && tar -cf ../lib.tar .").ok();
    Shell.Ended pushed = mod("lib/sub", "push", url);
    assertThat(pushed.err()).contains("prod.env is left out");
    assertThat(pulled(url)).containsOnlyKeys("kcl.mod", "kcl.mod.lock", "main.k", "sub/b.k");
    assertThat(mod("", "push", url, "--tar_path", "lib.tar", "--force").ok())
        .isEqualTo(pushed.ok());
  }

  @Test
  void pushRefusesAPackageThatNoOneElseCouldUse() throws IOException {
    assertThat(mod("app", "add", "../lib").ok()).isEqualTo("added lib 1.9.0\n");
    assertThat(run("app")).isEqualTo("answer: 1\n");
    assertThat(mod("app", "push", url).failed(1))
        .contains("`../lib` is not among the files", "kcl.mod:7");
    Shell.write(folder, Map.of("base.k", "a = 1", "lib/main.k", "import ..base\na = base.a"));
    assertThat(mod("lib", "push", url).failed(1)).contains("needs ../base.k");
    Shell.write(folder, Map.of("lib/kcl.mod", "[package]\nname = \"lib\""));
    assertThat(mod("lib", "push", url).failed(1)).contains("needs a `version`");
    assertThat(mod("lib", "push", "").failed(2)).contains("oci://HOST/REPOSITORY");
  }

  @Test
  void onePackageOfARepositoryIsAddedVendoredAndPushedAlongWithoutTheRest() throws IOException {
    try (var git = new GitServer()) {
      String commit =
          git.commit(
              Map.of(
                  "README.md",
                  "",
                  "other/main.k",
                  "",
                  "pkgs/lib/kcl.mod",
                  "[package]\nname = \"lib\"",
                  "pkgs/lib/main.k",
                  "answer = 3"));
      assertThat(mod("app", "add", "nope", "--git", git.url()).failed(1))
          .contains("names the package `nope`");
      assertThat(mod("app", "add", "lib", "--git", git.url()).ok())
          .isEqualTo("added lib " + commit + "\n");
      git.commit("pkgs/lib/main.k", "answer = 4");
      String vendored = "vendor/lib_" + commit;
      String[] all = {
        "kcl.mod",
        "kcl.mod.lock",
        "main.k",
        vendored + "/kcl.mod",
        vendored + "/main.k",
        vendored + ".sha256"
      };

      mod("app", "push", url, "--vendor").ok();
      assertThat(pulled(url)).containsOnlyKeys(all);
      assertThat(folder.resolve("app/vendor")).doesNotExist();
      mod("app", "vendor").ok();
      assertThat(files("app")).containsOnlyKeys(all);
      assertThat(
              mod("app", "add", "--git", git.url(), "--commit", commit, "--rename", "lib")
                  .failed(1))
          .contains(vendored + " holds the earlier `lib`");
    }
    assertThat(run("app")).isEqualTo("answer: 3\n");
  }

  private Shell.Ended mod(String directory, String... arguments) {
    return Shell.kiln(folder.resolve(directory), Shell.words(List.of("mod"), arguments));
  }

  private String run(String program) {
    return Shell.kiln(folder, "run", program).ok();
  }

  private Map<String, String> pulled(String reference, String... flags) {
    return files(mod("", Shell.words(List.of("pull", reference, "pulled"), flags)).ok().strip());
  }

  private Map<String, String> files(String directory) {
    Map<String, String> texts = new TreeMap<>();
    Walk.files(
        new Mount(new FolderTree(folder), directory),
        _ -> true,
        (path, blob) -> texts.put(path, blob.text()));
    return texts;
  }
}
