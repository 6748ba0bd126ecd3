package dev.kiln.engine.eval;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Quantity;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where the strings, numbers and booleans of a traced run came from. Each expression gives a copy
 * of its own, which is then known by its identity wherever lists, arguments and builtins take it.
 */
final class Links {
  /** The sites of the calls in progress, from the innermost. */
  record Calls(Span site, @Nullable Calls outer) {}

  /** The expression that gave a value, what it was made from, and what it overrode. */
  record Link(
      Span span, @Nullable Calls calls, List<Setting> inputs, Op.@Nullable Earlier earlier) {}

  /** About 150 MiB. Later values are known only by their entries. */
  private static final int MOST = 1_000_000;

  private final IdentityHashMap<Object, Link> links = new IdentityHashMap<>();

  /** Finds the strings that the run itself knows by their identity, and so must not be copied. */
  private final Predicate<String> irreplaceable;

  Links(Predicate<String> irreplaceable) {
    this.irreplaceable = irreplaceable;
  }

  @Nullable Link of(Object value) {
    return links.get(value);
  }

  boolean isFull() {
    return links.size() >= MOST;
  }

  /** Returns an equal value that has the link, or the same one if it cannot have one. */
  Object attach(Object value, Link link) {
    Object copy =
        isFull() || (value instanceof String text && irreplaceable.test(text)) ? null : copy(value);
    if (copy == null) {
      return value;
    }
    links.put(copy, link);
    return copy;
  }

  /** Returns the number that a quantity is in the output, with the same link. */
  Object number(Quantity quantity) {
    Link link = of(quantity);
    return link == null ? quantity.value() : attach(quantity.value(), link);
  }

  // Only the constructors give a box that nothing else shares.
  @SuppressWarnings({"removal", "deprecation", "BoxedPrimitiveConstructor"})
  private static @Nullable Object copy(Object value) {
    return switch (value) {
      case String text -> new String(text);
      case Long whole -> new Long(whole);
      case Double real -> new Double(real);
      case Boolean truth -> new Boolean(truth);
      case Quantity quantity -> new Quantity(quantity.amount(), quantity.unit());
      default -> null;
    };
  }
}
