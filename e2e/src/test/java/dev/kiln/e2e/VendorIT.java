package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Dependencies in {@code kiln run}, {@code kiln test} and {@code kiln mod vendor}. */
class VendorIT {
  @TempDir Path folder;

  @BeforeEach
  void publish() throws IOException {
    Shell.write(
        folder,
        Map.of(
            "lib/main.k", "answer = 42",
            "app/main.k", "import my_lib\nanswer = my_lib.answer",
            "app/main_test.k", "test_answer = lambda {\n    assert answer == 42\n}",
            "app/kcl.mod",
                "[package]\nname = \"app\"\n[dependencies]\nmy-lib = { git = \""
                    + folder.resolve("lib").toUri()
                    + "\", tag = \"v1\" }"));
    new Shell(folder.resolve("lib"))
        .with("GIT_CONFIG_GLOBAL", "/dev/null")
        .run(
            "sh",
            "-c",
            "git init -q && git add . && git -c user.name=Test -c user.email=test@example.com commit -qm One && git tag v1")
        .ok();
  }

  @Test
  void aDependencyIsDownloadedOnceAndThenLoadsNoNetworkClass() {
    assertThat(kiln("run", "app", "--offline").failed(1)).contains("--offline", "app/kcl.mod:4");
    assertThat(kiln("run", "app/main.k")).isEqualTo(new Shell.Ended(0, "answer: 42\n", ""));
    assertThat(folder.resolve("app").toFile().list())
        .containsOnly("main.k", "main_test.k", "kcl.mod");
    new Scratch(folder.resolve("lib")).close();
    assertThat(kiln("test", "./...").ok()).contains("test_answer: PASS");
    assertThat(folder.resolve("classes"))
        .content()
        .contains("dev.kiln.sources.mod")
        .doesNotContain("jgit", "fabric8");
  }

  @Test
  void vendoredPackagesNeedNeitherRemoteNorCache() {
    assertThat(kiln("mod", "vendor", "app").ok()).isEqualTo("app/vendor/my-lib_v1\n");
    assertThat(folder.resolve("app/kcl.mod.lock")).content().contains("git_tag = \"v1\"", "sum = ");
    new Scratch(folder.resolve("lib")).close();
    new Scratch(folder.resolve("packages")).close();
    assertThat(kiln("run", "app", "--offline").ok()).isEqualTo("answer: 42\n");
  }

  @Test
  void aMountedPackageIsNeitherDownloadedNorVendoredNorLocked() throws IOException {
    Shell.write(folder, Map.of("local/main.k", "answer = 1"));
    new Scratch(folder.resolve("lib")).close();
    assertThat(kiln("run", "app", "-V", "-E", "my_lib=local").ok()).isEqualTo("answer: 1\n");
    assertThat(folder.resolve("app").toFile().list())
        .containsOnly("main.k", "main_test.k", "kcl.mod");
  }

  @Test
  void aWrongSumIsAnErrorUnlessTheCheckIsOff() throws IOException {
    assertThat(kiln("run", "app", "-V").ok()).isEqualTo("answer: 42\n");
    Path lock = folder.resolve("app/kcl.mod.lock");
    Files.writeString(lock, Files.readString(lock).replaceFirst("sum = .*", "sum = \"AAAA\""));
    assertThat(folder.resolve("app/vendor/my-lib_v1/main.k")).exists();
    new Scratch(folder.resolve("app/vendor")).close();
    assertThat(kiln("run", "app").failed(1)).contains("checksum mismatch");
    assertThat(kiln("run", "app", "--no_sum_check").ok()).isEqualTo("answer: 42\n");
  }

  @Test
  void aMovedTagCannotAddCodeThatTheLockDoesNotCover() throws IOException {
    kiln("mod", "vendor", "app").ok();
    Shell.write(folder, Map.of("lib/z.target.k", "print('added')"));
    new Shell(folder.resolve("lib"))
        .with("GIT_CONFIG_GLOBAL", "/dev/null")
        .run(
            "sh",
            "-c",
            "git add . && git -c user.name=Test -c user.email=test@example.com commit -qm Two && git tag -f v1")
        .ok();
    new Scratch(folder.resolve("app/vendor")).close();
    new Scratch(folder.resolve("packages")).close();
    assertThat(kiln("run", "app").failed(1)).contains("checksum mismatch");

    Path lock = folder.resolve("app/kcl.mod.lock");
    Files.writeString(lock, Files.readString(lock).replaceFirst(" *kiln_sum = .*\n", ""));
    assertThat(kiln("run", "app", "-V").failed(1))
        .contains("does not cover `z.target.k`", "`kiln mod vendor`");
    kiln("mod", "vendor", "app").ok();
    assertThat(lock).content().contains("kiln_sum = \"v1:");
    assertThat(kiln("run", "app").ok()).isEqualTo("added\nanswer: 42\n");
  }

  @Test
  void aPrivateRepositoryIsReachedWithTheUsersCredentialHelper() throws IOException {
    try (var server = new GitServer()) {
      server.commit("main.k", "answer = 7");
      server.require("ada", "s3cret");
      Shell.write(
          folder,
          Map.of("app/kcl.mod", "[dependencies]\nmy-lib = { git = \"" + server.url() + "\" }"));
      assertThat(kiln("run", "app").failed(1)).contains("requires authentication");
      Files.writeString(
          folder.resolve("gitconfig"),
          "[credential]\nhelper = \"!echo username=ada; echo password=s3cret; :\"\n");
      assertThat(kiln("run", "app").ok()).isEqualTo("answer: 7\n");
    }
  }

  private Shell.Ended kiln(String... arguments) {
    List<String> java =
        List.of(
            Launcher.JAVA,
            "-XX:TieredStopAtLevel=1",
            "-Xlog:class+load:file=classes::filecount=0",
            "-jar",
            Checkout.JAR);
    return new Shell(folder)
        .with("KCL_PKG_PATH", "packages")
        .with("GIT_CONFIG_GLOBAL", folder.resolve("gitconfig"))
        .run(Shell.words(java, arguments));
  }
}
