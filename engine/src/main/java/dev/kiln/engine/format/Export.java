package dev.kiln.engine.format;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Opaque;
import dev.kiln.engine.value.Quantity;
import java.util.List;

/** Reduces values to data: no functions, no {@code Undefined}, no quantities, no instances. */
public record Export(boolean sortKeys, boolean dropPrivate, boolean dropNone) {
  /** Keeps the order, and all that is data. */
  public static final Export PLAIN = new Export(false, false, false);

  /** Returns the data of a value, and charges for the text that it may later become. */
  public Object of(Object value, Budget budget) {
    return value == Nil.UNDEFINED || value instanceof Opaque ? Nil.NONE : clean(value, 0, budget);
  }

  private boolean keeps(Object value) {
    return value != Nil.UNDEFINED && !(value instanceof Opaque) && !(dropNone && value == Nil.NONE);
  }

  private Object clean(Object value, int depth, Budget budget) {
    budget.allocate(8 + 4L * depth);
    if (value instanceof String text) {
      budget.allocate(text.length(), 2);
      return text;
    }
    if (!(value instanceof Dict) && !(value instanceof KclList)) {
      return value instanceof Quantity quantity ? quantity.value() : value;
    }
    budget.enter();
    try {
      return value instanceof Dict dict
          ? dict(dict, depth + 1, budget)
          : list((KclList) value, depth + 1, budget);
    } finally {
      budget.leave();
    }
  }

  private KclList list(KclList list, int depth, Budget budget) {
    ListBuilder data = new ListBuilder(budget, list.size());
    for (int i = 0; i < list.size(); i++) {
      if (keeps(list.get(i))) {
        data.add(clean(list.get(i), depth, budget));
      }
    }
    return data.build();
  }

  private Dict dict(Dict dict, int depth, Budget budget) {
    int kept = 0;
    for (int i = 0; i < dict.size(); i++) {
      kept += keeps(dict.value(i)) ? 1 : 0;
    }
    List<String> sorted = sortKeys ? dict.keys().asList().stream().sorted().toList() : null;
    DictBuilder data = new DictBuilder(budget, kept);
    for (int n = 0; n < dict.size(); n++) {
      int i = sorted == null ? n : dict.keys().indexOf(sorted.get(n));
      String key = dict.key(i);
      if (keeps(dict.value(i)) && !(dropPrivate && key.startsWith("_"))) {
        budget.allocate(2L * key.length());
        try {
          data.add(key, clean(dict.value(i), depth, budget), Op.UNION);
        } catch (KclError error) {
          throw error.at(dict.op(i).span());
        }
      }
    }
    return data.build(dict.origin());
  }
}
