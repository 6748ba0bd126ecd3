package dev.kiln.engine.format;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Opaque;
import dev.kiln.engine.value.Quantity;
import dev.kiln.engine.value.Utf8;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reduces values to data: no functions, no {@code Undefined}, no quantities, no instances. A part
 * that is data already is shared, and not copied.
 */
@SuppressWarnings("ReferenceEquality") // A part that needs no change comes back as itself.
public record Export(
    boolean sortKeys,
    Hidden hidden,
    boolean dropNone,
    BiConsumer<Difference, @Nullable Span> differs,
    Function<Quantity, Object> numbers) {

  /** Which private names are left out. */
  public enum Hidden {
    NONE,
    /** Those of instances. */
    ATTRIBUTES,
    /** Those of instances and dicts. */
    BARE,
    /**
     * Every key that starts with {@code _}, but for a manifest's, as {@code ignore_private} asks.
     */
    ALL;

    public static Hidden allIf(boolean asked) {
      return asked ? ALL : NONE;
    }
  }

  /** Keeps the order, and all that is data. */
  public static final Export PLAIN = new Export(false, Hidden.NONE);

  /** What a value's line of text may take, beside its indent and its strings. */
  private static final int LINE_BYTES = 32;

  /** Takes the settings of an export that no run hears of. */
  public Export(boolean sortKeys, Hidden hidden) {
    this(sortKeys, hidden, false, (_, _) -> {}, Quantity::value);
  }

  /** Returns the data of a value, and charges for the text that it may later become. */
  public Object of(Object value, Budget budget) {
    return keeps(value) ? clean(value, null, 0, budget) : Nil.NONE;
  }

  private boolean keeps(Object value) {
    if (value instanceof Nil) {
      return value == Nil.NONE && !dropNone;
    }
    // A test for a class costs less than one for an interface, so the usual values come first.
    return value instanceof String
        || value instanceof Dict
        || value instanceof Long
        || !(value instanceof Opaque);
  }

  private boolean keeps(Dict dict, int position) {
    return keeps(dict.value(position)) && !hides(dict, position);
  }

  private static boolean isMarked(String key) {
    return !key.isEmpty() && key.charAt(0) == '_';
  }

  private boolean hides(Dict dict, int position) {
    return isMarked(dict.key(position))
        && switch (hidden) {
          case NONE -> false;
          case ATTRIBUTES -> dict instanceof Instance && dict.isPrivate(position);
          case BARE -> dict.isPrivate(position);
          case ALL -> dict.op(position).key() != Op.Key.MANIFEST;
        };
  }

  /** The reference goes by a key's first letter alone, and hides all such keys or none. */
  private void compare(Dict dict, int position, @Nullable Span around) {
    Op op = dict.op(position);
    if (keeps(dict.value(position))
        && op.key() != Op.Key.MANIFEST
        && hides(dict, position) != (hidden == Hidden.BARE || hidden == Hidden.ALL)) {
      differs.accept(
          hidden == Hidden.BARE ? Difference.KEY_DROPPED : Difference.PRIVATE_KEPT,
          op.span() != null ? op.span() : around);
    }
  }

  /** Takes the place of the nearest entry around the value. */
  private Object clean(Object value, @Nullable Span around, int depth, Budget budget) {
    budget.allocate(
        LINE_BYTES + 4L * depth + (value instanceof String text ? 2L * text.length() : 0));
    if (!(value instanceof Dict) && !(value instanceof KclList)) {
      return value instanceof Quantity quantity ? numbers.apply(quantity) : value;
    }
    budget.enter();
    try {
      return value instanceof Dict dict
          ? dict(dict, around, depth + 1, budget)
          : list((KclList) value, around, depth + 1, budget);
    } finally {
      budget.leave();
    }
  }

  private KclList list(KclList list, @Nullable Span around, int depth, Budget budget) {
    budget.work(list.size());
    ListBuilder changed = null;
    for (int i = 0; i < list.size(); i++) {
      Object data = keeps(list.get(i)) ? clean(list.get(i), around, depth, budget) : null;
      if (changed == null && data != list.get(i)) {
        changed = new ListBuilder(budget, list.size()).addAll(list, 0, i);
      }
      if (changed != null && data != null) {
        changed.add(data);
      } else if (changed != null && list.get(i) == Nil.UNDEFINED) {
        changed.gap(around);
      }
    }
    return changed == null ? list : changed.build();
  }

  private Dict dict(Dict dict, @Nullable Span around, int depth, Budget budget) {
    budget.work(dict.size());
    int kept = 0;
    for (int i = 0; i < dict.size(); i++) {
      kept += keeps(dict, i) ? 1 : 0;
      if (isMarked(dict.key(i))) {
        compare(dict, i, around);
      }
    }
    if (kept == dict.size() && !sortKeys) {
      return withSameKeys(dict, around, depth, budget);
    }
    List<String> sorted =
        sortKeys ? dict.keys().asList().stream().sorted(Utf8::compare).toList() : null;
    DictBuilder data = new DictBuilder(budget, kept);
    for (int n = 0; n < dict.size(); n++) {
      int i = sorted == null ? n : dict.keys().indexOf(sorted.get(n));
      if (keeps(dict, i)) {
        data.add(dict.key(i), entry(dict, i, around, depth, budget), dict.op(i));
      }
    }
    return data.build(dict.origin());
  }

  private Dict withSameKeys(Dict dict, @Nullable Span around, int depth, Budget budget) {
    DictBuilder changed = dict instanceof Instance ? new DictBuilder(budget, dict, 0) : null;
    for (int i = 0; i < dict.size(); i++) {
      Object data = entry(dict, i, around, depth, budget);
      if (data != dict.value(i)) {
        changed = changed == null ? new DictBuilder(budget, dict, 0) : changed;
        changed.set(i, data, dict.op(i));
      }
    }
    return changed == null ? dict : changed.build(dict.origin());
  }

  private Object entry(Dict dict, int position, @Nullable Span around, int depth, Budget budget) {
    Span own = dict.op(position).span();
    try {
      budget.allocate(2L * dict.key(position).length());
      return clean(dict.value(position), own != null ? own : around, depth, budget);
    } catch (KclError error) {
      throw error.at(own);
    }
  }
}
