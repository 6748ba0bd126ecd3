package dev.kiln.tools.format;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SameProgramTest {
  private static ParsedFile parse(String text) {
    return Parser.parse(new SourceFile("a.k", text.replace(';', '\n')), 100, Budget.unlimited());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      textBlock =
          """
          a = 1.0                    ~ a = 1                     ~ the program
          a = {b = 1}                ~ a = {b: 1}                ~ the program
          a = None                   ~ a = Undefined             ~ the program
          a = 1;b = 2                ~ a = 1                     ~ the program
          a = 1                      ~ a = 1;b = 2               ~ the program
          if a:;  b = 1;  c = 1      ~ if a:;  b = 1;c = 1       ~ the program
          '''a'''                    ~ '''b'''                   ~ the program
          schema A:;  'a';  b: int   ~ schema A:;  b: int        ~ the program
          f = lambda { 1 }           ~ f = lambda -> int { 1 }   ~ the program
          a = 1 # one                ~ a = 1                     ~ a comment
          a = 1 # one;# two          ~ a = 1 # one # two         ~ a comment
          """)
  void anyChangeButOfLayoutIsRefused(String before, String after, String what) {
    assertThatThrownBy(() -> SameProgram.require(parse(before), parse(after)))
        .hasMessageContaining(what + " would change");
  }

  @Test
  void aChangeOfLayoutPasses() {
    assertThatCode(() -> SameProgram.require(parse("a=[0x10,2] # b"), parse("a = [;16;2;];# b")))
        .doesNotThrowAnyException();
  }
}
