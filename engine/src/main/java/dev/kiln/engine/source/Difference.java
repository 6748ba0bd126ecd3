package dev.kiln.engine.source;

import dev.kiln.engine.diagnostic.Diagnostic;

/**
 * The cases in which the reference gives a wrong value and Kiln the right one. Someone who moves
 * from the reference needs to know of each, so it is a warning. All are in docs/compatibility.md.
 */
public enum Difference {
  APPEND_REPEATED("can append these items more than once"),
  APPEND_WITH_TYPE("drops the earlier value, as if this were `=`"),
  ARGUMENT_RETYPED("reads this argument as a number or a word, which changes its text"),
  BRANCH_SPLIT("can take both branches, as this tests a variable that it assigns"),
  BUILTIN_NAME("drops a variable that is set by calling the builtin of its name"),
  BYTES_COUNTED("counts bytes, not characters"),
  CHILDREN_LEFT_OUT("leaves out the instances of child schemas from other packages"),
  DEFAULT_RESTORED("resets to their defaults the attributes that this config leaves out"),
  DEFAULT_SHARED("can also change the variable that this attribute's default is"),
  EQUAL_QUANTITIES("finds no two numbers with units equal"),
  EQUAL_DICTS("takes equal dicts for different ones if their keys are in another order"),
  INSTANCE_REPEATED("also lists an instance as it was before each update"),
  KEY_DROPPED("drops a key that starts with `_`, also if it is quoted or decoded"),
  KEYWORD_IGNORED("ignores this call's keyword arguments"),
  LOGARITHM("computes the logarithm of an integer wrongly"),
  LOOP_VARIABLE_LOST("loses a loop's variable after an entry that has it as its key"),
  MERGE_KEY("keeps `<<` as a key, and does not merge"),
  ORDER_OF_CONDITIONS("can move this above or below an `if` or `**`, and let the other value win"),
  OVERRIDE_RETYPED("reads this value as a number, which changes its text"),
  PART_SHARED("also changes the value that this variable was taken from"),
  PRIVATE_KEPT("keeps private attributes in a stream that has no `opts`"),

  REST_DROPPED("drops what follows the last split"),
  ROOT_MODULE(
      "imports the module of this name at the root, not the one beside the nearest kcl.mod"),
  STATEMENT_REPLAYED("can run this statement twice, or skip it, as its variable is read before it"),
  ASSIGNMENT_IGNORED("can ignore this assignment, as it follows an update of the variable"),
  UNIT_TRUNCATED("drops the fraction"),
  VALUE_IGNORED("ignores the digits, the width or the value that it is given");

  private final String reference;

  Difference(String reference) {
    this.reference = reference;
  }

  /** Returns the warning for a line at which the case arises. */
  public Diagnostic at(Span span) {
    String start = reference.startsWith("can ") ? "`kcl` may give" : "`kcl` gives";
    return Diagnostic.warning(start + " another result: it " + reference, span.place());
  }
}
