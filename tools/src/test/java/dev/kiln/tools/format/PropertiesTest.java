package dev.kiln.tools.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.tree.Snapshot;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Judges the formatter by the engine and by the text, and not by its own guard. */
class PropertiesTest {
  private static final int SEEDS = 300;
  private static final Pattern COMMENT = Pattern.compile("#c\\d+;.*");

  private final Engine engine = new Engine();

  @Test
  void formattingTwiceChangesNothing() {
    for (int seed = 0; seed < SEEDS; seed++) {
      String once = Formatter.format(new UntidyPrograms(seed).program());

      assertThat(Formatter.format(once)).as("seed %d", seed).isEqualTo(once);
    }
  }

  @Test
  void theResultRendersTheSameValues() {
    for (int seed = 0; seed < SEEDS; seed++) {
      String program = new UntidyPrograms(seed).program();

      assertThat(render(Formatter.format(program))).as("seed %d", seed).isEqualTo(render(program));
    }
  }

  @Test
  void everyCommentIsKeptWholeAndInOrder() {
    for (int seed = 0; seed < SEEDS; seed++) {
      UntidyPrograms writer = new UntidyPrograms(seed);
      String formatted = Formatter.format(writer.program());

      assertThat(COMMENT.matcher(formatted).results().map(MatchResult::group))
          .as("seed %d", seed)
          .isEqualTo(writer.comments());
    }
  }

  private String render(String program) {
    var result = engine.run(Request.builder(Snapshot.ofText(Map.of("main.k", program))).build());
    if (result instanceof Result.Success<dev.kiln.engine.Output> success) {
      return success.output().yaml();
    }
    throw new AssertionError(program + "\n" + result.diagnostics().getFirst().render());
  }
}
