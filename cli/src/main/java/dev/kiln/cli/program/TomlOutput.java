package dev.kiln.cli.program;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import dev.kiln.cli.command.CommandException;
import dev.kiln.engine.Output;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a result for {@code --format toml}. */
final class TomlOutput {
  private TomlOutput() {}

  static String of(Output output) {
    if (output.documents().size() != 1
        || !(output.documents().getFirst() instanceof Map<?, ?> table)) {
      throw new CommandException("TOML holds one table, and the result is not one dict");
    }
    try {
      return new TomlMapper().writeValueAsString(withoutNulls(table));
    } catch (JsonProcessingException e) {
      throw new CommandException("cannot write the result as TOML: " + e.getOriginalMessage());
    }
  }

  private static Object withoutNulls(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      Map<Object, Object> kept = new LinkedHashMap<>();
      map.forEach(
          (key, item) -> kept.compute(key, (_, _) -> item == null ? null : withoutNulls(item)));
      return kept;
    }
    if (value == null || (value instanceof Double number && !Double.isFinite(number))) {
      throw new CommandException("TOML cannot hold None in a list, or a float that is not finite");
    }
    return value instanceof List<?> list
        ? list.stream().map(TomlOutput::withoutNulls).toList()
        : value;
  }
}
