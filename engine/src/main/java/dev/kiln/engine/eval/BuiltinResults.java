package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;

/** Places what builtins give in a traced run, since no expression has written its parts. */
record BuiltinResults(Links links, Budget budget) {
  /** A longer list from a builtin is mostly a range to loop over. */
  private static final int MOST_STAMPED = 10_000;

  /** Gives a builtin's call as their place to its result, and to the parts that have none. */
  @SuppressWarnings("ReferenceEquality") // A part that has a place comes back as itself.
  Object stamped(Object value, Links.Link link) {
    budget.work(1);
    if (value instanceof KclList list) {
      Object[] items = list.asList().toArray();
      boolean changed = false;
      for (int i = 0; i < items.length && items.length <= MOST_STAMPED; i++) {
        items[i] = links.of(items[i]) != null ? items[i] : stamped(items[i], link);
        changed |= items[i] != list.get(i);
      }
      return changed ? KclList.withGap(budget, items, list.gap()) : list;
    } else if (!(value instanceof Dict dict) || value instanceof Instance) {
      return links.attach(value, link);
    } else {
      DictBuilder changed = null;
      for (int i = 0; i < dict.size(); i++) {
        if (dict.op(i).span() == null) {
          changed = changed == null ? new DictBuilder(budget, dict, 0) : changed;
          Object part = dict.value(i);
          changed.set(
              i, links.of(part) != null ? part : stamped(part, link), dict.op(i).at(link.span()));
        }
      }
      return changed == null ? dict : changed.build(dict.origin());
    }
  }
}
