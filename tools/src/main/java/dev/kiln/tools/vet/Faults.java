package dev.kiln.tools.vet;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is wrong with one document. Every error has its place in the data. */
final class Faults {
  private final Span document;
  private final List<Diagnostic> errors = new ArrayList<>();
  private final List<Diagnostic> warnings = new ArrayList<>();
  private final Set<Span> spoiled = new HashSet<>();

  Faults(Span document) {
    this.document = document;
  }

  /** Adds an error. If its place is in the schema, that becomes a note of a place in the data. */
  void add(KclError error) {
    Diagnostic found = error.diagnostic();
    if (isInData(found.place())) {
      errors.add(found);
      return;
    }
    List<Diagnostic.Note> notes = new ArrayList<>(found.notes());
    Place place =
        notes.stream()
            .map(Diagnostic.Note::place)
            .filter(this::isInData)
            .findFirst()
            .orElseGet(document::place);
    notes.removeIf(note -> place.equals(note.place()));
    if (found.place() != null) {
      notes.addFirst(new Diagnostic.Note("this is where it fails", found.place()));
    }
    errors.add(new Diagnostic(found.severity(), found.message(), place, found.hint(), notes));
  }

  void warn(Diagnostic warning) {
    if (isInData(warning.place())) {
      warnings.add(warning);
    }
  }

  private boolean isInData(@Nullable Place place) {
    return place != null && place.file().equals(document.file().label());
  }

  int count() {
    return errors.size();
  }

  boolean hasErrors() {
    return !errors.isEmpty();
  }

  /** Notes that an entry's value has an error in it, so that what follows from that is none. */
  void spoil(Span entry) {
    spoiled.add(entry);
  }

  boolean isSpoiled(@Nullable Span entry) {
    return spoiled.contains(entry);
  }

  /** Returns the errors in the order of their lines, and then the warnings. */
  List<Diagnostic> all() {
    List<Diagnostic> all = new ArrayList<>(errors);
    all.sort(
        Comparator.comparing(
            each -> Objects.requireNonNull(each.place()),
            Comparator.comparingInt(Place::line).thenComparingInt(Place::column)));
    all.addAll(warnings);
    return all;
  }
}
