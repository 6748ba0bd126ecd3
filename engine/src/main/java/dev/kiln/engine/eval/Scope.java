package dev.kiln.engine.eval;

import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Values;
import java.util.Arrays;

/**
 * The variables of a module or an instance while its plan runs. Each step takes effect once, though
 * one that was started early may be abandoned part of the way, and started again.
 *
 * <p>Reading a variable first runs all steps that assign it, so order does not matter and the read
 * gives the final value. The exception is a step that would need the reader's own result, as in
 * {@code _x = _x + 1}: the read stops before it, and gives the value so far.
 */
abstract sealed class Scope permits ModuleScope, InstanceScope {
  private static final byte PENDING = 0;
  private static final byte RUNNING = 1;
  private static final byte PASSED = 2;
  private static final byte FAILED = 3;
  private static final byte SKIPPED = 4;

  /** In {@link #next}: the slot has its final value. */
  private static final int SETTLED = -2;

  final Run run;
  final Plan plan;
  final Object[] values;
  private final byte[] states;

  /** For each slot, the next step to assign it; -1 when there is none left. */
  private final int[] next;

  /** The innermost running step, or -1. */
  private int current = -1;

  /** The bytes of the steps that were started early, which outlive the reader's calls. */
  long retained;

  /** Unwinds a step that was started early, and turned out to need one that is still running. */
  private static final class Premature extends RuntimeException {
    private static final long serialVersionUID = 1;

    final transient Scope scope;
    final int awaited;

    Premature(Scope scope, int awaited) {
      super(null, null, false, false);
      this.scope = scope;
      this.awaited = awaited;
    }
  }

  Scope(Run run, Plan plan) {
    this.run = run;
    this.plan = plan;
    values = new Object[plan.keys.size()];
    Arrays.fill(values, Nil.UNDEFINED);
    states = new byte[plan.steps.length];
    next = Arrays.copyOf(plan.firstSetter, plan.firstSetter.length);
  }

  /** Evaluates a step and acts on its value. Returns the outcome of a test. */
  abstract boolean execute(Plan.Placed placed);

  /**
   * Makes a slot's value ready to be read. {@code last} tells that no step will assign it again.
   */
  abstract void prepare(int slot, boolean last);

  /** Notes that a step reads the slot that it assigns. */
  void updates(int slot) {}

  /** Tells whether a read of a slot leaves out the steps after the reader. */
  boolean readsInSequence(int slot) {
    return false;
  }

  /** Tells whether the innermost running step is one that assigns a slot. */
  final boolean isAssigning(int slot) {
    return current >= 0 && plan.steps[current].slot() == slot;
  }

  final void runAll() {
    for (int step = 0; step < states.length; step++) {
      if (states[step] == PENDING) {
        run(step);
      }
    }
    for (int slot = 0; slot < values.length; slot++) {
      settle(slot);
    }
  }

  final Object read(int slot) {
    return next[slot] == SETTLED ? values[slot] : force(slot);
  }

  /** Replaces a value from outside the plan, as a lambda does with {@code _cache.key = value}. */
  final void overwrite(int slot, Object value) {
    run.budget.retain(Values.weight(value));
    values[slot] = value;
  }

  private Object force(int slot) {
    int reader = current;
    int last = readsInSequence(slot) ? reader : Integer.MAX_VALUE;
    for (int step = next[slot]; step >= 0; step = next[slot]) {
      if (step == reader && plan.steps[step].step().action().replacesWhole()) {
        updates(slot);
      }
      int blocker = step > last ? reader : blocker(step);
      if (reader >= 0
          && blocker == reader
          && blocker != step
          && step <= last
          && plan.guardsOthers(blocker, slot)) {
        run.differsInOwnCode(Difference.BRANCH_SPLIT, plan.steps[blocker].step().op().span());
      }
      if (blocker >= 0 && blocker < reader) {
        throw new Premature(this, blocker);
      }
      if (blocker >= 0 || !runEarly(step, slot, reader)) {
        prepare(slot, false);
        return values[slot];
      }
    }
    settle(slot);
    return values[slot];
  }

  /** Runs a step for a reader. Returns false if the reader must do without it. */
  private boolean runEarly(int step, int slot, int reader) {
    long mark = run.budget.mark();
    int listed = run.registry.mark();
    try {
      run(step);
      run.registry.keepSince(listed);
      if (states[step] != SKIPPED && plan.isReplayed(step)) {
        run.differsInOwnCode(Difference.STATEMENT_REPLAYED, plan.steps[step].step().op().span());
      }
      return true;
    } catch (Premature premature) {
      run.registry.dropSince(listed);
      boolean hasEarlier = step > reader && step != plan.firstSetter[slot];
      if (premature.scope == this && (premature.awaited == reader || hasEarlier)) {
        return false;
      }
      throw premature;
    } finally {
      retained += run.budget.retain(run.budget.mark() - mark);
    }
  }

  /** Returns the step itself, or a test that guards it, if that is running; else -1. */
  private int blocker(int step) {
    int at = step;
    while (at >= 0 && states[at] == PENDING) {
      at = plan.steps[at].guard();
    }
    return at >= 0 && states[at] == RUNNING ? at : -1;
  }

  private void run(int step) {
    if (states[step] != PENDING) {
      return;
    }
    Plan.Placed placed = plan.steps[step];
    if (placed.guard() >= 0) {
      run(placed.guard());
    }
    if (placed.guard() >= 0
        && states[placed.guard()] != (placed.step().branch() ? PASSED : FAILED)) {
      states[step] = SKIPPED;
    } else {
      int outer = current;
      byte outcome = PENDING;
      current = step;
      states[step] = RUNNING;
      try {
        outcome = execute(placed) ? PASSED : FAILED;
      } catch (KclError error) {
        String target = placed.step().target();
        String what = target.isEmpty() ? "in this statement" : "while evaluating `" + target + "`";
        throw error.note(what, placed.step().op().span());
      } catch (StackOverflowError _) {
        throw KclError.tooDeep().at(placed.step().op().span());
      } finally {
        states[step] = outcome;
        current = outer;
      }
    }
    if (placed.slot() >= 0) {
      next[placed.slot()] = plan.nextSetter[step];
    }
  }

  private void settle(int slot) {
    if (next[slot] != SETTLED) {
      prepare(slot, true);
      next[slot] = SETTLED;
    }
  }
}
