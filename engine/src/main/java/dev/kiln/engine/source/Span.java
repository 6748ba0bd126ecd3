package dev.kiln.engine.source;

import dev.kiln.engine.diagnostic.Place;

/** The characters of a file from {@code start} up to {@code end}. */
public record Span(SourceFile file, int start, int end) {
  /** Returns the span from this one's start to the other's end. */
  public Span to(Span last) {
    return new Span(file, start, last.end);
  }

  public String text() {
    return file.text().substring(start, end);
  }

  /** Returns the part of the span that lies on its first line. */
  public Place place() {
    return file.place(start, end);
  }

  /** Returns where the span starts, with no text, in a time that does not grow with its line. */
  public Place position() {
    return file.position(start);
  }

  /** Returns {@link #place}, with the text of this entry even in a file that may hold secrets. */
  public Place entryPlace() {
    return file.entryPlace(start, end);
  }
}
