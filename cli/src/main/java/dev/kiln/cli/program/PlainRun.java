package dev.kiln.cli.program;

import dev.kiln.cli.command.KilnCommand;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the usual command lines of {@code kiln run} without picocli, which takes about as long to
 * start as a program takes to run. Any line that it does not fully understand, and so every wrong
 * one, is left to picocli. A test holds the two equal.
 */
public final class PlainRun {
  private final Deque<String> words;
  private final RunCommand run = new RunCommand();
  private final Set<String> given = new HashSet<>();
  private boolean understood = true;

  private PlainRun(String[] args) {
    words = new ArrayDeque<>(Arrays.asList(args));
  }

  /** Returns the command of a line, or null if picocli has to read it. It may change the root. */
  public static @Nullable RunCommand read(KilnCommand root, String[] args) {
    var line = new PlainRun(args);
    try {
      if (line.accept("-C")) {
        root.directory = Path.of(line.value());
      }
      if (!line.accept("run")) {
        return null;
      }
      while (line.understood && !line.words.isEmpty()) {
        line.word(line.words.remove());
      }
    } catch (InvalidPathException _) {
      return null;
    }
    line.run.kiln = root;
    return line.understood ? line.run : null;
  }

  private boolean accept(String word) {
    return word.equals(words.peek()) && words.remove().equals(word);
  }

  private void word(String word) {
    ProgramOptions program = run.program;
    switch (word) {
      case "-D", "--argument" -> program.arguments.add(value());
      case "-O", "--overrides" -> program.overrides.add(value());
      case "-E", "--external" -> addUnsplit(program.imports.externals);
      case "-S", "--path_selector" -> addUnsplit(program.selectors);
      case "-Y", "--setting" -> addUnsplit(program.settings);
      case "--path" -> program.imports.modulePaths.add(value());
      case "-o", "--output" -> run.output = Path.of(onlyValue("-o"));
      case "--format" -> run.format = onlyValue("--format");
      case "-q", "--quiet" -> run.quiet = once("-q");
      case "-n", "--disable_none" -> program.disableNone = once("-n");
      case "-k", "--sort_keys" -> program.sortKeys = once("-k");
      case "-H", "--show_hidden" -> program.showHidden = once("-H");
      case "-r", "--strict_range_check" -> program.strictRange = once("-r");
      case "-d", "--debug" -> program.debug = once("-d");
      case "-V", "--vendor" -> program.vendor = once("-V");
      case "--strict" -> program.strict = once("--strict");
      case "--offline" -> program.dependencies.offline = once("--offline");
      default -> run.entries.add(plain(word));
    }
  }

  private void addUnsplit(List<String> values) {
    String value = value();
    understood &= !value.contains(",") && !value.contains("\"");
    values.add(value);
  }

  private String onlyValue(String flag) {
    once(flag);
    return value();
  }

  private boolean once(String flag) {
    understood &= given.add(flag);
    return true;
  }

  private String value() {
    String value = words.poll();
    return plain(value == null ? "" : value);
  }

  private String plain(String word) {
    understood &= !word.isEmpty() && !word.startsWith("-");
    return word;
  }
}
