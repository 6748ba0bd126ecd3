package dev.kiln.engine.eval;

import dev.kiln.engine.value.Values;

/** Compiled code. It is immutable and shared by all runs; what changes is in the frame. */
@FunctionalInterface
interface Node {
  Object eval(Frame frame);

  default boolean holds(Frame frame) {
    Object value = eval(frame);
    return value instanceof Boolean truth ? truth : Values.truthy(value);
  }

  /** Evaluates a node. Many operands are leaves, which are read without an interface call. */
  static Object valueOf(Node node, Frame frame) {
    if (node instanceof Constant constant) {
      return constant.value();
    }
    return node instanceof Variable.Local local ? local.eval(frame) : node.eval(frame);
  }

  /** Evaluates nodes in order, into a new array. */
  static Object[] evalAll(Node[] nodes, Frame frame) {
    Object[] values = new Object[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      values[i] = valueOf(nodes[i], frame);
    }
    return values;
  }
}
