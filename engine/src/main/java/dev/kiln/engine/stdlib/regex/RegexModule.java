package dev.kiln.engine.stdlib.regex;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.TextBuilder;
import java.util.Objects;

/** The {@code regex} module. */
public final class RegexModule {
  private RegexModule() {}

  public static NativeModule create() {
    return new NativeModule("regex")
        // As in the reference, `match` is not tied to the start of the string.
        .define("match(string: str, pattern: str) -> bool", RegexModule::matches)
        .define("search(string: str, pattern: str) -> bool", RegexModule::matches)
        .define("compile(pattern: str) -> bool", call -> call.isReadBy(Regex::of))
        .define("findall(string: str, pattern: str) -> []", RegexModule::findAll)
        .define("split(string: str, pattern: str, maxsplit: int = 0) -> [str]", RegexModule::split)
        .define(
            "replace(string: str, pattern: str, replace: str, count: int = 0) -> str",
            RegexModule::replace);
  }

  private static Object matches(Call call) {
    return Regex.of(call.text(1), call.budget()).isIn(call.text(0), call.budget());
  }

  private static Regex.Search search(Call call) {
    return Regex.of(call.text(1), call.budget()).search(call.text(0), call.budget());
  }

  /** Gives each whole match, or the list of its groups if the pattern has two or more. */
  private static Object findAll(Call call) {
    Regex.Search search = search(call);
    ListBuilder all = new ListBuilder(call.budget());
    while (search.next()) {
      ListBuilder groups = new ListBuilder(call.budget(), 0);
      for (int i = 1; search.groups() > 1 && i <= search.groups(); i++) {
        String group = search.group(i);
        if (group != null) {
          groups.add(call.result(group));
        }
      }
      all.add(search.groups() > 1 ? groups.build() : call.result(requireNonNull(search.group(0))));
    }
    return all.build();
  }

  private static Object split(Call call) {
    String text = call.text(0);
    Regex.Search search = search(call);
    ListBuilder parts = new ListBuilder(call.budget());
    int from = 0;
    for (long left = limit(call, 2); left != 0 && search.next(); left--) {
      call.differsIf(left == 1, Difference.REST_DROPPED);
      parts.add(call.result(text.substring(from, search.start())));
      from = search.end();
    }
    return parts.add(call.result(text.substring(from))).build();
  }

  private static long limit(Call call, int argument) {
    return call.has(argument) && call.integer(argument) > 0 ? call.integer(argument) : -1;
  }

  private static Object replace(Call call) {
    String text = call.text(0);
    Regex.Search search = search(call);
    TextBuilder out = new TextBuilder(call.budget());
    int from = 0;
    for (long left = limit(call, 3); left != 0 && search.next(); left--) {
      expand(call.text(2), search, out.append(text, from, search.start()));
      from = search.end();
    }
    return out.append(text, from, text.length()).toString();
  }

  /** Writes a replacement, in which {@code $1}, {@code $name} and their braced forms are groups. */
  private static void expand(String template, Regex.Search match, TextBuilder out) {
    int at = 0;
    for (int dollar = template.indexOf('$'); dollar >= 0; dollar = template.indexOf('$', at)) {
      out.append(template, at, dollar);
      boolean braced = template.startsWith("{", dollar + 1);
      int start = dollar + (braced ? 2 : 1);
      int end = start;
      while (end < template.length()
          && (Character.isLetterOrDigit(template.charAt(end)) || template.charAt(end) == '_')) {
        end++;
      }
      if (end == start || (braced && !template.startsWith("}", end))) {
        out.append('$');
        at = dollar + (template.startsWith("$$", dollar) ? 2 : 1);
      } else {
        out.append(Objects.requireNonNullElse(match.group(template.substring(start, end)), ""));
        at = end + (braced ? 1 : 0);
      }
    }
    out.append(template, at, template.length());
  }
}
