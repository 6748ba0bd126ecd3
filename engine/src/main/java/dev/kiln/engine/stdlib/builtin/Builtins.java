package dev.kiln.engine.stdlib.builtin;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.Values;

/** The functions that need no import. */
public final class Builtins {
  private Builtins() {}

  public static NativeModule create() {
    NativeModule module =
        new NativeModule("builtins")
            .define("print(*args, end: str = '\\n') -> any", Builtins::print)
            .define("typeof(x, full_name: bool = False) -> str", Builtins::typeof)
            .define("isnullish(x) -> bool", call -> !call.has(0))
            .define("ord(c: str) -> int", Builtins::ord)
            .define(
                "option(key: str, type: str = '', required: bool = False, default = Undefined,"
                    + " help: str = '') -> any",
                Options::option);
    Conversions.addTo(module);
    NumberBuiltins.addTo(module);
    SequenceBuiltins.addTo(module);
    return module;
  }

  private static Object print(Call call) {
    TextBuilder out = new TextBuilder(call.budget());
    for (int i = 0; i < call.arguments().positional(); i++) {
      Display.append(call.arguments().get(i), out.append(i == 0 ? "" : " "));
    }
    String text = out.append(call.text(0)).toString();
    // The host may keep the text.
    call.budget().retain(Values.weight(text));
    call.run().environment().host().print(text);
    return Nil.NONE;
  }

  private static Object typeof(Call call) {
    return call.flag(1) && call.get(0) instanceof Instance instance
        ? fullName(instance)
        : Values.typeName(call.get(0));
  }

  /** As in the reference, a detached instance has only the last name of its package. */
  private static String fullName(Instance instance) {
    String name = instance.schema().qualifiedName();
    return instance.isDetached() ? name.replaceFirst(".*\\.(?=[^.]*\\.)", "") : name;
  }

  private static Object ord(Call call) {
    String text = call.text(0);
    if (text.codePointCount(0, text.length()) != 1) {
      throw new KclError("`ord` takes a string of one character");
    }
    return (long) text.codePointAt(0);
  }
}
