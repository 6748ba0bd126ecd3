package dev.kiln.cli.tools;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FmtTest extends InFolder {
  private static final String UNTIDY = "a=1";
  private static final String TIDY = "a = 1\n";
  private static final List<String> FILES =
      List.of("a.k", "b/c.k", "b/d/e.k", "b/vendor/f.k", "vendor/g.k", "h.yaml");

  @ParameterizedTest
  @CsvSource({
    "fmt, a.k",
    "fmt b, b/c.k",
    "fmt ./..., a.k b/c.k b/d/e.k",
    "fmt ..., a.k b/c.k b/d/e.k",
    "fmt -- b/... a.k ./a.k, b/c.k b/d/e.k a.k"
  })
  void theArgumentsChooseTheFiles(String line, String changed) throws IOException {
    for (String file : FILES) {
      write(file, UNTIDY);
    }

    assertThat(kiln(line)).isEqualTo(new Outcome(0, changed.replace(' ', '\n') + "\n", ""));
    for (String file : FILES) {
      assertThat(folder.resolve(file)).content().isEqualTo(changed.contains(file) ? TIDY : UNTIDY);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fmt --check", "fmt . --dry-run", "fmt --check -- ."})
  void aCheckWritesNothingAndFailsIfAFileWouldChange(String line) throws IOException {
    write("a.k", TIDY);
    assertThat(kiln(line)).isEqualTo(new Outcome(0, "", ""));

    write("b.k", UNTIDY);
    assertThat(kiln(line)).isEqualTo(new Outcome(1, "b.k\n", ""));
    assertThat(folder.resolve("b.k")).content().isEqualTo(UNTIDY);
  }

  @Test
  void aFileThatCannotBeFormattedIsReportedAndTheOthersAreStillDone() throws IOException {
    write("a.k", "a=1\nb = = 2");
    Files.writeString(folder.resolve("b.k"), UNTIDY, UTF_16);
    write("c.k", UNTIDY);
    write("kcl.mod", UNTIDY);

    Outcome outcome = kiln("fmt a.k b.k none.k kcl.mod c.k");

    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.out()).isEqualTo("c.k\n");
    assertThat(outcome.err())
        .contains("a.k:2:5", "not UTF-8", "none.k: no such file", "kcl.mod is not a .k file");
    assertThat(folder.resolve("a.k")).content().isEqualTo("a=1\nb = = 2");
    assertThat(folder.resolve("b.k")).content(UTF_16).isEqualTo(UNTIDY);
    assertThat(folder.resolve("kcl.mod")).content().isEqualTo(UNTIDY);
  }

  @Test
  void modesAndLinksAreKept() throws IOException {
    write("real/a.k", UNTIDY);
    write("b.k", UNTIDY);
    var mode = PosixFilePermissions.fromString("rwxr-x---");
    Path real = Files.setPosixFilePermissions(folder.resolve("real/a.k"), mode);
    Path symbolic = Files.createSymbolicLink(folder.resolve("a.k"), Path.of("real/a.k"));
    Path hard = Files.createLink(folder.resolve("b.txt"), folder.resolve("b.k"));
    Files.createSymbolicLink(folder.resolve("real/loop"), folder);

    assertThat(kiln("fmt ./...")).isEqualTo(new Outcome(0, "a.k\nb.k\n", ""));
    assertThat(symbolic).isSymbolicLink();
    assertThat(real).content().isEqualTo(TIDY);
    assertThat(Files.getPosixFilePermissions(real)).isEqualTo(mode);
    assertThat(hard).content().isEqualTo(TIDY);
  }

  @Test
  void aTidyFileIsNotTouched() throws IOException {
    write("a.k", TIDY);
    Path file = Files.setLastModifiedTime(folder.resolve("a.k"), FileTime.fromMillis(0));

    assertThat(kiln("fmt")).isEqualTo(new Outcome(0, "", ""));
    assertThat(Files.getLastModifiedTime(file).toMillis()).isZero();
  }

  @Test
  void standardInputGoesToStandardOutputWithTheFoldersIndentation() throws IOException {
    write(".editorconfig", "[*.k]\nindent_size = 2\n");

    assertThat(piped("if a: b=1", "fmt -")).isEqualTo(new Outcome(0, "if a:\n  b = 1\n", ""));
    assertThat(piped(UNTIDY, "fmt --check -")).isEqualTo(new Outcome(1, "<stdin>\n", ""));
    assertThat(piped("a = (", "fmt -")).extracting("code", "out").containsExactly(1, "");
    assertThat(piped(UNTIDY, "fmt - a.k").code()).isEqualTo(2);
  }

  private Outcome piped(String input, String line) {
    InputStream before = System.in;
    System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
    try {
      return kiln(line);
    } finally {
      System.setIn(before);
    }
  }
}
