package dev.kiln.engine.diagnostic;

/**
 * A stretch of one line of a file.
 *
 * @param file the tree's label for the file; a file of another, mounted tree is {@code @name/path}
 * @param line the line, from 1
 * @param column the first character, from 1
 * @param length how many characters the stretch has, at least 1
 * @param text the whole line, or nothing if it cannot be shown
 */
public record Place(String file, int line, int column, int length, String text) {
  /** Returns {@code file:line:column}. */
  @Override
  public String toString() {
    return file + ":" + line + ":" + column;
  }
}
