package dev.kiln.cli.why;

import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.command.Terminal.Color;
import dev.kiln.view.why.Answer;
import dev.kiln.view.why.LiveAnswer;
import java.io.PrintWriter;

/** Prints answers. */
final class AnswerText {
  /** A longer chain of inputs goes on at this depth, to stay on the screen. */
  private static final int DEEPEST = 12;

  private AnswerText() {}

  static void print(Answer answer, PrintWriter out) {
    String value = answer.value() == null ? "" : " = " + answer.value();
    out.println(Color.BOLD.paint(plain(answer.subject())) + plain(value));
    for (Answer.Line line : answer.lines()) {
      out.println(
          "  ".repeat(1 + Math.min(line.depth(), DEEPEST))
              + line.verb()
              + " "
              + Color.CYAN.paint(plain(line.place()))
              + (line.note().isEmpty() ? "" : " (" + plain(line.note()) + ")")
              + (line.text().isEmpty() ? "" : "  " + plain(line.text())));
    }
    answer.notes().forEach(note -> out.println("  " + plain(note)));
  }

  static void print(LiveAnswer answer, PrintWriter out) {
    print(answer.answer(), out);
    out.println();
    String release = answer.release() == null ? "" : " (release " + answer.release() + ")";
    out.println("Revision:  " + plain(answer.revision()) + release);
    if (answer.live() != null) {
      out.println("Live:      " + plain(answer.live()));
      out.println(
          "Owner:     "
              + (answer.owners().isEmpty() ? "none" : plain(String.join(", ", answer.owners()))));
    }
  }

  private static String plain(String text) {
    return Terminal.plain(text).replace('\n', ' ');
  }
}
