package dev.kiln.operator.render;

/** Hears what a run reads besides its trees. */
public interface Witness {
  Witness NONE = new Witness() {};

  /** The program has read the clock, or made a random id. */
  default void drew() {}

  default void optionRead(String name) {}

  /** The program has run a chart, whose generated values are its source's own. */
  default void ranChart() {}

  /** The target namespace has played another part than to fill in for objects that name none. */
  default void usedNamespace() {}
}
