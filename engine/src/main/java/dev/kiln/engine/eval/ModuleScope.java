package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.Difference;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The top-level variables of a module in one run. As in the reference, a variable that has been
 * updated from its own value, as by {@code _x += 1}, is read in sequence from there on. So is any
 * variable that has a value, by a schema's code.
 */
final class ModuleScope extends Scope {

  final Executable executable;
  private final Frame frame;
  final Op[] ops;
  private final BitSet updated = new BitSet();
  private final BitSet assigned = new BitSet();

  /** How many schemas were running when the innermost step started. */
  private int depthAtStep;

  /** Whether the latest step has read the variable that it assigns. */
  private boolean readsOwn;

  private final UnnamedValues unnamed;

  /** For each slot, where the registry has the instance that its last step made, or -1. */
  private final int[] listed;

  ModuleScope(Run run, Executable executable) {
    super(run, executable.plan());
    this.executable = executable;
    frame = new Frame(run, plan.bodies.getFirst().frameSize(), null, Frame.NO_ATTRIBUTES, null);
    ops = new Op[values.length];
    Arrays.fill(ops, Op.UNION.asBare(true));
    unnamed = new UnnamedValues(run);
    listed = new int[values.length];
    Arrays.fill(listed, -1);
  }

  @Override
  boolean execute(Plan.Placed placed) {
    Body.Step step = placed.step();
    // A variable must be whole, even if it is first read from inside an instance.
    int suspended = run.requirements.suspend();
    int outerDepth = depthAtStep;
    depthAtStep = run.instantiator.depth;
    int mark = run.registry.mark();
    boolean afterUpdate = placed.slot() >= 0 && updated.get(placed.slot());
    readsOwn = false;
    Object value;
    try {
      value = step.value().eval(frame);
    } finally {
      depthAtStep = outerDepth;
      run.requirements.resume(suspended);
    }
    if (placed.slot() >= 0) {
      relist(placed, mark, value);
      if (afterUpdate && step.action() == Body.Action.ASSIGN && !readsOwn) {
        run.differsInOwnCode(Difference.ASSIGNMENT_IGNORED, step.op().span());
      }
      assign(placed.slot(), step, value);
      assigned.set(placed.slot());
    } else if (step.action() == Body.Action.OUTPUT || step.action() == Body.Action.DISPLACE) {
      unnamed.add(value, requireNonNull(step.op().span()), step.action() == Body.Action.DISPLACE);
    }
    return step.action() != Body.Action.TEST || Values.truthy(value);
  }

  private void assign(int slot, Body.Step step, Object value) {
    if (run.tracer == null) {
      values[slot] = value;
      ops[slot] = step.op();
    } else {
      Setting given = run.tracer.assigned(step, value, new Setting(values[slot], ops[slot]));
      values[slot] = given.value();
      ops[slot] = given.op();
    }
  }

  /** A traced run copies an instance to give it a history, and the registry has the original. */
  private Object original(Object value) {
    return run.tracer == null ? value : run.tracer.histories.original(value);
  }

  /** An update of a variable makes a new instance, which {@code instances()} lists for the old. */
  private void relist(Plan.Placed placed, int mark, Object value) {
    int slot = placed.slot();
    int position = run.registry.madeSince(mark, original(value));
    if (position >= 0 && listed[slot] >= 0 && placed.step().action() != Body.Action.ASSIGN) {
      Object old = original(values[slot]);
      run.budget.work(values.length);
      if (Stream.of(values).map(this::original).filter(old::equals).count() == 1) {
        run.registry.supersede(listed[slot], old);
      }
    }
    listed[slot] = position;
  }

  @Override
  void updates(int slot) {
    updated.set(slot);
    readsOwn = true;
  }

  @Override
  boolean readsInSequence(int slot) {
    return updated.get(slot) || (run.instantiator.depth > depthAtStep && assigned.get(slot));
  }

  @Override
  void prepare(int slot, boolean last) {}

  Object result(Run.@Nullable Stream stream) {
    return unnamed.result(new Dict(run.budget, plan.keys, values, ops, null), stream);
  }
}
