package dev.kiln.engine.stdlib.string;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.UndefinedTexts;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;

/** The {@code format} method of strings. */
final class Formatter {
  private final Arguments arguments;
  private final TextBuilder out;
  private final Call call;
  private int nextPosition;
  private boolean usedUndefined;

  private Formatter(Call call) {
    this.call = call;
    arguments = call.arguments();
    out = new TextBuilder(call.budget());
  }

  static Object format(Call call) {
    String text = call.self();
    Formatter formatter = new Formatter(call);
    int plain = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c != '{' && c != '}') {
        continue;
      }
      formatter.out.append(text, plain, i);
      if (i + 1 < text.length() && text.charAt(i + 1) == c) {
        plain = ++i;
        continue;
      }
      int close = c == '{' ? text.indexOf('}', i) : -1;
      if (close < 0) {
        throw new KclError("the format string has a single `" + c + "`")
            .hint("write it twice for the character itself");
      }
      formatter.field(text.substring(i + 1, close));
      i = close;
      plain = close + 1;
    }
    String result = formatter.out.append(text, plain, text.length()).toString();
    return formatter.usedUndefined ? call.textOf(Nil.UNDEFINED, result) : result;
  }

  private void field(String field) {
    int colon = field.indexOf(':');
    String name = colon < 0 ? field : field.substring(0, colon);
    int conversion = name.indexOf('!');
    Object value = lookUp(conversion < 0 ? name : name.substring(0, conversion));
    usedUndefined |= UndefinedTexts.isShownIn(value);
    call.differsIf(colon >= 0 && value instanceof Boolean, Difference.VALUE_IGNORED);
    if (colon < 0) {
      Display.append(value, out);
    } else {
      FormatSpec.parse(field.substring(colon + 1)).write(value, out);
    }
  }

  private Object lookUp(String name) {
    if (name.isEmpty()) {
      return argument(name);
    }
    String[] parts = name.replace("]", "").split("[.\\[]", -1);
    Object value = argument(parts[0]);
    for (int i = 1; i < parts.length; i++) {
      int index = position(parts[i]);
      value =
          switch (value) {
            case Dict dict -> dict.get(parts[i]);
            case KclList list when index >= 0 && index < list.size() -> list.get(index);
            default -> null;
          };
      if (value == null) {
        throw new KclError("the format field `{" + name + "}` names nothing in its argument");
      }
    }
    return value;
  }

  private Object argument(String name) {
    int position = name.isEmpty() ? nextPosition++ : position(name);
    Object value =
        position < 0
            ? arguments.named(name)
            : position < arguments.positional() ? arguments.get(position) : null;
    if (value == null) {
      throw new KclError(
          position < 0
              ? "the format string needs the argument `" + name + "`"
              : "the format string needs more than " + arguments.positional() + " argument(s)");
    }
    return value;
  }

  private static int position(String text) {
    return text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : -1;
  }
}
