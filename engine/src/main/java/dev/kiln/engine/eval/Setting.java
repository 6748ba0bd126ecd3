package dev.kiln.engine.eval;

import dev.kiln.engine.value.Op;

/** A value with the operator that says where it was written, and what it overrode. */
record Setting(Object value, Op op) {
  /** Takes a value that is no entry, such as an item. Only its {@link Links.Link} has a place. */
  Setting(Object value) {
    this(value, Op.UNION);
  }
}
