package dev.kiln.engine.format;

import dev.kiln.engine.source.Span;
import java.util.List;

/** Hears where each value of a data file is written, so that a traced run can tell it later. */
@FunctionalInterface
public interface Placer {
  /** Returns what the reader is to use for a value, which is equal to it. */
  Object place(Object value, Span written);

  /** Hears where the items of a list start, or the documents in the list that a reader returns. */
  default void items(Object list, List<Span> written) {}
}
