package dev.kiln.engine.eval;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Opaque;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values of the main module's bare expressions, which make its result with its variables. */
final class UnnamedValues {
  private record Unnamed(Object value, Span span) {}

  private final Run run;
  private final List<Unnamed> kept = new ArrayList<>();

  /** The values that later ones have displaced. */
  private final List<Unnamed> dropped = new ArrayList<>();

  UnnamedValues(Run run) {
    this.run = run;
  }

  /** As in the reference, an instance that {@code displaces} drops the first value before it. */
  void add(Object value, Span span, boolean displaces) {
    if (displaces && !kept.isEmpty()) {
      dropped.add(kept.removeFirst());
    }
    if (!(value instanceof Nil || value instanceof Opaque)) {
      kept.add(new Unnamed(value, span));
    }
  }

  /**
   * Returns the values merged with each other and with the variables, if no object is lost by it.
   */
  Object result(Dict variables, Run.@Nullable Stream stream) {
    if (stream != null) {
      Stream.concat(dropped.stream(), kept.stream()).forEach(each -> requireIn(stream, each));
      return variables;
    }
    if (kept.isEmpty()) {
      return variables;
    }
    for (Unnamed lost : dropped) {
      if (holdsObject(lost.value) && !Values.equal(lost.value, kept.getLast().value, run.budget)) {
        throw second("drop", kept.getLast(), lost);
      }
      run.warn(
          "this value is dropped, since an instance without a name follows it: give each a name",
          lost.span);
    }
    Object result = kept.getFirst().value;
    for (Unnamed later : kept.subList(1, kept.size())) {
      if (blend(result, later.value)) {
        throw second("be blended with", later, kept.getFirst());
      }
      result = combine(result, later.value, later.span);
    }
    DictBuilder shown = new DictBuilder(run.budget, variables.size());
    boolean any = false;
    for (int i = 0; i < variables.size(); i++) {
      if (variables.value(i) != Nil.UNDEFINED && !(variables.value(i) instanceof Opaque)) {
        shown.add(variables.key(i), variables.value(i), variables.op(i));
        any |= result instanceof Dict || !variables.isPrivate(i);
      }
    }
    return any ? combine(result, shown.build(null), kept.getLast().span) : result;
  }

  private void requireIn(Run.Stream stream, Unnamed unnamed) {
    if (unnamed.value instanceof Dict object
        && isObject(object)
        && stream.documents().asList().stream()
            .noneMatch(each ->
                each instanceof Dict dict
                    && Objects.equals(object.get("kind"), dict.get("kind")))) {
      throw new KclError("this object has no name, and `yaml_stream` would drop it", unnamed.span)
          .hint("put it in the stream's list")
          .note("the stream is here", stream.site());
    }
  }

  private static KclError second(String verb, Unnamed later, Unnamed earlier) {
    return new KclError(
            "this value has no name, and would " + verb + " an earlier object", later.span)
        .hint("give each a name, or put them in one list: `items = [a, b]`")
        .note("the earlier one is here", earlier.span);
  }

  private static boolean isObject(Object value) {
    return value instanceof Dict dict && dict.get("kind") instanceof String;
  }

  private boolean holdsObject(Object value) {
    run.budget.work(1);
    return switch (value) {
      case KclList list -> list.asList().stream().anyMatch(this::holdsObject);
      case Dict dict ->
          isObject(dict)
              || IntStream.range(0, dict.size()).anyMatch(i -> holdsObject(dict.value(i)));
      default -> false;
    };
  }

  /** Tells whether a merge would make one object of two, at the top or under one key. */
  private boolean blend(Object earlier, Object later) {
    if (earlier instanceof Dict a && later instanceof Dict b && !(isObject(a) && isObject(b))) {
      return IntStream.range(0, b.size())
          .anyMatch(i -> {
            Object old = a.get(b.key(i));
            return old != null && b.op(i).merge() != Merge.INSERT && blend(old, b.value(i));
          });
    }
    return holdsObject(earlier) && holdsObject(later) && !Values.equal(earlier, later, run.budget);
  }

  private Object combine(Object earlier, Object later, Span span) {
    try {
      if (earlier instanceof Dict a && later instanceof Dict b) {
        DictBuilder both = new DictBuilder(run.budget, a, b.size());
        run.entries.mergeAll(both, b, span);
        return both.build(a.origin());
      }
      if (!Values.equal(earlier, later, run.budget)) {
        throw new KclError(
                "the program's result cannot be both %s and %s"
                    .formatted(Display.brief(earlier), Display.brief(later)))
            .hint("give the value a name, or start that with `_` to hide it");
      }
      return later;
    } catch (KclError error) {
      throw error.at(span).note("the result starts here", kept.getFirst().span);
    }
  }
}
