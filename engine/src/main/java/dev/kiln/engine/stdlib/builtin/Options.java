package dev.kiln.engine.stdlib.builtin;

import dev.kiln.engine.eval.Arithmetic;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.Environment.Argument;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Opaque;
import dev.kiln.engine.value.Values;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The {@code option} builtin. Its errors never show a value, which may be a secret. */
final class Options {

  private Options() {}

  static Object option(Call call) {
    String key = call.text(0);
    String type = call.has(1) ? call.text(1) : "";

    call.run().environment().host().optionRead(key);
    Argument given = call.run().environment().options().get(key);
    Object value = given == null ? call.get(3) : given.value();
    if (value == Nil.UNDEFINED && call.flag(2)) {
      throw new KclError("the option `" + key + "` is required, and was not given")
          .hint("pass it as an argument, such as `-D " + key + "=VALUE`");
    }
    if (given != null) {
      call.run().tookArgument(key, call.get(3));
      call.differsIf(
          given.retyped() && (type.isEmpty() || type.equals("str")), Difference.ARGUMENT_RETYPED);
      if (type.equals("str") && given.text() != null) {
        call.differsIf(!given.text().equals(asText(value)), Difference.ARGUMENT_RETYPED);
        return given.text();
      } else if (type.equals("str") && value instanceof Double) {
        throw new KclError(
                "the option `" + key + "` is a float, which may have lost digits: 1.10 is 1.1")
            .hint("put its value in quotes");
      }
    }
    if (value instanceof Nil) {
      return call.arguments().named("default") == Nil.UNDEFINED ? value : Nil.NONE;
    }
    Object converted =
        given == null && type.equals("bool") && value.equals("")
            ? (Object) false
            : convert(value, type);
    if (converted == null) {
      throw new KclError(
              "the option `%s` cannot be read as %s: it is %s"
                  .formatted(key, type, Values.describe(value)))
          .hint(type.equals("bool") ? "write `true` or `false`" : "");
    }
    return converted;
  }

  private static @Nullable Object convert(Object value, String type) {
    return switch (type) {
      case "bool" -> asBoolean(value);
      case "int" ->
          value instanceof String text ? Conversions.parseInteger(text, 10) : whole(value);
      case "float" ->
          value instanceof String text ? Conversions.parseFloat(text) : Values.magnitude(value);
      case "str" -> asText(value);
      case "list" -> value instanceof KclList ? value : null;
      case "dict" -> value instanceof Dict ? value : null;
      case "" -> value;
      default ->
          throw new KclError("an option cannot have the type `" + type + "`")
              .hint("the types are bool, int, float, str, list and dict");
    };
  }

  private static @Nullable Boolean asBoolean(Object value) {
    String text = asText(value);
    return switch (text == null ? "" : text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default -> null;
    };
  }

  private static @Nullable String asText(Object value) {
    return switch (value) {
      case Double number -> Display.decimal(number).replaceFirst("\\.0$", "");
      case KclList _, Dict _, Opaque _, Nil _ -> null;
      default -> value.toString();
    };
  }

  private static @Nullable Long whole(Object value) {
    if (value instanceof Long exact) {
      return exact;
    }
    Double number = Values.magnitude(value);
    return number == null || number != Math.rint(number) ? null : Arithmetic.truncate(number);
  }
}
