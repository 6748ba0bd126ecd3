package dev.kiln.engine.format;

import dev.kiln.engine.source.Span;

/** Hears where each value of a data file is written, so that a traced run can tell it later. */
@FunctionalInterface
public interface Placer {
  /** Returns what the reader is to use for a value, which is equal to it. */
  Object place(Object value, Span written);
}
