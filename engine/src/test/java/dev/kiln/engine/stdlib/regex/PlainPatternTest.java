package dev.kiln.engine.stdlib.regex;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class PlainPatternTest {
  private static final String[] PIECES =
      ("a a b b 1 - _ . \\. \\- \\d \\w \\s \\[ \\] \\{ \\^ [ ] [ab] [^a] [a-b-] [-a] [\\w-] [^-\\d]"
              + " [a-b.] [b-a] ( ( (?: (?i) (?m) ) ) )* )+ )? | ^ $ * + ? {2} {0,2} {1,} {2,1} {02}")
          .split(" ");
  private static final String[] CHARACTERS = "a,a,b,A,1,-,_,.,[,],^,\n,\013,é,😀".split(",");

  private final Random random = new Random(7);
  private final Budget budget = Budget.unlimited();

  private String join(String[] pieces, int most) {
    var text = new StringBuilder();
    random.ints(random.nextInt(most), 0, pieces.length).forEach(i -> text.append(pieces[i]));
    return text.toString();
  }

  @Test
  void theQuickAnswerIsThatOfTheFullSearch() {
    int compared = 0;
    for (int i = 0; i < 30_000; i++) {
      String source = join(PIECES, 8);
      if (!PlainPattern.isPlain(source)) {
        continue;
      }
      Regex regex;
      try {
        regex = Regex.of(source, budget);
      } catch (KclError _) {
        assertThat(Regex.compileLinear(new RegexSyntax(source).forRe2())).as(source).isNull();
        continue;
      }
      for (int n = 0; n < 10; n++, compared++) {
        String text = join(CHARACTERS, 6);
        assertThat(regex.isIn(text, budget))
            .as("%s in %s", source, text)
            .isEqualTo(regex.search(text, budget).next());
      }
    }
    assertThat(compared).isGreaterThan(50_000);
  }

  @Test
  void theNamesOfKubernetesGetTheQuickAnswer() {
    String subdomain = "^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$";
    Pattern pattern = Pattern.compile(new RegexSyntax(subdomain).forJdk());
    assertThat(PlainPattern.isPlain(subdomain)).isTrue();
    assertThat(PlainPattern.isIn(pattern, "web-1.example.com")).isTrue();
    assertThat(PlainPattern.isIn(pattern, "Web")).isFalse();
  }

  @Test
  void anOptionalBracketBeforeAnMIsNotTheMultilineFlag() {
    assertThat(Regex.of("^\\(?item\\)?$", budget).isIn("item", budget)).isTrue();
    assertThat(Regex.of("^\\(?item\\)?$", budget).isIn("item\n", budget)).isFalse();
    assertThat(Regex.of("(?im)^(?=i)item$", budget).isIn("a\nItem\nb", budget)).isTrue();
    assertThat(Regex.of("(?m:^(?=i)item$)", budget).isIn("a\nitem\nb", budget)).isTrue();
  }

  @Test
  void aPatternThatBacktracksIsLeftToTheLinearEngine() {
    String source = "^(a|aa)+(a*)*b$";
    String text = "a".repeat(60);
    assertThat(PlainPattern.isPlain(source)).isTrue();
    assertThat(PlainPattern.isIn(Pattern.compile(new RegexSyntax(source).forJdk()), text)).isNull();
    assertThat(Regex.of(source, budget).isIn(text, budget)).isFalse();
  }
}
