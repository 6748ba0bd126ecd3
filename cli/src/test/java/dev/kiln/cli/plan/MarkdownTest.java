package dev.kiln.cli.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MarkdownTest {
  private static Plan.Change update(String name, String field, List<String> diff) {
    return new Plan.Change(
        Action.UPDATE,
        ObjectId.core("ConfigMap", "ns", name),
        "",
        List.of(field),
        () -> diff,
        List::of);
  }

  private static String markdown(String name, String error, List<Plan.Change> changes) {
    var source =
        new Plan.Entry("ns", name, error, changes, List.of(name), List.of(name), List.of(name));
    return Markdown.of(Report.of(new Plan(1, List.of(source), List.of())));
  }

  /** Returns the lines that CommonMark would not read as code. */
  private static List<String> outsideFences(String markdown) {
    List<String> outside = new ArrayList<>();
    String fence = "";
    for (String line : markdown.split("\\R", -1)) {
      if (fence.isEmpty() && line.startsWith("```")) {
        fence = line.replace("diff", "");
      } else if (fence.isEmpty()) {
        outside.add(line);
      } else if (line.matches(" {0,3}" + fence + "+\\s*")) {
        fence = "";
      }
    }
    assertThat(fence).isEmpty();
    return outside;
  }

  @Test
  void aUsersTextStaysInsideTheFences() {
    String text = "EVIL\n```\n````\r/merge\u2028</details><img src=EVIL> @EVIL";
    String markdown =
        markdown(text, text, List.of(update(text, "/a", List.of(" ```", " `````", "+" + text))));
    assertThat(markdown).contains("EVIL");
    assertThat(outsideFences(markdown)).noneMatch(line -> line.contains("EVIL"));
    assertThat(markdown.split("\\R", -1)).noneMatch(line -> line.matches("\\s*/.*|\\s+```.*"));
  }

  @Test
  void aLargePlanFitsACommentAndKeepsItsCounts() {
    List<Plan.Change> changes =
        IntStream.range(0, 2_000)
            .mapToObj(i -> update("m" + i, "/f" + i, List.of("+" + "é`".repeat(5_000))))
            .toList();
    String markdown = markdown("app", "x".repeat(100_000), changes);
    assertThat(markdown.getBytes(UTF_8).length).isLessThanOrEqualTo(Markdown.MAX_BYTES);
    assertThat(outsideFences(markdown))
        .contains("| 0 | 2000 | 0 | 0 | 0 | 1 |")
        .anyMatch(line -> line.startsWith("Left out"));
  }

  @Test
  void equalLinesFoldOnlyIfTheyAreOfTheSameField() {
    List<String> diff = List.of("-  value: 1", "+  value: 2");
    assertThat(
            markdown(
                "app",
                "",
                List.of(update("a", "/x", diff), update("b", "/x", diff), update("c", "/y", diff))))
        .containsOnlyOnce("**Update ConfigMap: 2 objects in 1 source**")
        .containsOnlyOnce("**Update ConfigMap**");
  }
}
