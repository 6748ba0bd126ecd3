package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * Notes, in a traced run, what each value overrode. When a list or a dict replaces another, each of
 * its parts is told at once, so that a part keeps its history wherever it is merged or copied.
 */
@SuppressWarnings("ReferenceEquality") // A part that is the very same has overridden nothing.
final class Histories {
  private final Budget budget;
  private final Links links;
  private final IdentityHashMap<Object, Object> originals = new IdentityHashMap<>();

  Histories(Budget budget, Links links) {
    this.budget = budget;
    this.links = links;
  }

  /** Returns the instance that a value is a copy of, or else the value. */
  Object original(Object value) {
    return originals.getOrDefault(value, value);
  }

  /** Returns an entry as the result of merging one with the operator {@code by} into an old one. */
  Setting merged(Setting result, Op by, Setting old) {
    boolean whole = by.merge() == Merge.OVERRIDE && by.index() == null;
    boolean joined = !whole && isContainer(result.value()) && isContainer(old.value());
    // The parts of a union have met in merges of their own, and an insertion replaces none.
    boolean partsMet = by.merge() == Merge.INSERT || (joined && by.index() == null);
    return new Setting(
        partsMet ? result.value() : over(result.value(), old.value()),
        after(by.index() == null ? result.op() : result.op().writtenAs(by), old, joined));
  }

  /** Returns the new value of a variable. One that {@code updates} it was made from the old. */
  Setting assigned(Setting given, Setting old, boolean updates) {
    return new Setting(
        over(given.value(), old.value()),
        after(given.op(), old, updates && isContainer(given.value())));
  }

  /** Does the same for a value that has no operator, as an item or a lambda's variable. */
  Object replacing(Object value, Setting old) {
    Links.Link link = links.of(value);
    if (link == null || value == old.value() || old.value() == Nil.UNDEFINED) {
      return over(value, old.value());
    }
    var earlier = new Op.Earlier(old.value(), old.op(), false, link.earlier());
    return links.attach(value, new Links.Link(link.span(), link.calls(), link.inputs(), earlier));
  }

  /** Returns an equal value whose parts have overridden those of an old one. */
  Object over(Object value, Object old) {
    if (value instanceof Unevaluated skipped) {
      return new Unevaluated(skipped.path(), skipped.expr(), old);
    } else if (value == old || !isContainer(value) || !isContainer(old)) {
      return value;
    }
    budget.enter();
    try {
      return value instanceof Dict dict ? entries(dict, old) : items((KclList) value, old);
    } finally {
      budget.leave();
    }
  }

  private static Op after(Op op, Setting old, boolean joined) {
    return old.value() == Nil.UNDEFINED && old.op().earlier() == null
        ? op
        : op.after(old.value(), old.op(), joined);
  }

  private static boolean isContainer(Object value) {
    return value instanceof Dict || value instanceof KclList || value instanceof Unevaluated;
  }

  private Dict entries(Dict dict, Object old) {
    budget.work(dict.size());
    DictBuilder changed = null;
    for (int i = 0; i < dict.size(); i++) {
      for (Setting part : parts(old, dict.key(i))) {
        if (part.value() != dict.value(i) || part.op() != dict.op(i)) {
          changed = changed == null ? new DictBuilder(budget, dict, 0) : changed;
          changed.set(i, over(changed.value(i), part.value()), after(changed.op(i), part, false));
        }
      }
    }
    if (changed == null || !(dict instanceof Instance instance)) {
      return changed == null ? dict : changed.build(dict.origin());
    }
    Instance copy =
        changed.build(
            new Instance.Recipe(
                instance.schema(),
                instance.configured(),
                instance.arguments(),
                instance.isDetached()),
            dict.origin());
    originals.put(copy, original(instance));
    return copy;
  }

  /** An item replaces the one at its position, unless either of the two has only moved. */
  private KclList items(KclList list, Object old) {
    budget.work(list.size());
    Object[] changed = null;
    Set<Object> present = null;
    Set<Object> former = Set.of();
    for (int i = 0; i < list.size(); i++) {
      for (Setting part : parts(old, i)) {
        if (part.value() == list.get(i)) {
          continue;
        } else if (present == null) {
          present = identities(list);
          former = old instanceof KclList earlier ? identities(earlier) : former;
        }
        if (!present.contains(part.value()) && !former.contains(list.get(i))) {
          changed = changed == null ? list.asList().toArray() : changed;
          changed[i] = replacing(changed[i], part);
        }
      }
    }
    return changed == null ? list : KclList.withGap(budget, changed, list.gap());
  }

  private static Set<Object> identities(KclList list) {
    Set<Object> items = Collections.newSetFromMap(new IdentityHashMap<>());
    items.addAll(list.asList());
    return items;
  }

  /** Returns what a value has for a key or a position, the latest first. */
  static List<Setting> parts(Object whole, Object step) {
    if (whole instanceof Dict dict && step instanceof String key) {
      int at = dict.keys().indexOf(key);
      return at < 0 ? List.of() : List.of(new Setting(dict.value(at), dict.op(at)));
    } else if (whole instanceof KclList list && step instanceof Integer at) {
      return at < list.size() ? List.of(new Setting(list.get(at))) : List.of();
    } else if (whole instanceof Unevaluated skipped) {
      List<Setting> found = new ArrayList<>(skipped.parts(step));
      if (skipped.under() != null) {
        found.addAll(parts(skipped.under(), step));
      }
      return found;
    }
    return List.of();
  }
}
