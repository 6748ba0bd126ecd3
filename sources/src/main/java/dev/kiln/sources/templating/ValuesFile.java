package dev.kiln.sources.templating;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.engine.host.Charts;
import java.util.Collection;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes a release's values as JSON that helm, which reads it as YAML, takes as it is meant. */
final class ValuesFile {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** What JSON leaves bare, and YAML refuses or takes for a line break. */
  private static final Pattern UNSAFE =
      Pattern.compile("[\\x7f-\\x9f\\u2028\\u2029\\ufeff\\ufffe\\uffff]");

  private ValuesFile() {}

  static String of(Map<String, @Nullable Object> values) {
    requireFinite(values);
    try {
      return UNSAFE
              .matcher(JSON.writeValueAsString(values))
              .replaceAll(found -> "\\\\u%04x".formatted((int) found.group().charAt(0)))
          + "\n";
    } catch (JsonProcessingException _) {
      throw new Charts.Failure("its values nest too deeply", "");
    }
  }

  private static void requireFinite(@Nullable Object value) {
    if (value instanceof Double number && !Double.isFinite(number)) {
      throw new Charts.Failure(
          "a value is infinite or not a number", "give a finite number, or a string");
    } else if (value instanceof Map<?, ?> map) {
      map.values().forEach(ValuesFile::requireFinite);
    } else if (value instanceof Collection<?> items) {
      items.forEach(ValuesFile::requireFinite);
    }
  }
}
