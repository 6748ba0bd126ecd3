package dev.kiln.operator.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactorTest {
  private final Redactor redactor =
      Redactor.NONE.with(
          List.of(
              "p@ss \"word\"",
              "pin",
              "",
              "first line\nsecond line\n",
              "0123456789abcdefghijklmnop"));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          got p@ss "word".                        | got ***.
          got P@SS "WORD".                        | got ***.
          got p@ss \\"word\\".                    | got ***.
          got cEBzcyAid29yZCI=                    | got ***=
          ?a=p%40ss+%22word%22                    | ?a=***
          the pin is spinning                     | the *** is spinning
          near second line                        | near ***
          cut 0123456789abcdefgh...               | cut ***...
          a: Invalid value: "made \\" up": why    | a: Invalid value: ***: why
          .a: expected boolean, got &{made up}    | .a: expected boolean, got ***
          .ports[port="cut",protocol="TCP"].port  | .ports[port=***,protocol=***].port
          duplicate entries for key [port=4711]   | duplicate entries for key [port=***]
          .finalizers[="cut"]                     | .finalizers[=***]
          .containers[name="app"].image           | .containers[name="app"].image
          """)
  void aValueGoesInEverySpelling(String text, String expected) {
    assertThat(redactor.redact(text)).isEqualTo(expected);
  }

  @Test
  void cuttingALongTextLeavesNoPartOfAValue() {
    for (int before = 16_360; before < 16_410; before++) {
      assertThat(redactor.redact(" ".repeat(before) + "0123456789abcdefghijklmnop").strip())
          .isEqualTo("***");
    }
    assertThat(redactor.redact("a: Invalid value: \"" + "made up ".repeat(5_000) + "\": why"))
        .isEqualTo("a: Invalid value: ***");
  }

  @Test
  void withNoSecretsTheServersQuotesStay() {
    assertThat(Redactor.NONE.redact("Invalid value: \"x\"")).isEqualTo("Invalid value: \"x\"");
  }
}
