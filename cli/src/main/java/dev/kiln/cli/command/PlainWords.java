package dev.kiln.cli.command;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The words that a {@link PlainCommand} reads, and whether all so far were plain enough for it. */
public final class PlainWords {
  private final Deque<String> words;
  private final Set<String> given = new HashSet<>();
  private boolean understood = true;

  public PlainWords(List<String> words) {
    this.words = new ArrayDeque<>(words);
  }

  public boolean hasNext() {
    return understood && !words.isEmpty();
  }

  public String next() {
    return words.remove();
  }

  /** Tells whether every word was taken, and none needs picocli. */
  public boolean areUnderstood() {
    return understood && words.isEmpty();
  }

  /** Leaves the line to picocli unless a condition holds. */
  public void require(boolean condition) {
    understood &= condition;
  }

  /** Returns a word that is no flag. */
  public String operand(String word) {
    require(!word.isEmpty() && !word.startsWith("-"));
    return word;
  }

  /** Takes the value of a flag. */
  public String value() {
    String value = words.isEmpty() ? "" : next();
    return value.equals("-") ? value : operand(value);
  }

  /** Takes the value of a flag whose values picocli would split at commas. */
  public String unsplitValue() {
    String value = value();
    require(!value.contains(",") && !value.contains("\""));
    return value;
  }

  /** Takes the value of a flag that may be given only once. */
  public String onlyValue(String flag) {
    once(flag);
    return value();
  }

  /** Notes a flag that may be given only once, and returns true as the value of a switch. */
  public boolean once(String flag) {
    require(given.add(flag));
    return true;
  }
}
