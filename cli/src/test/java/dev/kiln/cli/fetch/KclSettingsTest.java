package dev.kiln.cli.fetch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.sources.mod.DefaultRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KclSettingsTest {
  @TempDir Path packages;

  @Test
  void theFileChoosesWhatTheVariablesLeaveOpen() throws IOException {
    write(
        "\uFEFF{\"DefaultOciRegistry\": \"r.example\",\r\n\"DefaultOciRepo\": \"a\", \"DefaultOciPlainHttp\": true, \"Other\": null}");
    assertThat(KclSettings.registry(packages, Map.of("KPM_REG", "", "KPM_REPO", "b")))
        .isEqualTo(new DefaultRegistry("r.example", "b", true));
  }

  @Test
  void aBrokenFileDoesNotMeanThePublicRegistry() throws IOException {
    write("{\"DefaultOciRegistry\": r.example}");
    assertThatThrownBy(() -> KclSettings.registry(packages, Map.of()))
        .hasMessageContaining("kpm.json cannot be read as JSON");
  }

  private void write(String text) throws IOException {
    Files.writeString(
        Files.createDirectories(packages.resolve(".kpm/config")).resolve("kpm.json"), text);
  }
}
