package dev.kiln.tools.format;

import dev.kiln.engine.Limits;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.budget.DeepStack;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Parser;

/** Formats KCL as {@code kcl fmt} does, but never changes a program or drops a comment. */
public final class Formatter {
  /** One level of indentation, where no {@link EditorConfig} gives another. */
  public static final String INDENT = "    ";

  /** A layout depends on the lines of the text before it, and settles within a few passes. */
  private static final int MOST_PASSES = 12;

  private Formatter() {}

  /**
   * Formats a text that has no file.
   *
   * @throws KclError if the text does not parse
   */
  public static String format(String text) {
    return format(new SourceFile("<text>", text), INDENT);
  }

  /**
   * Returns the text of a file in its last form, which formatting no longer changes.
   *
   * @throws KclError if the file does not parse, or if the result would not be the same program
   *     with the same comments
   */
  public static String format(SourceFile file, String indent) {
    return DeepStack.call(Limits.DEFAULT.depth(), () -> settle(file, indent));
  }

  private static String settle(SourceFile file, String indent) {
    ParsedFile original = parse(file);
    if (!original.errors().isEmpty()) {
      throw original.errors().getFirst();
    }
    ParsedFile last = original;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      String text = Printer.print(last, indent);
      if (text.equals(last.source().text())) {
        if (pass > 0) {
          SameProgram.require(original, last);
        }
        return text;
      }
      last = parse(new SourceFile(file.label(), text));
      if (!last.errors().isEmpty()) {
        throw SameProgram.refusal("the result would not parse", file.at(1, 1));
      }
    }
    throw SameProgram.refusal("its layout does not settle", file.at(1, 1));
  }

  private static ParsedFile parse(SourceFile file) {
    return Parser.parseForm(file, Limits.DEFAULT.nesting(), Budget.unlimited());
  }
}
