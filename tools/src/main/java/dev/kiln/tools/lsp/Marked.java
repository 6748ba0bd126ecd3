package dev.kiln.tools.lsp;

import dev.kiln.engine.Limits;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.Stmt;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A file's text with a name that no program has in place of the word at the cursor. That makes
 * unfinished code into code that the resolver and the checker can tell about.
 *
 * @param start where the word starts, in either text
 * @param end where it ends in the editor's text
 * @param growth by how much this text is longer
 */
record Marked(String text, int start, int end, int growth) {
  static final String MARKER = "kiln_completes_here_";

  /** What may have to follow the marker for its line to parse, such as a key's value or a quote. */
  private static final List<String> ENDINGS =
      List.of("", " = None", "\"", "'", "}\"", " else None", " {}");

  /** Returns nothing if the word is in a comment, or in code that cannot be read even so. */
  static Optional<Marked> of(String original, int start, int end) {
    for (String ending : ENDINGS) {
      String text = original.substring(0, start) + MARKER + ending + original.substring(end);
      ParsedFile file =
          Parser.parseLeniently(
              new SourceFile("", text), Limits.DEFAULT.nesting(), Budget.unlimited());
      List<Stmt> around = statementAt(file, start).stream().toList();
      if (Sites.of(around).stream().anyMatch(site -> site.name().name().contains(MARKER))) {
        return Optional.of(new Marked(text, start, end, text.length() - original.length()));
      } else if (file.errors().isEmpty() && ending.isEmpty()) {
        break;
      }
    }
    return Optional.empty();
  }

  /** Returns the top-level statement that has an offset. */
  static Optional<Stmt> statementAt(ParsedFile file, int offset) {
    return file.statements().stream()
        .filter(statement -> statement.span().start() <= offset)
        .max(Comparator.comparingInt(statement -> statement.span().start()));
  }
}
