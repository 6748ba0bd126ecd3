package dev.kiln.engine.eval;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Op;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The compiled statements of a module, or of one schema without its parents and mixins.
 *
 * @param frameSize how many locals its frame has; each statement has slots of its own
 * @param names the names that it uses which may be attributes of the instance
 * @param key the local that holds the key of the index signature, or -1
 * @param indexDefault the index signature's default
 */
record Body(
    List<Step> steps,
    int frameSize,
    List<String> names,
    Parameters parameters,
    List<Assertion> checks,
    List<Deprecation> deprecations,
    int key,
    @Nullable Node indexDefault) {

  /** What a step does with its value. Those from {@link #ASSIGN} on have a target. */
  enum Action {
    /** Nothing: the step is there for its effect. */
    EFFECT,
    /** Chooses among the steps that it guards. */
    TEST,
    /** Adds it to the main module's result. */
    OUTPUT,
    /** Adds it to the main module's result, and drops the first value that is there. */
    DISPLACE,
    /** Assigns it. */
    ASSIGN,
    /** Assigns it, as what an operator or a unification makes of the variable's value. */
    UPDATE,
    /** Assigns it, as the variable's value with one part changed. */
    AMEND,
    /** Assigns it, but is not even evaluated if the config overrides the attribute. */
    DEFAULT;

    boolean replacesWhole() {
      return this == ASSIGN || this == UPDATE;
    }
  }

  /**
   * One statement, or one condition.
   *
   * @param target the variable that it assigns, or nothing
   * @param guard the position of the test that it depends on, or -1
   * @param branch the outcome of that test with which it runs
   * @param updates whether its value is made from that of its target
   */
  record Step(
      Action action,
      String target,
      Node value,
      Op op,
      int guard,
      boolean branch,
      boolean updates) {}

  /** {@code @deprecated} on an attribute, or on the schema if {@code attribute} is empty. */
  record Deprecation(String attribute, CallCompiler.Operands arguments, Span span) {}
}
