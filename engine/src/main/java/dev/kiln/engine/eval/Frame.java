package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Values;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The variables of one call of a lambda, of one schema's body in an instance, or of a module. */
final class Frame {
  static final int[] NO_ATTRIBUTES = {};

  final Run run;
  final Budget budget;

  /** Parameters, loop variables and so on. A slot is null until it is assigned. */
  final @Nullable Object[] locals;

  /** The instance that is being built, in a schema's code. */
  final @Nullable InstanceScope self;

  /** For each name that the schema's code uses, its slot in {@link #self}, or -1. */
  final int[] attributes;

  final @Nullable Closure closure;

  /** What the lambda was called with. */
  Arguments arguments = Arguments.NONE;

  Frame(
      Run run,
      int size,
      @Nullable InstanceScope self,
      int[] attributes,
      @Nullable Closure closure) {
    this.run = run;
    this.budget = run.budget;
    this.locals = new Object[size];
    this.self = self;
    this.attributes = attributes;
    this.closure = closure;
  }

  /** Tells whether a slot still has the very value that the caller gave by a keyword. */
  @SuppressWarnings("ReferenceEquality")
  boolean holdsKeywordArgument(int slot) {
    return IntStream.range(arguments.positional(), arguments.size())
        .anyMatch(i -> arguments.get(i) == locals[slot]);
  }

  /** Changes a variable, also in the frames that it was captured or passed from. */
  @SuppressWarnings(
      "ReferenceEquality") // A parameter that was assigned anew is no longer the argument.
  void writeThrough(int slot, Object value) {
    if (closure != null && closure.sharesArgument(slot) && slot < arguments.positional()) {
      Object passed = Objects.requireNonNullElse(arguments.changed(slot), arguments.get(slot));
      if (locals[slot] == passed) {
        budget.retain(Values.weight(value));
        arguments.change(slot, value);
      }
    }
    locals[slot] = value;
    if (closure != null) {
      closure.writeThrough(slot, value);
    }
  }
}
