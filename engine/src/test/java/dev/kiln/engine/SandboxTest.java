package dev.kiln.engine;

import static dev.kiln.engine.Programs.failure;
import static dev.kiln.engine.Programs.program;
import static dev.kiln.engine.Programs.tree;
import static dev.kiln.engine.Programs.yaml;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a program can reach when the host grants nothing. */
class SandboxTest {
  @Test
  void aHostFileCanBeNeitherReadNorChanged(@TempDir Path folder) throws IOException {
    Path secret = Files.writeString(folder.resolve("secret"), "s");
    assertThat(
            failure(
                program("import file\na = file.read('../../..' + option('p'))")
                    .argument("p", secret.toString()),
                Result.Kind.EVALUATION_ERROR))
        .contains("no such file");
    String writes =
        "import file\nfile.mkdir(option('d'))\nfile.write(option('d') + '/secret', 'x')\na = file.read(option('d') + '/secret')";
    assertThat(yaml(program(writes).argument("d", folder.toString()))).isEqualTo("a: x\n");
    assertThat(secret).hasContent("s");
  }

  @Test
  void theEnvironmentAndNameServersAreOutOfReach() {
    assertThat(System.getenv("PATH")).isNotEmpty();
    assertThat(
            yaml(
                program(
                    "import file\nimport net\na = [file.read_env('PATH') or 'unset', net.fqdn()]")))
        .isEqualTo("a:\n- unset\n- ''\n");
  }

  @Test
  void whatARunWritesEndsWithIt() {
    Request.Builder request =
        program(
            "import file\nfile.append('data.txt', '+')\na = file.read('data.txt')",
            "data.txt",
            "x");
    assertThat(List.of(yaml(request), yaml(request))).containsOnly("a: x+\n");
  }

  @Test
  void aRelativePatternGivesRelativePaths() {
    Tree tree =
        tree(
            "app/main.k",
            "import file\nfile.glob('./*.k') + file.glob('../*.txt') + file.glob('/*.txt')",
            "a.txt",
            "");
    assertThat(yaml(Request.builder(tree).folder("app")))
        .isEqualTo("- main.k\n- '../a.txt'\n- /a.txt\n");
  }

  @Test
  void aMountedPackageReadsTheFilesBesideIt() {
    Tree lib =
        tree(
            "p/lib.k",
            "import file\nv = file.read(file.current().removesuffix('lib.k') + 'v.txt')",
            "p/v.txt",
            "mounted");
    assertThat(yaml(program("import lib\na = lib.v").mount("lib", new Mount(lib, "p"))))
        .isEqualTo("a: mounted\n");
  }

  @Test
  void aPathOutOfACopiedPackageIsAnErrorAndNeverTheProgramsOwnFile() {
    String code =
        "import file\nv = file.read(file.current().removesuffix('lib.k') + '../../v.txt')";
    Tree own = tree("main.k", "import lib\na = lib.v", "v.txt", "own", "vendor/lib_1/lib.k", code);
    for (Mount lib :
        List.of(new Mount(tree("a/p/lib.k", code), "a/p"), new Mount(own, "vendor/lib_1"))) {
      assertThat(failure(Request.builder(own).mount("lib", lib), Result.Kind.EVALUATION_ERROR))
          .contains("leads out of the package");
    }
  }
}
