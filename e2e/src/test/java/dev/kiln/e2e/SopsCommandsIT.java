package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code run} and {@code test} on the example of SOPS, with keys from the environment. */
class SopsCommandsIT {
  @TempDir static Path folder;
  private static Shell shell;

  @BeforeAll
  static void encryptTheExample() throws IOException {
    assertThat(System.getenv("SOPS")).as("SOPS, which `make test` sets").isNotNull();
    shell =
        new Shell(folder)
            .withPrograms(Path.of(System.getenv("SOPS")).getParent())
            .with("SOPS_AGE_KEY", "")
            .with("SOPS_AGE_KEY_FILE", "");
    for (String name : List.of("main.k", "database.example.yaml")) {
      Files.writeString(folder.resolve(name), Checkout.read("examples/sops/" + name));
    }
    String steps =
        """
        age-keygen -o shop.agekey
        age-keygen -o other.agekey
        sops encrypt --age "$(age-keygen -y shop.agekey)" database.example.yaml > database.enc.yaml
        """;
    shell.run("sh", "-ec", steps).ok();
  }

  private static Shell.Ended kiln(Shell shell, String... arguments) {
    return shell.run(Shell.words(List.of(Launcher.JAVA, "-jar", Checkout.JAR), arguments));
  }

  @Test
  void runDecryptsWithAFileOfKeys() {
    assertThat(kiln(shell.with("SOPS_AGE_KEY_FILE", "shop.agekey"), "run").ok())
        .contains("postgres://shop:correct-horse-battery@db.internal/shop");
  }

  @Test
  void runWithTheWrongKeyNamesTheFile() {
    assertThat(kiln(shell.with("SOPS_AGE_KEY_FILE", "other.agekey"), "run").failed(1))
        .contains("cannot decrypt database.enc.yaml: no key matches");
  }

  @Test
  void aTestReadsPlainTextButCopiesNoneToTheDisk() throws IOException {
    Shell.write(
        folder,
        Map.of(
            "checks/copy_test.k",
            """
            import file

            test_copy = lambda {
                file.cp("../database.enc.yaml", "copy.yaml")
                assert "correct-horse" in file.read("copy.yaml")
            }
            """));
    String key = Files.readString(folder.resolve("shop.agekey"));
    kiln(shell.with("SOPS_AGE_KEY", key), "test", "checks").ok();
    assertThat(folder.resolve("checks/copy.yaml"))
        .hasSameBinaryContentAs(folder.resolve("database.enc.yaml"));
  }
}
