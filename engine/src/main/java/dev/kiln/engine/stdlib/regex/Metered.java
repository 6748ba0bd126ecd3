package dev.kiln.engine.stdlib.regex;

import java.util.function.IntConsumer;

/** A text that charges for each look at it: with the character, or with 0 for its length. */
record Metered(String text, IntConsumer charge) implements CharSequence {
  @Override
  public int length() {
    charge.accept(0);
    return text.length();
  }

  @Override
  public char charAt(int index) {
    char c = text.charAt(index);
    charge.accept(c);
    return c;
  }

  @Override
  public CharSequence subSequence(int start, int end) {
    return text.substring(start, end);
  }

  @Override
  public String toString() {
    return text;
  }
}
