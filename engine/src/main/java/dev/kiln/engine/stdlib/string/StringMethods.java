package dev.kiln.engine.stdlib.string;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.TextSearch;
import dev.kiln.engine.value.Values;
import java.util.List;
import java.util.function.IntPredicate;

/** The methods of strings. */
public final class StringMethods {
  private static final String RANGE = ", start: int = None, end: int = None) -> ";

  private StringMethods() {}

  public static NativeModule create() {
    NativeModule methods =
        new NativeModule("str")
            .define("len() -> int", call -> call.self().codePoints().count())
            .define("chars() -> [str]", call -> Values.items(call.self(), call.budget()))
            .define("format(*args) -> str", Formatter::format)
            .define("join(iterable) -> str", StringMethods::join)
            .define("count(sub: str" + RANGE + "int", StringMethods::count)
            .define("find(sub: str" + RANGE + "int", call -> find(call, false))
            .define("rfind(sub: str" + RANGE + "int", call -> find(call, true))
            .define("index(sub: str" + RANGE + "int", call -> index(call, false))
            .define("rindex(sub: str" + RANGE + "int", call -> index(call, true))
            .define("startswith(prefix: str | [str]" + RANGE + "bool", call -> affix(call, true))
            .define("endswith(suffix: str | [str]" + RANGE + "bool", call -> affix(call, false))
            .define("removeprefix(prefix: str) -> str", call -> remove(call, true))
            .define("removesuffix(suffix: str) -> str", call -> remove(call, false))
            .define("replace(old: str, new: str, count: int = -1) -> str", StringMethods::replace)
            .define("strip(chars: str = None) -> str", call -> strip(call, true, true))
            .define("lstrip(chars: str = None) -> str", call -> strip(call, true, false))
            .define("rstrip(chars: str = None) -> str", call -> strip(call, false, true));
    StringCases.addTo(methods);
    StringSplits.addTo(methods);
    return methods;
  }

  static boolean isSpace(int c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x85;
  }

  /** Returns the position that a {@code start} or {@code end} argument names. */
  private static int bound(Call call, int argument, int fallback) {
    if (!call.has(argument)) {
      return fallback;
    }
    call.differsIf(argument >= call.arguments().positional(), Difference.KEYWORD_IGNORED);
    String text = call.self();
    int length = text.codePointCount(0, text.length());
    long index = call.integer(argument);
    return text.offsetByCodePoints(0, Math.clamp(index < 0 ? index + length : index, 0, length));
  }

  private static Object join(Call call) {
    KclList items = call.items(0);
    TextBuilder out = new TextBuilder(call.budget());
    boolean undefined = false;
    for (int i = 0; i < items.size(); i++) {
      Object item = items.get(i);
      undefined |= item == Nil.UNDEFINED;
      Display.append(item, i == 0 ? out : out.append(call.self()));
    }
    return call.textOf(undefined ? Nil.UNDEFINED : items, out.toString());
  }

  private static Object count(Call call) {
    String text = call.self();
    String piece = call.text(0);
    int from = bound(call, 1, 0);
    int to = bound(call, 2, text.length());
    if (piece.isEmpty()) {
      return from > to ? 0L : text.codePointCount(from, to) + 1L;
    }
    long count = 0;
    for (int at = TextSearch.indexOf(text, piece, from, to, call.budget()); at >= 0; count++) {
      at = TextSearch.indexOf(text, piece, at + piece.length(), to, call.budget());
    }
    return count;
  }

  private static long find(Call call, boolean last) {
    String text = call.self();
    int from = bound(call, 1, 0);
    int to = bound(call, 2, text.length());
    int found =
        last
            ? TextSearch.lastIndexOf(text, call.text(0), from, to, call.budget())
            : TextSearch.indexOf(text, call.text(0), from, to, call.budget());
    return found < 0 ? -1 : call.characters(text, found);
  }

  private static long index(Call call, boolean last) {
    long found = find(call, last);
    if (found < 0) {
      throw new KclError("the string does not contain " + Display.brief(call.get(0)))
          .caughtAs("substring not found");
    }
    return found;
  }

  private static boolean affix(Call call, boolean start) {
    String text = call.self();
    int from = bound(call, 1, 0);
    int to = bound(call, 2, text.length());
    for (Object wanted :
        call.get(0) instanceof KclList ? call.list(0).asList() : List.of(call.get(0))) {
      if (!(wanted instanceof String piece)) {
        throw call.wrong(0, "a string or a list of strings");
      }
      call.budget().work(piece.length() >> 5);
      if (piece.length() <= to - from
          && text.startsWith(piece, start ? from : to - piece.length())) {
        return true;
      }
    }
    return false;
  }

  private static String remove(Call call, boolean start) {
    String text = call.self();
    String piece = call.text(0);
    if (!(start ? text.startsWith(piece) : text.endsWith(piece))) {
      return text;
    }
    return call.result(
        start ? text.substring(piece.length()) : text.substring(0, text.length() - piece.length()));
  }

  private static Object replace(Call call) {
    String text = call.self();
    String old = call.text(0);
    String replacement = call.text(1);
    TextBuilder out = new TextBuilder(call.budget());
    int copied = 0;
    int from = 0;
    long count = call.has(2) ? call.integer(2) : -1;
    // The reference ignores the keyword, and programs write `count=0` for "all", as in
    // `regex.replace`.
    boolean keyword = call.arguments().positional() < 3;
    for (long left = keyword && count == 0 ? -1 : count; ; left--) {
      int at = TextSearch.indexOf(text, old, from, text.length(), call.budget());
      if (at < 0 || left == 0) {
        call.differsIf(at >= 0 && keyword, Difference.KEYWORD_IGNORED);
        break;
      }
      out.append(text, copied, at).append(replacement);
      copied = at + old.length();
      boolean pair = at < text.length() && Character.isHighSurrogate(text.charAt(at));
      from = old.isEmpty() ? at + (pair ? 2 : 1) : copied;
    }
    return from == 0 ? text : out.append(text, copied, text.length()).toString();
  }

  private static String strip(Call call, boolean left, boolean right) {
    String text = call.self();
    String chars = call.has(0) ? call.text(0) : null;
    call.differsIf(chars != null && call.arguments().positional() == 0, Difference.KEYWORD_IGNORED);
    IntPredicate goes =
        c -> {
          call.budget().work(chars == null ? 1 : 1 + (chars.length() >> 5));
          return chars == null ? isSpace(c) : chars.indexOf(c) >= 0;
        };
    int from = 0;
    int to = text.length();
    while (left && from < to && goes.test(text.codePointAt(from))) {
      from += Character.charCount(text.codePointAt(from));
    }
    while (right && from < to && goes.test(text.codePointBefore(to))) {
      to -= Character.charCount(text.codePointBefore(to));
    }
    return call.result(text.substring(from, to));
  }
}
