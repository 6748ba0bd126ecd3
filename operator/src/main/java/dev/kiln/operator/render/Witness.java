package dev.kiln.operator.render;

/** Hears what a run reads besides its trees. */
public interface Witness {
  Witness NONE = new Witness() {};

  /** The program has read the clock, or made a random id. */
  default void drew() {}

  default void optionRead(String name) {}
}
