package dev.kiln.engine.eval;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Nil;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parameters of a lambda or a schema. They have the first slots of its frame. */
record Parameters(List<Parameter> list) {
  record Parameter(String name, Type type, @Nullable Node fallback, Span span) {}

  /** Puts the arguments into a frame. As in the reference, one that is missing is {@code None}. */
  void bind(Arguments arguments, Frame frame, Span site) {
    int positional = arguments.positional();
    for (int slot = 0; slot < list.size(); slot++) {
      Parameter parameter = list.get(slot);
      Object value = slot < positional ? arguments.get(slot) : arguments.named(parameter.name);
      if (value == null) {
        value = parameter.fallback == null ? Nil.NONE : parameter.fallback.eval(frame);
      }
      Object converted = frame.run.coercion.attempt(value, parameter.type, parameter.span);
      if (converted == null) {
        throw frame
            .run
            .coercion
            .mismatch(value, parameter.type, "the argument `" + parameter.name + "`")
            .at(site)
            .note("it is declared here", parameter.span);
      }
      frame.locals[slot] = converted;
    }
  }

  /** Fails at a keyword that names no parameter, whose value would be lost. */
  void refuseUnknown(Arguments arguments, Span site) {
    for (int i = arguments.positional(); i < arguments.size(); i++) {
      if (indexOf(arguments.keyword(i)) < 0) {
        throw new KclError("the lambda has no parameter `" + arguments.keyword(i) + "`", site)
            .hint(Spelling.hint(arguments.keyword(i), list.stream().map(Parameter::name).toList()));
      }
    }
  }

  /** Returns the slot of a parameter, or -1. */
  int indexOf(String name) {
    for (int slot = 0; slot < list.size(); slot++) {
      if (list.get(slot).name.equals(name)) {
        return slot;
      }
    }
    return -1;
  }
}
