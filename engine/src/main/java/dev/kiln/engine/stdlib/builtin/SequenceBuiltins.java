package dev.kiln.engine.stdlib.builtin;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.Closure;
import dev.kiln.engine.eval.Function;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Types;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.ValueSet;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The builtins on lists, and on what can be looped over like one. */
final class SequenceBuiltins {
  private static final String ITERABLE = "str | [] | {:}";

  private SequenceBuiltins() {}

  static void addTo(NativeModule module) {
    module
        .define("len(x: " + ITERABLE + ") -> int", SequenceBuiltins::len)
        .define("isunique(list: []) -> bool", SequenceBuiltins::isUnique)
        .define(
            "sorted(x: " + ITERABLE + ", reverse: bool = False) -> []", SequenceBuiltins::sorted)
        .define(
            "range(start: int, stop: int = None, step: int = 1) -> [int]", SequenceBuiltins::range)
        .define("min(*args) -> any", call -> extreme(call, -1))
        .define("max(*args) -> any", call -> extreme(call, 1))
        .define("sum(iterable: [], start = 0) -> any", SequenceBuiltins::sum)
        .define("zip(*args) -> []", SequenceBuiltins::zip)
        .define("reduce(reducer, list: [], initial = Undefined) -> any", SequenceBuiltins::reduce);
    for (String suffix : List.of("_true", "")) {
      module
          .define("all" + suffix + "(x: " + ITERABLE + ") -> bool", call -> !some(call, false))
          .define("any" + suffix + "(x: " + ITERABLE + ") -> bool", call -> some(call, true));
    }
  }

  private static Object len(Call call) {
    return (long)
        switch (call.get(0)) {
          case KclList list -> list.size();
          case Dict dict -> dict.size();
          case String text -> call.characters(text, text.length());
          default -> throw call.wrong(0, "a string, a list or a dict");
        };
  }

  private static boolean some(Call call, boolean truth) {
    return call.items(0).asList().stream().anyMatch(item -> Values.truthy(item) == truth);
  }

  private static boolean isUnique(Call call) {
    var seen = new ValueSet(call.budget());
    for (Object item : call.list(0)) {
      Object other = seen.add(item);
      if (other != null) {
        call.differsIf(
            item instanceof Dict a
                && other instanceof Dict b
                && !a.keys().asList().equals(b.keys().asList()),
            Difference.EQUAL_DICTS);
        return false;
      }
    }
    return true;
  }

  private static Object sorted(Call call) {
    List<Object> items = new ArrayList<>(call.items(0).asList());
    Comparator<Object> order = (a, b) -> Values.compare(a, b, call.budget());
    try {
      items.sort(call.flag(1) ? order.reversed() : order);
    } catch (IllegalArgumentException _) {
      throw new KclError("these items have no consistent order");
    }
    return KclList.copyOf(call.budget(), items);
  }

  private static Object range(Call call) {
    long start = call.has(1) ? call.integer(0) : 0;
    long stop = call.integer(call.has(1) ? 1 : 0);
    long step = call.has(2) ? call.integer(2) : 1;
    call.differsIf(!call.has(1) && step != 1, Difference.KEYWORD_IGNORED);
    if (call.arguments().positional() > 1 && !call.has(1)) {
      throw call.wrong(1, "an integer");
    }
    if (step == 0) {
      throw new KclError("the step of a range cannot be 0");
    }
    double estimate = Math.max(0, Math.ceil(((double) stop - start) / step));
    ListBuilder numbers = new ListBuilder(call.budget(), (long) Math.min(estimate, 1e12));
    for (long n = start; step > 0 ? n < stop : n > stop; n += step) {
      numbers.add(n);
      if ((n + step < n) != (step < 0)) {
        break;
      }
    }
    return numbers.build();
  }

  private static Object extreme(Call call, int sign) {
    Arguments arguments = call.arguments();
    List<Object> items =
        arguments.positional() == 1
            ? Values.items(arguments.get(0), call.budget()).asList()
            : IntStream.range(0, arguments.positional()).mapToObj(arguments::get).toList();
    return items.stream()
        .reduce((a, b) -> Values.compare(b, a, call.budget()) * (long) sign > 0 ? b : a)
        .orElseThrow(() -> new KclError("there is no least or greatest of nothing"));
  }

  private static Object sum(Call call) {
    KclList items = call.list(0);
    Object total = call.get(1);
    if (total instanceof String start
        && items.asList().stream().allMatch(String.class::isInstance)) {
      TextBuilder text = new TextBuilder(call.budget()).append(start);
      items.forEach(item -> text.append((String) item));
      return text.toString();
    }
    for (Object item : items) {
      total = call.apply(Operator.ADD, total, item);
    }
    return total;
  }

  private static Object zip(Call call) {
    Budget budget = call.budget();
    List<KclList> lists =
        IntStream.range(0, call.arguments().positional())
            .mapToObj(i -> Values.items(call.arguments().get(i), budget))
            .toList();
    int size = lists.stream().mapToInt(KclList::size).min().orElse(0);
    ListBuilder rows = new ListBuilder(budget, size);
    for (int i = 0; i < size; i++) {
      ListBuilder row = new ListBuilder(budget, lists.size());
      for (KclList list : lists) {
        row.add(list.get(i));
      }
      rows.add(row.build());
    }
    return rows.build();
  }

  private static Object reduce(Call call) {
    Function reducer = Function.of(call.get(0));
    KclList items = call.list(1);
    boolean seeded = call.arguments().size() > 2;
    if (!seeded && items.size() == 0) {
      if (reducer instanceof Closure closure && !admitsNone(closure.parameterType(0))) {
        throw new KclError("`reduce` of an empty list needs an initial value");
      }
      return Nil.NONE;
    }
    Budget budget = call.budget();
    long mark = budget.mark();
    Object total = seeded ? call.get(2) : items.get(0);
    for (int i = seeded ? 0 : 1; i < items.size(); i++) {
      total = reducer.call(call.run(), Arguments.of(total, items.get(i)), call.site());
      total = Values.keepOnly(total, budget, mark);
    }
    return reducer instanceof Closure closure ? closure.asArgument(0, total, call.run()) : total;
  }

  private static boolean admitsNone(Type type) {
    return Types.members(type).stream().anyMatch(t -> t == Type.Basic.ANY || t == Type.Basic.NONE);
  }
}
