package dev.kiln.engine.stdlib.builtin;

import dev.kiln.engine.eval.Arithmetic;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.eval.UndefinedTexts;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Unit;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The builtins that are named for a type, and make a value of it. */
final class Conversions {
  private static final Pattern FLOAT =
      Pattern.compile("[-+]?([0-9]++\\.?[0-9]*+|\\.[0-9]++)([eE][-+]?[0-9]++)?");

  private Conversions() {}

  static void addTo(NativeModule module) {
    module
        .define("bool(x) -> bool", call -> call.flag(0))
        .define("int(number, base: int = 10) -> int", Conversions::toInteger)
        .define("float(number) -> float", Conversions::toFloat)
        .define("str(x = '') -> str", Conversions::toText)
        .define(
            "list(x = None) -> []",
            call -> call.arguments().size() > 0 ? call.items(0) : KclList.of(call.budget()))
        .define("dict(*args) -> {:}", Conversions::toDict);
  }

  private static Object toText(Call call) {
    return call.get(0) == Nil.UNDEFINED
        ? call.run().undefinedTexts().word(call.site())
        : call.run()
            .undefinedTexts()
            .mark(
                Display.of(call.get(0), call.budget()),
                UndefinedTexts.isShownIn(call.get(0)) ? call.site() : null);
  }

  private static Object toInteger(Call call) {
    if (call.get(0) instanceof Long) {
      return call.get(0);
    }
    if (!(call.get(0) instanceof String text)) {
      return Arithmetic.truncate(call.number(0));
    }
    long base = call.integer(1);
    if (base < Character.MIN_RADIX || base > Character.MAX_RADIX) {
      throw new KclError("the base must be from 2 to 36");
    }
    Unit unit = base == 10 ? Unit.ending(text) : null;
    Long number =
        parseInteger(
            unit == null ? text : text.substring(0, text.length() - unit.suffix().length()),
            (int) base);
    if (number == null) {
      throw new KclError(Display.brief(text) + " is not a 64-bit integer in base " + base);
    }
    return unit == null ? number : Arithmetic.truncate(number * unit.factor());
  }

  static @Nullable Long parseInteger(String text, int base) {
    String prefix = base == 16 ? "0[xX]" : base == 8 ? "0[oO]" : base == 2 ? "0[bB]" : null;
    try {
      return Long.parseLong(
          prefix == null ? text.strip() : text.strip().replaceFirst("^([-+]?)" + prefix, "$1"),
          base);
    } catch (NumberFormatException _) {
      return null;
    }
  }

  private static Object toFloat(Call call) {
    if (!(call.get(0) instanceof String text)) {
      return call.number(0);
    }
    Double number = parseFloat(text);
    if (number == null) {
      throw new KclError(Display.brief(text) + " is not a 64-bit float");
    }
    return Arithmetic.inRange(number, call.run());
  }

  static @Nullable Double parseFloat(String written) {
    String text = written.strip();
    if (FLOAT.matcher(text).matches()) {
      double number = Double.parseDouble(text);
      return Double.isFinite(number) ? number : null;
    }
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      case "nan" -> Double.NaN;
      default -> null;
    };
  }

  private static Object toDict(Call call) {
    Arguments arguments = call.arguments();
    DictBuilder dict = new DictBuilder(call.budget(), 4);
    Object source = arguments.positional() > 0 ? arguments.get(0) : Nil.NONE;
    if (source instanceof Dict entries) {
      for (int i = 0; i < entries.size(); i++) {
        dict.put(entries.key(i), entries.value(i), Op.UNION.with(entries.op(i).key()));
      }
    } else if (source instanceof Nil && arguments.positional() > 0) {
      throw new KclError("`dict` takes a dict, or a list of pairs, not " + Values.describe(source))
          .hint("give a default with `or {}`");
    } else if (!(source instanceof Nil)) {
      for (Object item : Values.items(source, call.budget())) {
        if (!(item instanceof KclList pair && pair.size() == 2)) {
          throw new KclError("`dict` takes a dict, or a list of pairs");
        }
        dict.put(call.textOf(pair.get(0), Display.of(pair.get(0), call.budget())), pair.get(1));
      }
    }
    for (int i = arguments.positional(); i < arguments.size(); i++) {
      dict.put(arguments.keyword(i), arguments.get(i), Op.UNION.asBare(true));
    }
    return dict.build(call.site());
  }
}
