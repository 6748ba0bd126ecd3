package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.tree.Blob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AgeKeysTest {
  @TempDir static Path folder;
  private static RealSops.KeyFile first;
  private static RealSops.KeyFile second;
  private static String secret;

  @BeforeAll
  static void makeKeys() {
    first = new RealSops(folder).newKey();
    second = new RealSops(folder).newKey();
    secret = first.file().lines().toList().getLast();
  }

  @Test
  void aFileMayHaveSeveralKeysCommentsCrlfAndABom() {
    String text = "\uFEFF" + first.file() + "\nAGE-PLUGIN-YUBIKEY-1QQQ\n  " + second.file().strip();
    assertThat(AgeKeys.parse(Map.of("a.agekey", text.replace("\n", "\r\n"))).recipients())
        .containsExactly(first.recipient(), second.recipient());
  }

  @Test
  void anErrorNamesTheFileAndTheLineButNoKey() {
    Map.of(
            secret.substring(0, 60), "cut short or mistyped",
            secret.substring(3), "not an age key",
            first.recipient(), "a public key")
        .forEach((line, cause) ->
            assertThatThrownBy(() -> AgeKeys.parse(Map.of("a.agekey", "# mine\n" + line)))
                .isInstanceOf(SopsException.class)
                .hasMessageContainingAll("a.agekey, line 2", cause)
                .satisfies(e -> assertThat(e.getCause()).hasNoCause())
                .hasMessageNotContaining(secret.substring(16, 30)));
  }

  @Test
  void noKeyAtAllIsAnError() {
    assertThatThrownBy(() -> AgeKeys.parse(Map.of("a.agekey", "# none\n")))
        .hasMessageContaining("no age key in a.agekey");
  }

  @Test
  void bothVariablesGiveKeysAndTheFileMayBeUtf16() throws IOException {
    Files.writeString(folder.resolve("keys.txt"), "\uFEFF" + second.file(), UTF_16LE);
    var environment = Map.of(AgeKeys.KEY, secret, AgeKeys.KEY_FILE, "keys.txt");
    assertThat(AgeKeys.fromEnvironment(environment, folder).recipients())
        .containsExactlyInAnyOrder(first.recipient(), second.recipient());
  }

  @Test
  void aKeyInTheVariableForTheFileIsNotShown() {
    assertThatThrownBy(() -> AgeKeys.fromEnvironment(Map.of(AgeKeys.KEY_FILE, secret), folder))
        .hasMessageContaining("Set SOPS_AGE_KEY instead")
        .hasMessageNotContaining(secret);
  }

  @Test
  void aMissingFileOfKeysMattersOnlyOnceAKeyIsNeeded() {
    assertThat(Decryption.fromEnvironment(Map.of(AgeKeys.KEY, ""), folder)).isEmpty();
    Decryption decryption =
        Decryption.fromEnvironment(Map.of(AgeKeys.KEY_FILE, "gone.txt"), folder).orElseThrow();
    assertThat(decryption.read("a.yaml", Blob.of("a: 1")).text()).isEqualTo("a: 1");
    String encrypted = new RealSops(folder).encrypt("a", new byte[1], "--age", first.recipient());
    assertThatThrownBy(() -> decryption.read("a", Blob.of(encrypted)))
        .hasMessage("cannot decrypt a: gone.txt (SOPS_AGE_KEY_FILE) does not exist");
  }
}
