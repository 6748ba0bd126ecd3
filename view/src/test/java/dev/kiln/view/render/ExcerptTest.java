package dev.kiln.view.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.manifest.Redactor;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExcerptTest {
  @Test
  void theWordAtTheColumnIsMarkedAndColumnsCountCharacters() {
    assertThat(Excerpt.of(3, "a = '😀' + nope + 1", 11, Redactor.NONE))
        .isEqualTo(new Excerpt(3, "a = '😀' + ", "nope", " + 1"));
    assertThat(Excerpt.of(1, "a =", 9, Redactor.NONE)).isEqualTo(new Excerpt(1, "a =", "", ""));
  }

  @Test
  void aSecretIsMaskedWhereverThePlaceIs() {
    String line = "a = 'open-sesame' + nope";
    Redactor secret = Redactor.NONE.with(List.of("open-sesame"));
    assertThat(Excerpt.of(1, line, 21, secret))
        .isEqualTo(new Excerpt(1, "a = '***' + ", "nope", ""));
    for (int column = 1; column <= line.length(); column++) {
      Excerpt excerpt = Excerpt.of(1, line, column, secret);
      assertThat(excerpt.before() + excerpt.marked() + excerpt.after())
          .isEqualTo("a = '***' + nope");
    }
  }
}
