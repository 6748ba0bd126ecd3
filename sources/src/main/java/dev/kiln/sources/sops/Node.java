package dev.kiln.sources.sops;

import java.util.List;

/** A part of a document, in the one shape that SOPS gives to all of its formats. */
sealed interface Node permits Node.Mapping, Node.Sequence, Node.Entry, Node.Comment, Scalar {
  /** Holds entries and comments. */
  record Mapping(List<Node> items) implements Node {
    List<Entry> entries() {
      return items.stream().filter(Entry.class::isInstance).map(Entry.class::cast).toList();
    }
  }

  /** Holds values and comments. */
  record Sequence(List<Node> items) implements Node {}

  record Entry(String key, Node value) implements Node {}

  /**
   * Stands before the item that it is about.
   *
   * @param text what follows the {@code #}
   * @param inline whether it is written at the end of that item's line
   */
  record Comment(String text, boolean inline) implements Node {}
}
