package dev.kiln.engine.stdlib.string;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.TextSearch;
import dev.kiln.engine.value.Values;
import org.jspecify.annotations.Nullable;

/** The methods that cut a string into a list. */
final class StringSplits {
  private StringSplits() {}

  static void addTo(NativeModule methods) {
    methods
        .define("split(sep: str = None, maxsplit: int = -1) -> [str]", call -> split(call, false))
        .define("rsplit(sep: str = None, maxsplit: int = -1) -> [str]", call -> split(call, true))
        .define("splitlines(keepends: bool = False) -> [str]", StringSplits::lines);
  }

  private static Object split(Call call, boolean fromRight) {
    long most = call.has(1) ? call.integer(1) : -1;
    if (!fromRight) {
      return split(call, call.self(), call.has(0) ? call.text(0) : null, most);
    }
    String separator = call.has(0) ? reversed(call, call.text(0)) : null;
    ListBuilder parts = new ListBuilder(call.budget());
    for (Object part :
        split(call, reversed(call, call.self()), separator, most).asList().reversed()) {
      parts.add(reversed(call, (String) part));
    }
    return parts.build();
  }

  private static String reversed(Call call, String text) {
    return call.result(new StringBuilder(text).reverse().toString());
  }

  private static KclList split(Call call, String text, @Nullable String separator, long most) {
    ListBuilder parts = new ListBuilder(call.budget());
    if (separator == null) {
      return words(call, text, most, parts);
    }
    if (separator.isEmpty()) {
      KclList characters = Values.items(text, call.budget());
      return parts.add("").addAll(characters, 0, characters.size()).add("").build();
    }
    int from = 0;
    for (long left = most; left != 0; left--) {
      int at = TextSearch.indexOf(text, separator, from, text.length(), call.budget());
      if (at < 0) {
        break;
      }
      parts.add(call.result(text.substring(from, at)));
      from = at + separator.length();
    }
    return parts.add(call.result(text.substring(from))).build();
  }

  private static KclList words(Call call, String text, long most, ListBuilder parts) {
    int from = skip(text, 0, true);
    for (long left = most; from < text.length(); left--) {
      int to = left == 0 ? text.length() : skip(text, from, false);
      parts.add(call.result(text.substring(from, to)));
      from = skip(text, to, true);
    }
    return parts.build();
  }

  private static int skip(String text, int from, boolean spaces) {
    int at = from;
    while (at < text.length() && StringMethods.isSpace(text.charAt(at)) == spaces) {
      at++;
    }
    return at;
  }

  private static Object lines(Call call) {
    String text = call.self();
    ListBuilder lines = new ListBuilder(call.budget());
    for (int from = 0; from < text.length(); ) {
      int end = from;
      while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') {
        end++;
      }
      int next = Math.min(text.length(), end + (text.startsWith("\r\n", end) ? 2 : 1));
      lines.add(call.result(text.substring(from, call.flag(0) ? next : end)));
      from = next;
    }
    return lines.build();
  }
}
