package dev.kiln.engine.eval;

import dev.kiln.engine.value.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The steps of a module, or of a schema with its parents and mixins, and who assigns each slot. */
final class Plan {
  /** A step of a body, with its target and its guard numbered for the whole plan. */
  record Placed(Body.Step step, int body, int slot, int guard) {}

  final Keys keys;
  final List<Body> bodies;
  final Placed[] steps;

  /** For each slot, the first step that assigns it, or -1. */
  final int[] firstSetter;

  /** For each step, the next that assigns the same slot, or -1. */
  final int[] nextSetter;

  /** For each body, the slot of each of its names, or -1. */
  final int[][] attributes;

  Plan(Keys keys, List<Body> bodies) {
    this.keys = keys;
    this.bodies = bodies;
    attributes = new int[bodies.size()][];
    List<Placed> placed = new ArrayList<>();
    for (int i = 0; i < bodies.size(); i++) {
      int offset = placed.size();
      for (Body.Step step : bodies.get(i).steps()) {
        boolean assigns = step.action().compareTo(Body.Action.ASSIGN) >= 0;
        int slot = assigns ? keys.indexOf(step.target()) : -1;
        placed.add(new Placed(step, i, slot, step.guard() < 0 ? -1 : step.guard() + offset));
      }
      attributes[i] = bodies.get(i).names().stream().mapToInt(keys::indexOf).toArray();
    }
    steps = placed.toArray(Placed[]::new);
    firstSetter = new int[keys.size()];
    nextSetter = new int[steps.length];
    Arrays.fill(firstSetter, -1);
    for (int i = steps.length - 1; i >= 0; i--) {
      int slot = steps[i].slot;
      if (slot >= 0) {
        nextSetter[i] = firstSetter[slot];
        firstSetter[slot] = i;
      }
    }
  }

  /** Tells whether a test decides about another slot than the given one. */
  boolean guardsOthers(int test, int slot) {
    for (int i = test + 1; i < steps.length && steps[i].guard >= test; i++) {
      if (steps[i].slot >= 0 && steps[i].slot != slot) {
        return true;
      }
    }
    return false;
  }

  /**
   * Tells whether the reference goes wrong if a step is needed before its turn. It runs an update
   * again in its turn, and of an {@code if} that assigns in both branches it runs only the last.
   */
  boolean isReplayed(int step) {
    Placed placed = steps[step];
    if (step == firstSetter[placed.slot]) {
      return false;
    }
    int next = nextSetter[step];
    return placed.step.action() == Body.Action.UPDATE
        || (placed.guard >= 0 && placed.step.branch() && next >= 0 && isUnder(next, placed.guard));
  }

  private boolean isUnder(int step, int test) {
    int at = step;
    while (at > test) {
      at = steps[at].guard;
    }
    return at == test;
  }
}
