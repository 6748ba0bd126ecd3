package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Opaque;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The top-level variables of a module in one run. As in the reference, a variable that has been
 * updated from its own value, as by {@code _x += 1}, is read in sequence from there on. So is any
 * variable that has a value, by a schema's code.
 */
final class ModuleScope extends Scope {
  private record Output(Object value, Span span) {}

  final Executable executable;
  private final Frame frame;
  private final Op[] ops;
  private final BitSet updated = new BitSet();
  private final BitSet assigned = new BitSet();

  /** How many schemas were running when the innermost step started. */
  private int depthAtStep;

  private final List<Output> outputs = new ArrayList<>();

  ModuleScope(Run run, Executable executable) {
    super(run, executable.plan());
    this.executable = executable;
    frame = new Frame(run, plan.bodies.getFirst().frameSize(), null, Frame.NO_ATTRIBUTES, null);
    ops = new Op[values.length];
    Arrays.fill(ops, Op.UNION);
  }

  @Override
  boolean execute(Plan.Placed placed) {
    Body.Step step = placed.step();
    // A variable must be whole, even if it is first read from inside an instance.
    int suspended = run.requirements.suspend();
    int outerDepth = depthAtStep;
    depthAtStep = run.instantiator.depth;
    Object value;
    try {
      value = step.value().eval(frame);
    } finally {
      depthAtStep = outerDepth;
      run.requirements.resume(suspended);
    }
    if (placed.slot() >= 0) {
      values[placed.slot()] = value;
      ops[placed.slot()] = step.op();
      assigned.set(placed.slot());
    } else if (step.action() == Body.Action.OUTPUT || step.action() == Body.Action.DISPLACE) {
      output(value, step);
    }
    return step.action() != Body.Action.TEST || Values.truthy(value);
  }

  private void output(Object value, Body.Step step) {
    if (step.action() == Body.Action.DISPLACE && !outputs.isEmpty()) {
      run.warn(
          "this value is dropped, since an instance without a name follows it: give each a name",
          outputs.removeFirst().span);
    }
    if (!(value instanceof Nil || value instanceof Opaque)) {
      outputs.add(new Output(value, requireNonNull(step.op().span())));
    }
  }

  /**
   * The grammar suite has {@code instances()} list an instance twice if it is used before its line.
   */
  @Override
  void passBy(Plan.Placed placed) {
    Span statement = requireNonNull(placed.step().op().span());
    if (placed.slot() >= 0
        && values[placed.slot()] instanceof Instance instance
        && instance.origin() != null
        && instance.origin().file().equals(statement.file())
        && instance.origin().end() == statement.end()) {
      run.registry.add(instance, statement, run.budget);
    }
  }

  @Override
  void updates(int slot) {
    updated.set(slot);
  }

  @Override
  boolean readsInSequence(int slot) {
    return updated.get(slot) || (run.instantiator.depth > depthAtStep && assigned.get(slot));
  }

  @Override
  void prepare(int slot, boolean last) {}

  Object result() {
    Dict variables = new Dict(run.budget, plan.keys, values, ops, null);
    if (outputs.isEmpty()) {
      return variables;
    }
    Object result = outputs.getFirst().value;
    for (Output output : outputs.subList(1, outputs.size())) {
      result = combine(result, output.value, output.span);
    }
    DictBuilder shown = new DictBuilder(run.budget, values.length);
    boolean any = false;
    for (int i = 0; i < values.length; i++) {
      if (values[i] != Nil.UNDEFINED && !(values[i] instanceof Opaque)) {
        shown.add(plan.keys.get(i), values[i], ops[i]);
        any |= result instanceof Dict || !plan.keys.get(i).startsWith("_");
      }
    }
    return any ? combine(result, shown.build(null), outputs.getLast().span) : result;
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
      throw error.at(span).note("the result starts here", outputs.getFirst().span);
    }
  }
}
