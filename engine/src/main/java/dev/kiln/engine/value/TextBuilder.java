package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;

/** Builds one string, charging for it as it grows. */
public final class TextBuilder {
  /** Two bytes in the buffer, and two in the string that is copied from it. */
  private static final int CHAR_BYTES = 4;

  private final Budget budget;
  private final StringBuilder text = new StringBuilder(48);

  public TextBuilder(Budget budget) {
    budget.allocate(48);
    this.budget = budget;
  }

  /** Charges for a string that was made from charged ones, and is not much longer than they. */
  public static String charged(Budget budget, String made) {
    budget.allocate(made.length() + 12L, 2);
    return made;
  }

  public Budget budget() {
    return budget;
  }

  public TextBuilder append(String more) {
    budget.allocate((long) more.length() * CHAR_BYTES);
    text.append(more);
    return this;
  }

  public TextBuilder append(String more, int from, int to) {
    if (from < to) {
      budget.allocate((long) (to - from) * CHAR_BYTES);
      text.append(more, from, to);
    }
    return this;
  }

  public TextBuilder append(char more) {
    budget.allocate(CHAR_BYTES);
    text.append(more);
    return this;
  }

  public TextBuilder append(long number) {
    int before = text.length();
    text.append(number);
    budget.allocate((long) (text.length() - before) * CHAR_BYTES);
    return this;
  }

  public TextBuilder repeat(String more, long times) {
    if (times > 0 && !more.isEmpty()) {
      budget.allocate(Math.min(times, Integer.MAX_VALUE) * more.length(), CHAR_BYTES);
      text.repeat(more, (int) times);
    }
    return this;
  }

  public int length() {
    return text.length();
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
