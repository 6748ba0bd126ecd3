package dev.kiln.tools.lsp;

import dev.kiln.engine.Limits;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.tools.format.EditorConfig;
import dev.kiln.tools.format.Formatter;
import java.util.List;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.TextEdit;

/** The edit that makes a file what {@code kiln fmt} would. */
final class Formatting {
  private Formatting() {}

  /**
   * A text that does not parse is left alone. Its diagnostics say why, so saving it shows no
   * failure.
   */
  static List<TextEdit> edits(Workspace workspace, String path) {
    String text = workspace.text(path);
    var source = new SourceFile(workspace.disk.label(path), text);
    if (!Parser.parse(source, Limits.DEFAULT.nesting(), Budget.unlimited()).errors().isEmpty()) {
      return List.of();
    }
    String formatted =
        Formatter.format(source, new EditorConfig(_ -> {}).indent(workspace.disk.onDisk(path)));
    if (formatted.equals(source.text())) {
      return List.of();
    }
    // The editor keeps a file's line ends and its byte order mark, as settings of its own.
    Range whole =
        new Lines(source.text(), workspace.buffers.shift(path)).range(0, source.text().length());
    return List.of(
        new TextEdit(whole, text.contains("\r\n") ? formatted.replace("\n", "\r\n") : formatted));
  }
}
