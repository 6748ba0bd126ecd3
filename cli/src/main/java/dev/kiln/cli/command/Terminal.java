package dev.kiln.cli.command;

import java.io.Console;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Text for a person: colour where it is wanted, and columns. */
public final class Terminal {
  /** The colours in use, with their ANSI codes. */
  public enum Color {
    BOLD(1),
    RED(31),
    GREEN(32),
    CYAN(36);

    private final int code;

    Color(int code) {
      this.code = code;
    }

    /** Colours text on a terminal, unless {@code NO_COLOR} is set. */
    public String paint(String text) {
      return COLORED ? "\u001b[" + code + "m" + text + "\u001b[0m" : text;
    }
  }

  private static final boolean COLORED =
      isInteractive()
          && System.getenv().getOrDefault("NO_COLOR", "").isEmpty()
          && !"dumb".equals(System.getenv("TERM"));

  private Terminal() {}

  @SuppressWarnings("SystemConsoleNull") // JDK 25 gives null again when there is no terminal.
  private static boolean isInteractive() {
    Console console = System.console();
    return console != null && console.isTerminal();
  }

  /**
   * Tells whether standard input is a terminal. Java's console is gone once the output is piped.
   */
  public static boolean hasKeyboard() {
    try {
      return isInteractive()
          || new ProcessBuilder("/bin/sh", "-c", "test -t 0")
                  .redirectInput(ProcessBuilder.Redirect.INHERIT)
                  .start()
                  .onExit()
                  .join()
                  .exitValue()
              == 0;
    } catch (IOException _) {
      return false;
    }
  }

  /** Returns text from the cluster without the characters that would command a terminal. */
  public static String plain(String text) {
    return text.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "?");
  }

  /** Returns rows as lines of aligned columns. */
  public static List<String> table(List<List<String>> rows) {
    int[] widths = new int[rows.getFirst().size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      var line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        line.append(row.get(i)).append(" ".repeat(widths[i] - row.get(i).length() + 3));
      }
      lines.add(plain(line.toString()).replace('\n', ' ').stripTrailing());
    }
    return lines;
  }
}
