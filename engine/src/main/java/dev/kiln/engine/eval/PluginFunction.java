package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.format.Export;
import dev.kiln.engine.format.JavaValues;
import dev.kiln.engine.host.Plugin;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.value.Arguments;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A plugin's function as a value. */
record PluginFunction(String name, Plugin.Function function) implements Function {

  static PluginFunction find(Run run, String plugin, Expr.Name member) {
    Map<String, Plugin.Function> functions =
        requireNonNull(run.environment.plugins().get(plugin)).functions();
    Plugin.Function function = functions.get(member.name());
    if (function == null) {
      throw new KclError(
              "the plugin `" + plugin + "` has no function `" + member.name() + "`", member.span())
          .hint(Spelling.hint(member.name(), functions.keySet()));
    }
    return new PluginFunction(plugin + "." + member.name(), function);
  }

  @Override
  public Object call(Run run, Arguments arguments, Span site) {
    List<@Nullable Object> positional = new ArrayList<>();
    Map<String, @Nullable Object> keywords = new LinkedHashMap<>();
    for (int i = 0; i < arguments.size(); i++) {
      Object value = JavaValues.view(Export.PLAIN.of(arguments.get(i), run.budget));
      if (i < arguments.positional()) {
        positional.add(value);
      } else {
        keywords.put(arguments.keyword(i), value);
      }
    }
    Object result;
    try {
      result = function.call(positional, keywords);
    } catch (Exception | LinkageError | AssertionError thrown) {
      if (thrown instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      String why =
          Objects.requireNonNullElse(thrown.getMessage(), thrown.getClass().getSimpleName());
      throw new KclError("`" + name + "` failed: " + why.replace("java.lang.", ""), site);
    }
    run.budget.checkClock();
    return JavaValues.from(result, run.budget);
  }
}
