package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.Values;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Follows the strings that were made from {@code Undefined}, such as {@code nginx:Undefined}. A
 * program may compare or print them, but one that reaches the result is an error.
 *
 * <p>Strings are followed by identity, so a run that makes none pays for one test of an empty map.
 */
public final class UndefinedTexts {
  private static final String WORD = "undefined";

  private final Budget budget;
  private final IdentityHashMap<String, Span> origins = new IdentityHashMap<>();

  /** The results of {@code str} itself. */
  private final Set<String> words = Collections.newSetFromMap(new IdentityHashMap<>());

  UndefinedTexts(Budget budget) {
    this.budget = budget;
  }

  /** Returns a text that was made from {@code Undefined} at a place, if one is given. */
  public String mark(String text, @Nullable Span origin) {
    if (origin == null || text.isEmpty()) {
      return text;
    }
    // A copy, since the text may be a constant that other code shares.
    return follow(new TextBuilder(budget).append(text).toString(), origin);
  }

  /**
   * Tells whether a value is {@code Undefined}, or a list with it. In a dict it stands for a key
   * that is left out, and programs take checksums of the text of those.
   */
  public static boolean isShownIn(Object value) {
    return value == Nil.UNDEFINED
        || (value instanceof KclList list
            && list.asList().stream().anyMatch(UndefinedTexts::isShownIn));
  }

  /** Returns what {@code str} gives for {@code Undefined}. */
  public String word(Span origin) {
    String word = mark(Values.describe(Nil.UNDEFINED), origin);
    words.add(word);
    return word;
  }

  private String follow(String text, Span origin) {
    budget.allocate(32);
    budget.retain(32 + Values.weight(text));
    origins.put(text, origin);
    return text;
  }

  boolean isFollowed(String text) {
    return origins.containsKey(text);
  }

  /** Returns where the first such string in a value was made, or null if it has none. */
  @Nullable Span originIn(Object value) {
    if (origins.isEmpty()) {
      return null;
    }
    return origins.get(find(value));
  }

  private @Nullable String find(Object value) {
    budget.work(1);
    String found = value instanceof String text && origins.containsKey(text) ? text : null;
    if (value instanceof KclList list) {
      for (int i = 0; found == null && i < list.size(); i++) {
        found = find(list.get(i));
      }
    } else if (value instanceof Dict dict) {
      for (int i = 0; found == null && i < dict.size(); i++) {
        found = origins.containsKey(dict.key(i)) ? dict.key(i) : find(dict.value(i));
      }
    }
    return found;
  }

  /**
   * Returns the result of an operator, which is such a string if it is text and a source is one.
   */
  Object derive(Object result, Object source) {
    return result instanceof String text ? mark(text, originIn(source)) : result;
  }

  /**
   * Does the same for a builtin. One that can drop a part of its input, such as {@code replace},
   * clears the text if it drops the word.
   */
  Object deriveFromCall(Object result, String self, Arguments arguments, Builtin builtin) {
    if (origins.isEmpty()) {
      return result;
    }
    for (int i = -1; i < arguments.size(); i++) {
      Object input = i < 0 ? self : arguments.get(i);
      String source = result instanceof String || input instanceof String ? find(input) : null;
      if (source == null) {
        continue;
      }
      Span origin = requireNonNull(origins.get(source));
      if (!(result instanceof String text)) {
        followWithin(result, origin);
      } else if (shows(text)
          || (builtin.type().result() == Type.Basic.STR && !(builtin.cuts() && shows(source)))) {
        return mark(text, origin);
      }
    }
    return result;
  }

  private void followWithin(Object value, Span origin) {
    budget.work(1);
    if (value instanceof String text && shows(text)) {
      follow(text, origin);
    } else if (value instanceof KclList list) {
      list.forEach(item -> followWithin(item, origin));
    } else if (value instanceof Dict dict) {
      for (int i = 0; i < dict.size(); i++) {
        followWithin(dict.key(i), origin);
        followWithin(dict.value(i), origin);
      }
    }
  }

  private static boolean shows(String text) {
    return text.toLowerCase(Locale.ROOT).contains(WORD);
  }

  /**
   * Fails if exported data has such a string. A top-level variable may be the result of {@code str}
   * itself, which KCL's grammar suite asks for, and which is part of no object.
   */
  public void refuseIn(Object data) {
    if (origins.isEmpty()) {
      return;
    }
    if (!(data instanceof Dict variables)) {
      refuse(data);
      return;
    }
    for (int i = 0; i < variables.size(); i++) {
      refuse(variables.key(i));
      if (!(variables.value(i) instanceof String text && words.contains(text))) {
        refuse(variables.value(i));
      }
    }
  }

  private void refuse(Object value) {
    Span origin = originIn(value);
    if (origin != null) {
      throw new KclError("text that is made from Undefined here reaches the result", origin)
          .hint("look for a misspelt or missing key, or give a default with `or`");
    }
  }
}
