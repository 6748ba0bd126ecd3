package dev.kiln.tools.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EditorConfigTest {
  private final List<String> warnings = new ArrayList<>();
  private final EditorConfig config = new EditorConfig(warnings::add);

  @TempDir Path folder;

  private String indent(String settings) throws IOException {
    Files.writeString(folder.resolve(".editorconfig"), settings);
    return config.indent(folder.resolve("below/a.k"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [*];indent_size = 2                          | 2
          [*.{k,py}];INDENT_SIZE=3;charset=utf-8       | 3
          [*];indent_size=2;[*.k];indent_size=8        | 8
          [*];tab_width=2                              | 2
          [*];indent_size=tab;tab_width=3              | 3
          [*];indent_size=2;max_line_length=off        | 2
          [*.py];indent_size=2                         | 4
          [*];indent_size=tab                          | 4
          [*];indent_size=0                            | 4
          [*];indent_size=x                            | 4
          [*];indent_size=2;[*.k];indent_size=unset    | 4
          """)
  void theSettingsGiveTheNumberOfSpaces(String settings, int spaces) throws IOException {
    assertThat(indent("root = true\n" + settings.replace(';', '\n'))).isEqualTo(" ".repeat(spaces));
    assertThat(warnings).isEmpty();
  }

  @Test
  void tabsCanBeAskedForInAFileThatWindowsSaved() throws IOException {
    assertThat(indent("\uFEFFroot = true\r\n[*]\r\nindent_style = Tab\r\nindent_size = 8"))
        .isEqualTo("\t");
  }

  @Test
  void aBrokenFileIsIgnoredWithOneWarning() throws IOException {
    assertThat(indent("[*]\nindent_size = 2\nnonsense\n")).isEqualTo("    ");
    assertThat(config.indent(folder.resolve("b.k"))).isEqualTo("    ");
    assertThat(warnings).singleElement().asString().contains(folder + "/.editorconfig");
  }
}
