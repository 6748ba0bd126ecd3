package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A lambda, with the values that the variables around it had when it was made. */
public final class Closure implements Function {
  /** A variable's slot in the frame around a lambda, and in the lambda's own. */
  record Capture(int outer, int inner) {}

  /** What all closures of one lambda share. */
  record Code(
      Parameters parameters,
      Node body,
      Type result,
      int frameSize,
      List<Capture> captures,
      Span span) {}

  private final Code code;
  private final Frame origin;
  private final @Nullable Object[] captured;

  Closure(Code code, Frame origin) {
    origin.budget.allocate(96 + 4L * (code.captures.size() + origin.locals.length));
    this.code = code;
    this.origin = origin;
    captured = new Object[code.captures.size()];
    for (int i = 0; i < captured.length; i++) {
      captured[i] = origin.locals[code.captures.get(i).outer];
    }
  }

  /** Returns the type of a parameter, or {@code any} if there is none there. */
  public Type parameterType(int position) {
    List<Parameters.Parameter> all = code.parameters.list();
    return position < all.size() ? all.get(position).type() : Type.Basic.ANY;
  }

  /** Returns a value as a parameter would take it, or fails as a call with it would. */
  public Object asArgument(int position, Object value, Run run) {
    return run.coercion.convert(value, parameterType(position), code.span, "the result");
  }

  public Span span() {
    return code.span;
  }

  @Override
  public Object call(Run run, Arguments arguments, Span site) {
    Budget budget = run.budget;
    Frame frame = new Frame(run, code.frameSize, origin.self, origin.attributes, this);
    for (int i = 0; i < captured.length; i++) {
      frame.locals[code.captures.get(i).inner] = captured[i];
    }
    frame.arguments = arguments;
    long mark = budget.mark();
    budget.enter();
    try {
      code.parameters.refuseUnknown(arguments, site);
      code.parameters.bind(arguments, frame, site);
      Object result =
          run.coercion.convert(code.body.eval(frame), code.result, code.span, "the result");
      return Values.keepOnly(result, budget, mark);
    } catch (KclError error) {
      throw error.at(code.span).note("called from here", site);
    } finally {
      budget.leave();
    }
  }

  /** Lets the lambda call itself through the variable that it was just assigned to. */
  void assignedTo(int outerSlot) {
    for (int i = 0; i < captured.length; i++) {
      if (code.captures.get(i).outer == outerSlot) {
        captured[i] = this;
      }
    }
  }

  /** Tells whether a slot is a parameter that takes the caller's own value, and not a copy. */
  boolean sharesArgument(int slot) {
    return slot < code.parameters.list().size()
        && (parameterType(slot) == Type.Basic.ANY || parameterType(slot) instanceof SchemaType);
  }

  void writeThrough(int innerSlot, Object value) {
    for (int i = 0; i < captured.length; i++) {
      if (code.captures.get(i).inner == innerSlot) {
        origin.budget.retain(Values.weight(value));
        captured[i] = value;
        origin.writeThrough(code.captures.get(i).outer, value);
      }
    }
  }
}
