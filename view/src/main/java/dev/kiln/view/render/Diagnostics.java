package dev.kiln.view.render;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.Redactor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Masks diagnostics, whose messages and quoted lines may hold the values of Secrets. */
final class Diagnostics {
  private Diagnostics() {}

  static List<Diagnostic> masked(List<Diagnostic> diagnostics, Redactor redactor, Tree files) {
    return diagnostics.stream()
        .map(each -> masked(SecretFiles.unquoted(each, files::file), redactor))
        .toList();
  }

  private static Diagnostic masked(Diagnostic diagnostic, Redactor redactor) {
    return new Diagnostic(
        diagnostic.severity(),
        redactor.redact(diagnostic.message()),
        masked(diagnostic.place(), redactor),
        redactor.redact(diagnostic.hint()),
        diagnostic.notes().stream()
            .map(note ->
                new Diagnostic.Note(
                    redactor.redact(note.message()), masked(note.place(), redactor)))
            .toList());
  }

  private static @Nullable Place masked(@Nullable Place place, Redactor redactor) {
    return place == null
        ? null
        : new Place(
            redactor.redact(place.file()),
            place.line(),
            place.column(),
            place.length(),
            redactor.redact(place.text()));
  }
}
