package dev.kiln.engine.value;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The arguments of a call. The last of them have the keywords. */
public final class Arguments {
  public static final Arguments NONE = of();

  private final Object[] values;
  private final List<String> keywords;
  private final int positional;
  private @Nullable Object @Nullable [] changed;

  /** Takes over the array. */
  public Arguments(Object[] values, List<String> keywords) {
    this.values = values;
    this.keywords = keywords;
    positional = values.length - keywords.size();
  }

  public static Arguments of(Object... values) {
    return new Arguments(values, List.of());
  }

  public int size() {
    return values.length;
  }

  /** Returns how many have no keyword. */
  public int positional() {
    return positional;
  }

  public Object get(int position) {
    return values[position];
  }

  /** Notes that the callee assigned to a part of a positional argument, giving this value. */
  public void change(int position, Object value) {
    changed = changed == null ? new Object[values.length] : changed;
    changed[position] = value;
  }

  /** Returns what {@link #change} noted for an argument, or null. */
  public @Nullable Object changed(int position) {
    return changed == null ? null : changed[position];
  }

  /** Returns the keyword of an argument that is not positional. */
  public String keyword(int position) {
    return keywords.get(position - positional());
  }

  /** Returns the argument with a keyword, or null. */
  public @Nullable Object named(String keyword) {
    int at = positional == values.length ? -1 : keywords.indexOf(keyword);
    return at < 0 ? null : values[positional() + at];
  }
}
