package dev.kiln.operator.status;

import dev.kiln.crds.Reason;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.manifest.Failure;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the line of a program that led to an error in another file, such as a library's. */
final class Callers {
  /** The notes of the engine that make up a chain of calls. */
  private static final Pattern CALL = Pattern.compile("called from here|while building this .*");

  private Callers() {}

  /** Returns a clause that names the line, or the empty string. */
  static String of(Failure failure) {
    Diagnostic error = failure.diagnostics().isEmpty() ? null : failure.diagnostics().getFirst();
    Place place = error == null ? null : error.place();
    if (error == null || place == null || failure.reason() != Reason.EVALUATION_ERROR) {
      return "";
    }
    List<Place> calls =
        error.notes().stream()
            .filter(note -> CALL.matcher(note.message()).matches())
            .flatMap(note -> Stream.ofNullable(note.place()))
            .toList();
    // The chain ends in the program's own file, and its first line there is the one that called
    // out.
    return calls.stream()
        .filter(
            call -> call.file().equals(calls.getLast().file()) && !call.file().equals(place.file()))
        .findFirst()
        .map(call -> " (called from " + call + ")")
        .orElse("");
  }
}
