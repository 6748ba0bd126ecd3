package dev.kiln.tools.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.source.KclError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatterTest {
  /** Each has a {@code .formatted} beside it, which the reference gives too. */
  static List<Path> layouts() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test/layouts"))) {
      return files.filter(file -> file.toString().endsWith(".k")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void theLayoutIsTheReferences(Path file) throws IOException {
    assertThat(Formatter.format(Files.readString(file)))
        .isEqualTo(Files.readString(Path.of(file.toString().replaceFirst("k$", "formatted"))));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a = [1.0, 1e3, -0.0, 2.]\n",
        "if a: # why\n    b = 1\nelif c: # and why\n    b = 2\n",
        "a: 'x\\\\n' | \"x\\ny\" = 1\n",
        "schema A:\n    [k: ...str]: int\n",
        "schema AProtocol:\n    a: int\n\n    check:\n        a > 1\n",
        "schema A:\n    type T = int\n    a: T\n",
        "a = {\n    if b:\n        c = 1 # one\n    d = 1 # two\n}\n",
        "a = [x for x in y if b or c if d]\n",
        "a = A {k: v for k, v in y}\n",
        "f = lambda {\n    a: int, # one\n    b: int,\n} -> int {\n    a\n}\n"
      })
  void whatTheReferenceWouldSpoilStaysAsItIs(String text) {
    assertThat(Formatter.format(text)).isEqualTo(text);
  }

  @Test
  void aCommentAfterTheHeadOfALambdaGoesIntoItsBody() {
    assertThat(Formatter.format("f = lambda a { # why\n  a\n}"))
        .isEqualTo("f = lambda a {\n    # why\n    a\n}\n");
  }

  @Test
  void aConditionalItemBreaksItsList() {
    assertThat(Formatter.format("a = [1, if b: 2]"))
        .isEqualTo("a = [\n    1\n    if b:\n        2\n]\n");
  }

  @Test
  void theResultIsThatOfTheLastPass() {
    assertThat(Formatter.format("a = [lambda { 1 }, 2]"))
        .isEqualTo("a = [\n    lambda {\n        1\n    }\n    2\n]\n");
  }

  @Test
  void aByteOrderMarkCarriageReturnsAndTabsGo() {
    assertThat(Formatter.format("\uFEFFif a:\r\n\tb = '''x\r\ny''' # c"))
        .isEqualTo("if a:\n    b = '''x\ny''' # c\n");
  }

  @Test
  void aFileWithNothingInItStaysEmpty() {
    assertThat(Formatter.format("\n \n")).isEmpty();
  }

  @Test
  void aMistakeThatIsNotOfFormIsNoObstacle() {
    assertThat(Formatter.format("a=[1 for i,j,k in b]")).isEqualTo("a = [1 for i, j, k in b]\n");
    assertThat(Formatter.format("a=[1 for i.j in b]")).isEqualTo("a = [1 for i.j in b]\n");
  }

  @Test
  void theLongestChainThatParsesIsFormatted() {
    assertThat(Formatter.format("a = 1" + "+1".repeat(9_999)))
        .isEqualTo("a = 1" + " + 1".repeat(9_999) + "\n");
  }

  @Test
  void aTextThatDoesNotParseIsRefusedAtItsFirstError() {
    assertThatThrownBy(() -> Formatter.format("a = 1\nb = (\n"))
        .isInstanceOfSatisfying(
            KclError.class,
            error -> assertThat(error.diagnostic().place()).hasToString("<text>:2:6"));
  }

  @Test
  void aSchemaThatItsNameMakesAProtocolIsWrittenAsOne() {
    assertThat(Formatter.format("schema AProtocol(B):\n    a: int = 1\n"))
        .isEqualTo("protocol AProtocol(B):\n    a: int = 1\n");
  }
}
