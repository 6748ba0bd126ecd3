package dev.kiln.engine.stdlib.builtin;

import dev.kiln.engine.eval.Arithmetic;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Opaque;
import dev.kiln.engine.value.Quantity;
import dev.kiln.engine.value.Values;
import org.jspecify.annotations.Nullable;

/** The {@code option} builtin. Its errors never show a value, which may be a secret. */
final class Options {
  private Options() {}

  static Object option(Call call) {
    String key = call.text(0);
    Object value = call.run().environment().options().get(key);
    if (value == null) {
      value = call.get(3);
    }
    if (value == Nil.UNDEFINED && call.flag(2)) {
      throw new KclError("the option `" + key + "` is required, and was not given")
          .hint("pass it as an argument, such as `-D " + key + "=VALUE`");
    }
    if (value instanceof Nil) {
      return call.arguments().named("default") == Nil.UNDEFINED ? value : Nil.NONE;
    }
    String type = call.text(1);
    Object converted = convert(value, type);
    if (converted == null) {
      throw new KclError(
          "the option `%s` cannot be read as %s: it is %s"
              .formatted(key, type, Values.describe(value)));
    }
    return converted;
  }

  private static @Nullable Object convert(Object value, String type) {
    return switch (type) {
      case "" -> value;
      case "bool" ->
          value instanceof String text
              ? (Object) (text.equals("True") || text.equals("true"))
              : ifScalar(value, Values.truthy(value));
      case "int" ->
          value instanceof String text
              ? Conversions.parseInteger(text, 10)
              : value instanceof Long ? value : whole(Values.magnitude(value));
      case "float" ->
          value instanceof String text ? Conversions.parseFloat(text) : Values.magnitude(value);
      case "str" ->
          value instanceof Double number
              ? Display.decimal(number).replaceFirst("\\.0$", "")
              : ifScalar(
                  value, value instanceof Quantity ? value.toString() : String.valueOf(value));
      case "list" -> value instanceof KclList ? value : null;
      case "dict" -> value instanceof Dict ? value : null;
      default ->
          throw new KclError("an option cannot have the type `" + type + "`")
              .hint("the types are bool, int, float, str, list and dict");
    };
  }

  private static @Nullable Object ifScalar(Object value, Object result) {
    return value instanceof KclList || value instanceof Dict || value instanceof Opaque
        ? null
        : result;
  }

  private static @Nullable Long whole(@Nullable Double number) {
    return number == null ? null : Arithmetic.truncate(number);
  }
}
