package dev.kiln.cli.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A report as a comment on a pull request. A user's text stands only in fenced blocks, where no
 * link, mention or HTML has effect, and never starts a line, where GitLab takes commands.
 */
public final class Markdown {
  /** GitHub takes 65,536 characters, which leaves a workflow room for words of its own. */
  static final int MAX_BYTES = 60_000;

  private static final int FOR_THE_LAST_LINE = 200;
  private static final int MAX_WIDTH = 400;
  private static final Pattern BACKTICKS = Pattern.compile("`+");

  /** How much of each block is shown. The first that lets all blocks fit is taken. */
  private record Detail(int names, int diffLines) {}

  private static final List<Detail> DETAILS =
      List.of(new Detail(50, 200), new Detail(20, 40), new Detail(10, 12), new Detail(10, 0));

  private Markdown() {}

  public static String of(Report report) {
    String summary = summary(report);
    int room = MAX_BYTES - FOR_THE_LAST_LINE - bytes(summary);
    List<String> blocks = List.of();
    for (Detail detail : DETAILS) {
      blocks = report.blocks().stream().map(block -> block(block, detail)).toList();
      if (blocks.stream().mapToLong(Markdown::bytes).sum() <= room) {
        break;
      }
    }
    var text = new StringBuilder(summary);
    int shown = 0;
    for (; shown < blocks.size() && bytes(blocks.get(shown)) <= room; shown++) {
      room -= bytes(blocks.get(shown));
      text.append(blocks.get(shown));
    }
    if (shown < blocks.size()) {
      text.append("\nLeft out for lack of room: ")
          .append(Report.count(blocks.size() - shown, "more change"))
          .append(". `kiln plan -o text` shows all.\n");
    }
    return text.toString();
  }

  private static String summary(Report report) {
    Map<String, Long> counts = report.counts();
    String heading = "### Kiln plan: " + report.headline() + "\n";
    return counts.isEmpty()
        ? heading
        : heading
            + "\n"
            + row(
                counts.keySet().stream()
                    .map(name -> name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1)))
            + row(counts.keySet().stream().map(_ -> "---:"))
            + row(counts.values().stream().map(String::valueOf));
  }

  private static String row(Stream<String> cells) {
    return cells.collect(Collectors.joining(" | ", "| ", " |\n"));
  }

  private static String block(Report.Block block, Detail detail) {
    List<String> lines = new ArrayList<>();
    first(block.lines(), detail.names()).forEach(line -> lines.add("# " + line));
    if (block.lines().size() > detail.names()) {
      lines.add("# ... and " + (block.lines().size() - detail.names()) + " more");
    }
    lines.addAll(first(block.diff(), detail.diffLines()));
    if (block.diff().size() > detail.diffLines()) {
      lines.add(
          "# ... "
              + Report.count(block.diff().size() - detail.diffLines(), "line")
              + " of the diff left out");
    }
    // A reader that takes any fence for the end must not find one after the space of a context
    // line.
    lines.replaceAll(line -> line.matches("\\s*(```|~~~).*") ? "#" + line.substring(1) : line);
    String body = String.join("\n", lines);
    int longest =
        BACKTICKS.matcher(body).results().mapToInt(run -> run.group().length()).max().orElse(0);
    String fence = "`".repeat(Math.max(3, longest + 1));
    return "\n**" + block.title() + "**\n\n" + fence + "diff\n" + body + "\n" + fence + "\n";
  }

  private static List<String> first(List<String> lines, int most) {
    return lines.stream()
        .limit(most)
        .map(line ->
            line.codePointCount(0, line.length()) <= MAX_WIDTH
                ? line
                : line.substring(0, line.offsetByCodePoints(0, MAX_WIDTH)) + "...")
        .toList();
  }

  private static int bytes(String text) {
    return text.getBytes(UTF_8).length;
  }
}
