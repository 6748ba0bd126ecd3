package dev.kiln.tools.jsonschema;

import dev.kiln.engine.source.KclError;
import dev.kiln.tools.data.Literals;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** A schema's regular expressions. They are JavaScript's, of which KCL reads nearly all. */
final class Patterns {
  private final Trial trial;
  private final Consumer<KclError> warnings;
  private final Map<String, Boolean> tried = new HashMap<>();

  Patterns(Trial trial, Consumer<KclError> warnings) {
    this.trial = trial;
    this.warnings = warnings;
  }

  /**
   * Returns the condition that an expression's text matches, unless KCL cannot read the pattern.
   */
  Optional<String> test(String subject, String pattern, Part where) {
    if (holds(call("\"\"", pattern) + " or True")) {
      return Optional.of(call(subject, pattern));
    }
    warnings.accept(where.error("KCL cannot read this pattern, so it is not checked"));
    return Optional.empty();
  }

  boolean matches(String key, String pattern, Part where) {
    return test(Literals.string(key), pattern, where).filter(this::holds).isPresent();
  }

  private boolean holds(String condition) {
    return tried.computeIfAbsent(condition, _ -> trial.holds("", condition));
  }

  private static String call(String subject, String pattern) {
    return "regex.match(" + subject + ", " + Literals.string(pattern) + ")";
  }
}
