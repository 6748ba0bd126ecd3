package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Keys;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Opaque;
import dev.kiln.engine.value.ValueSet;
import dev.kiln.engine.value.Values;
import java.util.HashSet;
import java.util.Set;

/** Merges dicts, instances and lists, entry by entry, as each entry's operator says. */
final class Merger {
  /** What a merge is for. */
  enum Mode {
    /** {@code a | b}. A union of two different values is an error. */
    UNION,
    /** The entries of one config. As for a union, but no schema runs again. */
    ENTRIES,
    /** A config into a default. The later value wins. */
    DEFAULTS,
    /** The same, but items that a list has already are not appended again. */
    REPEATS
  }

  private final Run run;
  private final Mode mode;

  Merger(Run run, Mode mode) {
    this.run = run;
    this.mode = mode;
  }

  /**
   * Returns {@code earlier | later}. Values that are not both lists or both dicts give the later.
   */
  Object union(Object earlier, Object later, Span site) {
    if (later instanceof Nil && !(earlier instanceof Nil)) {
      return earlier;
    }
    if (earlier instanceof Dict a && later instanceof Dict b) {
      return dicts(a, b, site);
    }
    if (earlier instanceof KclList a && later instanceof KclList b) {
      ListBuilder merged = new ListBuilder(run.budget, Math.max(a.size(), b.size()));
      int shared = Math.min(a.size(), b.size());
      for (int i = 0; i < shared; i++) {
        Object item = union(a.get(i), b.get(i), site);
        merged.add(
            run.tracer == null || item instanceof Dict
                ? item
                : run.tracer.histories.replacing(item, new Setting(a.get(i))));
      }
      return merged.addAll(a, shared, a.size()).addAll(b, shared, b.size()).build();
    }
    return later;
  }

  Dict dicts(Dict earlier, Dict later, Span site) {
    Instance model =
        earlier instanceof Instance first
            ? first
            : later instanceof Instance second ? second : null;
    boolean rerun = mode != Mode.ENTRIES && model != null && !model.isDetached();
    if (rerun && earlier instanceof Instance instance && !(later instanceof Instance)) {
      for (int i = 0; i < later.size(); i++) {
        InstanceScope.admits(instance.schema(), later, i);
      }
    }
    DictBuilder merged =
        new DictBuilder(run.budget, earlier, earlier instanceof Instance ? 0 : later.size());
    mergeAll(merged, later, site);
    Span origin = later.origin() != null ? later.origin() : earlier.origin();
    if (model == null) {
      return merged.build(origin);
    }
    Arguments arguments =
        later instanceof Instance second && second.arguments().size() > 0
            ? second.arguments()
            : model.arguments();
    Keys configured = configured(earlier).union(configured(later));
    Instance instance =
        merged.build(
            new Instance.Recipe(model.schema(), configured, arguments, model.isDetached()), origin);
    return rerun ? run.instantiator.again(instance, site) : instance;
  }

  private static Keys configured(Dict dict) {
    return dict instanceof Instance instance ? instance.configured() : dict.keys();
  }

  void mergeAll(DictBuilder into, Dict entries, Span site) {
    run.budget.work(entries.size());
    for (int i = 0; i < entries.size(); i++) {
      Op op = entries.op(i);
      boolean whole =
          mode == Mode.ENTRIES
              && entries instanceof Instance
              && op.merge() == Merge.OVERRIDE
              && op.index() == null
              && entries.value(i) instanceof KclList;
      merge(
          into,
          entries.key(i),
          entries.value(i),
          whole ? op.replacing(Op.Whole.UNPACKED) : op,
          site);
    }
  }

  /** Merges one entry. The key then has this entry's operator, for later merges. */
  void merge(DictBuilder into, String key, Object value, Op op, Span site) {
    int position = into.indexOf(key);
    if (position >= 0) {
      Op old = into.op(position);
      Object merged = apply(key, into.value(position), old, value, op, site);
      // A key that is data does not become private by getting another value.
      Op next = old.key() != Op.Key.BARE && key.startsWith("_") ? op.with(old.key()) : op;
      Op left = op.index() == null ? followed(old, next, value) : old;
      if (isIgnored(value, op, merged)) {
        left = left.writtenAs(old);
      } else if (run.tracer != null) {
        Setting traced =
            run.tracer.histories.merged(
                new Setting(merged, left), op, new Setting(into.value(position), old));
        merged = traced.value();
        left = traced.op();
      }
      into.set(position, merged, left);
    } else if (op.index() == null || (op.index() == 0 && op.merge() == Merge.INSERT)) {
      into.add(key, value, op);
    } else {
      throw new KclError(
              "`" + key + "` has no list here to take the index " + op.index(), op.span())
          .hint("give the list earlier in the same config");
    }
  }

  /** Tells whether an entry was an empty value that left the earlier one as it is. */
  static boolean isIgnored(Object value, Op op, Object merged) {
    return value instanceof Nil && op.index() == null && !(merged instanceof Nil);
  }

  /** Returns the operator of a key once a later entry has been merged into it. */
  private Op followed(Op old, Op next, Object value) {
    if (mode == Mode.ENTRIES && old.whole() != Op.Whole.NO && next.merge() == Merge.INSERT) {
      return next.replacing(Op.Whole.EXTENDED);
    }
    Op.Appended earlier = old.appended();
    if (earlier == null || next.merge() != Merge.INSERT || !(value instanceof KclList more)) {
      return next;
    }
    KclList given = next.appended() != null ? next.appended().items() : more;
    return next.appending(
        new Op.Appended(earlier.items().plus(given, run.budget), earlier.schema()));
  }

  /** Returns the value of a key after an entry. */
  Object apply(String key, Object old, Op oldOp, Object value, Op op, Span site) {
    if (op.merge() == Merge.INSERT) {
      return insert(key, old, value, op);
    }
    if (op.index() != null) {
      return item(key, old, value, op, site);
    }
    if (op.extended()
        && mode != Mode.ENTRIES
        && old instanceof KclList replaced
        && replaced.size() > 0) {
      run.differs(Difference.APPEND_REPEATED, op.span());
    }
    if (op.merge() == Merge.OVERRIDE || old == Nil.UNDEFINED) {
      return value;
    }
    if (value instanceof Nil) {
      return old instanceof Nil ? value : old;
    }
    if ((mode == Mode.UNION || mode == Mode.ENTRIES) && !agree(old, value)) {
      throw new KclError(
              "conflicting values for `%s`: %s and %s"
                  .formatted(key, Display.brief(old), Display.brief(value)),
              op.span())
          .hint("write `=` to replace the earlier value")
          .note("the earlier value is set here", oldOp.span());
    }
    return union(old, value, site);
  }

  private boolean agree(Object a, Object b) {
    if (a instanceof Nil || b instanceof Nil || (a instanceof Dict && b instanceof Dict)) {
      return true;
    }
    if (!(a instanceof KclList x && b instanceof KclList y)) {
      return Values.equal(a, b, run.budget) || (a instanceof Opaque && b instanceof Opaque);
    }
    boolean agree = x.size() == y.size();
    for (int i = 0; agree && i < x.size(); i++) {
      run.budget.work(1);
      agree = agree(x.get(i), y.get(i));
    }
    return agree;
  }

  private Object insert(String key, Object old, Object value, Op op) {
    if (value instanceof Nil) {
      return old;
    }
    Object start = old instanceof Nil ? KclList.of(run.budget) : old;
    if (!(start instanceof KclList list && value instanceof KclList more)) {
      throw new KclError(
          "`+=` joins lists, but `%s` is %s and gets %s"
              .formatted(key, Values.describe(start), Values.describe(value)),
          op.span());
    }
    KclList given = op.appended() != null ? op.appended().items() : more;
    if (mode == Mode.REPEATS && given.size() > 0 && hasAll(list, given)) {
      run.differs(Difference.APPEND_REPEATED, op.span());
      return list;
    }
    // An instance's list has its schema's items too, which the earlier list may have already.
    if (op.appended() != null && list.size() > 0) {
      KclList once = list.plus(given, run.budget);
      if (hasAll(once, more)) {
        run.differs(Difference.APPEND_REPEATED, op.span());
        return once;
      }
    }
    if (op.index() == null) {
      return list.plus(more, run.budget);
    }
    int at = position(key, op, list.size(), list.size());
    return new ListBuilder(run.budget, (long) list.size() + more.size())
        .addAll(list, 0, at)
        .addAll(more, 0, more.size())
        .addAll(list, at, list.size())
        .build();
  }

  /** A dict counts as the instance that was made of it, which keeps its origin. */
  private boolean hasAll(KclList list, KclList items) {
    Set<Span> made = new HashSet<>();
    for (Object item : list) {
      if (item instanceof Instance instance && instance.origin() != null) {
        made.add(instance.origin());
      }
    }
    ValueSet present = ValueSet.of(list, run.budget);
    return items.asList().stream()
        .allMatch(item ->
            (item instanceof Dict dict && made.contains(dict.origin()))
                || present.find(item) != null);
  }

  private Object item(String key, Object old, Object value, Op op, Span site) {
    if (!(old instanceof KclList list)) {
      throw new KclError("`" + key + "` is " + Values.describe(old) + ", not a list", op.span());
    }
    int at = position(key, op, list.size(), list.size() - 1);
    ListBuilder changed = new ListBuilder(run.budget, list.size()).addAll(list, 0, at);
    if (op.merge() == Merge.UNION) {
      changed.add(
          apply(key, list.get(at), Op.UNION, value, new Op(op.merge(), null, op.span()), site));
    } else if (!(value instanceof Nil)) {
      changed.add(value);
    }
    return changed.addAll(list, at + 1, list.size()).build();
  }

  private static int position(String key, Op op, int size, int last) {
    long index = requireNonNull(op.index());
    long at = index < 0 ? index + size : index;
    if (at < 0 || at > last) {
      throw new KclError(
          "the index %d is outside `%s`, which has %d items".formatted(index, key, size),
          op.span());
    }
    return (int) at;
  }
}
