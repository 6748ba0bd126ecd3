package dev.kiln.tools.mod;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModTextTest {
  private static final Map<String, String> VERSION = Map.of("version", "2");
  private static final Map<String, String> PATH = Map.of("path", "../b");

  @Test
  void aNewDependencyFollowsTheLastOne() {
    String before = "[dependencies] # Few.\n  a = '1' # Old.\n";
    String after = "\n# How it runs.\n[profile]\nentries = [\n  \"b = 1\", # ]\n]\n";
    assertThat(ModText.with(before + after, "b", VERSION))
        .isEqualTo(before + "  b = \"2\"\n" + after);
  }

  @Test
  void textInAStringOrACommentIsNoTable() {
    String text =
        "[package]\ndescription = \"\"\"\n[dependencies]\nb = '1'\n\"\"\"\n# [dependencies]";
    assertThat(ModText.with(text, "b", VERSION))
        .isEqualTo(text + "\n\n[dependencies]\nb = \"2\"\n");
  }

  @Test
  void aChangedDependencyKeepsItsPlaceAndItsComments() {
    assertThat(ModText.with("[dependencies]\n\"b\"\t= '1' # Why.\nbb = '1'", "b", PATH))
        .isEqualTo("[dependencies]\n\"b\"\t= { path = \"../b\" } # Why.\nbb = '1'");
  }

  @Test
  void aDependencyWithALineForEachFieldStaysSo() {
    assertThat(
            ModText.with(
                "[dependencies.b]\ngit = 'x' # Ours.\ntag = 'v1'\n\n[profile]\n", "b", PATH))
        .isEqualTo("[dependencies.b]\n# Ours.\npath = \"../b\"\n\n[profile]\n");
    assertThat(ModText.with("[dependencies]\nb.version = '1'\n", "b", PATH))
        .isEqualTo("[dependencies]\nb.path = \"../b\"\n");
    assertThat(ModText.with("dependencies.a = '1'\n[package]\n", "b", VERSION))
        .isEqualTo("dependencies.a = '1'\ndependencies.b = \"2\"\n[package]\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void theFileKeepsItsMarkAndItsLineEnds(String end) {
    String text = "\uFEFF[dependencies]" + end + "a = '1'";
    assertThat(ModText.with(text, "b", VERSION)).isEqualTo(text + end + "b = \"2\"" + end);
  }

  @Test
  void namesAndValuesStayText() {
    assertThat(ModText.with("", "a.b", Map.of("path", "x\"\n[y]")))
        .isEqualTo("[dependencies]\n\"a.b\" = { path = \"x\\u0022\\u000A[y]\" }\n");
  }

  @Test
  void dependenciesInBracesAreRefused() {
    assertThatThrownBy(() -> ModText.with("dependencies = { a = '1' }", "b", VERSION))
        .hasMessageContaining("below [dependencies]");
  }

  @Test
  void anEntryOfALockGoesWithAllItsLines() {
    String other = "  [dependencies.bb]\n    sum = 'y'\n";
    assertThat(ModText.without("[dependencies]\n  [dependencies.b]\n    sum = 'x'\n" + other, "b"))
        .isEqualTo("[dependencies]\n" + other);
  }
}
