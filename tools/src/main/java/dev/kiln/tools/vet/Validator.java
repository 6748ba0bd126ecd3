package dev.kiln.tools.vet;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Op;
import dev.kiln.tools.data.DataFile;
import dev.kiln.tools.data.Input;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Validates files against a schema.
 *
 * @param schema the name of a schema or a type, or null for the program's first schema
 * @param variable the name under which the program's statements may read each document
 * @param syntax how to read the files, or null to go by their names
 */
public record Validator(
    @Nullable String schema, @Nullable String variable, DataFile.@Nullable Syntax syntax) {
  private static final Pattern LEADING_ZERO = Pattern.compile("[-+]?0[0-9]{1,17}");

  /** Returns the errors and warnings of the files, or else those of the request's program. */
  public List<Diagnostic> validate(Engine engine, Request request, List<Input> inputs) {
    List<Diagnostic> found = new ArrayList<>();
    for (Input input : inputs) {
      try {
        DataFile data = read(input);
        Result<List<Diagnostic>> result =
            engine.inspect(
                request,
                layout ->
                    new SchemaProgram(layout.loaded().get(), schema, variable).validate(data));
        found.addAll(
            result instanceof Result.Success<List<Diagnostic>> done
                ? done.output()
                : result.diagnostics());
      } catch (KclError unreadable) {
        found.add(unreadable.diagnostic());
      }
    }
    return found.stream().distinct().toList();
  }

  private DataFile read(Input input) {
    return DataFile.read(
        input.source(),
        syntax != null ? syntax : input.syntax(),
        (value, _) -> asKclVetReads(value));
  }

  /** {@code 0644} is a number, and a null leaves an attribute's default in place. */
  private static Object asKclVetReads(Object value) {
    if (value instanceof String text && LEADING_ZERO.matcher(text).matches()) {
      return Long.valueOf(text);
    }
    if (!(value instanceof Dict dict)) {
      return value;
    }
    // The reader has paid for a dict of this size.
    var merging = new DictBuilder(Budget.unlimited(), dict, 0);
    for (int i = 0; i < dict.size(); i++) {
      merging.set(i, dict.value(i), Op.UNION.at(dict.op(i).span()));
    }
    return merging.build(dict.origin());
  }
}
