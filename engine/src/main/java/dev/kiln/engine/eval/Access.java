package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Keys;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;
import java.util.List;
import java.util.stream.IntStream;

/** Reads and replaces the attributes, items and slices of values. */
final class Access {
  private Access() {}

  static Object select(Object target, String name, NativeModule stringMethods) {
    if (target instanceof Dict dict) {
      Object value = dict.get(name);
      if (value == null && dict instanceof Instance of && of.schema().typeOfKey(name) == null) {
        throw of.schema().noAttribute(name);
      }
      return value == null ? Nil.UNDEFINED : value;
    }
    if (target instanceof String text && stringMethods.value(name) instanceof Builtin method) {
      return method.boundTo(text);
    }
    if (target instanceof Schema schema && name.equals("instances")) {
      return (Function)
          (run, arguments, site) ->
              run.registry.instancesOf(
                  schema.type, arguments.size() > 0 && Values.truthy(arguments.get(0)), site);
    }
    throw new KclError(Values.describe(target) + " has no attribute `" + name + "`")
        .hint(
            target instanceof Nil
                ? "write `?." + name + "` if the value may be missing"
                : target instanceof String ? Spelling.hint(name, stringMethods.names()) : "");
  }

  static Object index(Object target, Object index, Budget budget) {
    if (target instanceof Dict dict) {
      Object value = index instanceof Nil ? null : dict.get(ConfigCompiler.key(index));
      return value == null ? Nil.UNDEFINED : value;
    }
    if (target instanceof KclList list && index instanceof Long at) {
      return list.get(position(at, list.size(), "list"));
    }
    if (target instanceof String text && index instanceof Long at) {
      int length = text.codePointCount(0, text.length());
      int position = position(at, length, "string");
      budget.allocate(48);
      budget.work(length >> 5);
      if (length != text.length()) {
        position = text.offsetByCodePoints(0, position);
      }
      return Character.toString(text.codePointAt(position));
    }
    throw new KclError(
            "cannot index " + Values.describe(target) + " with " + Values.describe(index))
        .hint(target instanceof Nil ? "write `?[...]` if the value may be missing" : "");
  }

  private static int position(long index, int size, String what) {
    long position = index < 0 ? index + size : index;
    if (position < 0 || position >= size) {
      throw new KclError("the index %d is outside a %s of length %d".formatted(index, what, size))
          .caughtAs(what + " index out of range: " + index);
    }
    return (int) position;
  }

  /** The positions that a slice takes. */
  private record Range(long start, long step, long count) {
    static Range of(Object from, Object to, Object by, int size) {
      long step = Math.clamp(bound(by, 1), -Integer.MAX_VALUE, Integer.MAX_VALUE);
      if (step == 0) {
        throw new KclError("the step of a slice cannot be 0");
      }
      long lowest = step > 0 ? 0 : -1;
      long start = within(bound(from, step > 0 ? 0 : Long.MAX_VALUE), size, lowest);
      long end = within(bound(to, step > 0 ? Long.MAX_VALUE : Long.MIN_VALUE), size, lowest);
      return new Range(start, step, Math.max(0, Math.ceilDiv(end - start, step)));
    }

    private static long bound(Object value, long fallback) {
      if (!(value instanceof Long) && !(value instanceof Nil)) {
        throw new KclError("a slice takes integers, not " + Values.describe(value));
      }
      return value instanceof Long given ? given : fallback;
    }

    private static long within(long index, int size, long lowest) {
      return Math.clamp(index < 0 ? index + size : index, lowest, size + lowest);
    }

    int at(int n) {
      return (int) (start + n * step);
    }
  }

  static Object slice(Object target, Object from, Object to, Object by, Budget budget) {
    if (target instanceof KclList list) {
      Range range = Range.of(from, to, by, list.size());
      ListBuilder part = new ListBuilder(budget, range.count);
      for (int n = 0; n < range.count; n++) {
        part.add(list.get(range.at(n)));
      }
      return part.build();
    }
    if (!(target instanceof String text)) {
      throw new KclError("cannot slice " + Values.describe(target));
    }
    int length = text.codePointCount(0, text.length());
    Range range = Range.of(from, to, by, length);
    budget.allocate(range.count + 12, 2);
    budget.work(length >> 5);
    if (range.step == 1 && length == text.length()) {
      return text.substring(range.at(0), range.at((int) range.count));
    }
    budget.allocate(length, 4);
    int[] all = text.codePoints().toArray();
    int[] part = IntStream.range(0, (int) range.count).map(n -> all[range.at(n)]).toArray();
    return new String(part, 0, part.length);
  }

  /** Returns a value with one attribute or item replaced. An instance's schema runs again. */
  static Object with(Object target, Object key, boolean bare, Object value, Run run, Span site) {
    if (target instanceof KclList list && key instanceof Long index) {
      int at = position(index, list.size(), "list");
      return new ListBuilder(run.budget, list.size())
          .addAll(list, 0, at)
          .add(
              run.tracer == null
                  ? value
                  : run.tracer.histories.replacing(value, new Setting(list.get(at))))
          .addAll(list, at + 1, list.size())
          .build();
    }
    if (!(target instanceof Dict dict && key instanceof String name)) {
      throw new KclError("cannot set " + Display.brief(key) + " in " + Values.describe(target));
    }
    DictBuilder changed =
        new DictBuilder(run.budget, dict, 1)
            .put(
                name,
                value,
                bare ? Op.UNION.asBare(true) : run.privateKeys.operatorOf(name, Op.UNION));
    int at = changed.indexOf(name);
    Op written = new Op(Merge.OVERRIDE, null, site);
    Op op =
        dict instanceof Instance
            ? written.with(changed.op(at).key())
            : changed.op(at).writtenAs(written);
    changed.set(at, value, op);
    if (run.tracer != null && at < dict.size()) {
      Setting entry =
          run.tracer.histories.assigned(
              new Setting(value, op), new Setting(dict.value(at), dict.op(at)), false);
      changed.set(at, entry.value(), entry.op());
    }
    if (!(dict instanceof Instance instance)) {
      return changed.build(dict.origin());
    }
    Keys configured = instance.configured().union(Keys.of(List.of(name)));
    Instance.Recipe recipe =
        new Instance.Recipe(
            instance.schema(), configured, instance.arguments(), instance.isDetached());
    Instance result = changed.build(recipe, site);
    return instance.isDetached() ? result : run.instantiator.again(result, site);
  }
}
