package dev.kiln.tools.format;

import java.util.List;
import java.util.function.Consumer;

/** The text that is being written. A line is indented when its first word comes. */
final class Output {
  private final StringBuilder text = new StringBuilder();
  private final String indent;
  private int depth;
  private boolean lineStart = true;

  Output(String indent) {
    this.indent = indent;
  }

  /** Returns an empty output that indents as this one does now. */
  Output fork() {
    Output fork = new Output(indent);
    fork.depth = depth;
    fork.lineStart = false;
    return fork;
  }

  void write(String words) {
    if (lineStart) {
      text.repeat(indent, depth);
      lineStart = false;
    }
    text.append(words);
  }

  /** Ends the line. At the start of one, that leaves it empty. */
  void newline() {
    text.append('\n');
    lineStart = true;
  }

  void line(String words) {
    write(words);
    newline();
  }

  /** Adds words to the line that was just ended. */
  void amend(String words) {
    text.insert(text.length() - 1, words);
  }

  int length() {
    return text.length();
  }

  void indented(Runnable block) {
    depth++;
    block.run();
    depth--;
  }

  <T> void separated(List<T> items, String separator, Consumer<T> print) {
    for (int i = 0; i < items.size(); i++) {
      write(i == 0 ? "" : separator);
      print.accept(items.get(i));
    }
  }

  String text() {
    return text.toString();
  }
}
