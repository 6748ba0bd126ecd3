package dev.kiln.view.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.operator.manifest.Redactor;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LiteralsTest {
  private static final Literals WITH_SECRETS = new Literals(true);
  private static final Literals WITHOUT = new Literals(false);

  /** Returns the last line of a program, with the error's place at {@code nope} in brackets. */
  private static String quote(Literals literals, String program, String message) {
    String last = program.lines().toList().getLast();
    int number = (int) program.lines().count();
    Excerpt excerpt =
        Excerpt.of(
            number,
            literals.line("main.k", program, number, message).orElseThrow(),
            last.codePointCount(0, last.indexOf("nope")) + 1,
            Redactor.NONE);
    return excerpt.before() + "[" + excerpt.marked() + "]" + excerpt.after();
  }

  @Test
  void aProgramThatBuildsASecretHasItsStringsAndCommentsMasked() {
    assertThat(quote(WITH_SECRETS, "a = 'se\\'sa😀me' + nope + \"b#c\" # was: hunter2", ""))
        .isEqualTo("a = '***' + [nope] + \"***\" #***");
    assertThat(quote(WITH_SECRETS, "a = \"u:pw@${nope}/db\"", ""))
        .isEqualTo("a = \"***${[nope]}***\"");
    assertThat(quote(WITH_SECRETS, "a = '''one\r\nit's two''' + nope", ""))
        .isEqualTo("***''' + [nope]");
    assertThat(quote(WITH_SECRETS, "a = \"nope, and not closed", "")).isEqualTo("a = \"[***]");
  }

  @Test
  void namesAndWhatTheMessageShowsAreKept() {
    assertThat(quote(WITH_SECRETS, "{kind = 'A', b = option('c') + nope + 'three'}", "got three"))
        .isEqualTo("{kind = 'A', b = option('c') + [nope] + 'three'}");
  }

  @Test
  void anyOtherProgramIsMaskedOnlyWhereALineSpeaksOfACredential() {
    assertThat(quote(WITHOUT, "image = 'web:' + nope", "")).isEqualTo("image = 'web:' + [nope]");
    assertThat(quote(WITHOUT, "dbPassword = 'abc' + nope", ""))
        .isEqualTo("dbPassword = '***' + [nope]");
    assertThat(quote(WITHOUT, "a = 'https://u:p@h' + nope", "")).isEqualTo("a = '***' + [nope]");
    assertThat(WITHOUT.line("kcl.yaml", "token: abc: d", 1, "")).isEmpty();
    assertThat(WITHOUT.line("kcl.yaml", "tag: abc: d", 1, "")).contains("tag: abc: d");
  }

  @Test
  void aSecretInAnyFileOfAProgramCounts() {
    Blob plain = Blob.of("a = 1");
    Blob secret = Blob.of("db = v1.Secret {}");
    assertThat(Literals.of(Snapshot.of(Map.of("db/a.k", secret, "main.k", plain))))
        .isEqualTo(WITH_SECRETS);
    assertThat(Literals.of(Snapshot.of(Map.of("README.md", secret, "main.k", plain))))
        .isEqualTo(WITHOUT);
  }
}
