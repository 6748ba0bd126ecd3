package dev.kiln.tools.vet;

import dev.kiln.engine.source.Span;

/** A part of a document: its path, such as {@code spec.ports[0]}, and where it is written. */
record Field(String path, Span place) {
  Field entry(String key, Span written) {
    return new Field(path.isEmpty() ? key : path + "." + key, written);
  }

  Field item(int position, Span written) {
    return new Field(path + "[" + position + "]", written);
  }

  /** Returns how a message names it. */
  String name() {
    return path.isEmpty() ? "the document" : "`" + path + "`";
  }
}
