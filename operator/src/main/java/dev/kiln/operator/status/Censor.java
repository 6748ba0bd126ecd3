package dev.kiln.operator.status;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.manifest.Redactor;

/** Redacts and bounds all text that came from outside. */
public final class Censor {
  private static final int MAX_MESSAGE = 2_000;
  private static final int MAX_NAME = 300;

  private Redactor redactor = Redactor.NONE;

  /** Adds values that no text may show. */
  public void hide(Redactor more) {
    redactor = redactor.with(more);
  }

  public Redactor redactor() {
    return redactor;
  }

  /** Returns a text as a status, an Event or a log may show it. */
  public String safe(String text) {
    return safe(text, MAX_MESSAGE);
  }

  private String safe(String text, int limit) {
    String redacted = redactor.redact(text);
    if (redacted.length() <= limit) {
      return redacted;
    }
    // Advice comes last, so the middle goes.
    int tail = limit / 4;
    return (redacted.substring(0, limit - tail - 5)
            + " ... "
            + redacted.substring(redacted.length() - tail))
        .replaceAll("\\p{Cs}", "");
  }

  KclSourceStatus.Plan safe(KclSourceStatus.Plan plan) {
    return new KclSourceStatus.Plan(
        plan.id(),
        plan.revision(),
        plan.summary(),
        plan.changes().stream()
            .map(change ->
                new KclSourceStatus.Change(
                    change.action(),
                    safe(change.object(), MAX_NAME),
                    change.fields().stream().map(field -> safe(field, MAX_NAME / 3)).toList()))
            .toList());
  }

  KclSourceStatus.Diagnostic safe(Diagnostic diagnostic) {
    StringBuilder message = new StringBuilder(diagnostic.message());
    if (!diagnostic.hint().isEmpty()) {
      message.append("; ").append(diagnostic.hint());
    }
    diagnostic
        .notes()
        .forEach(note ->
            message
                .append("\n")
                .append(note.place() == null ? "" : note.place() + ": ")
                .append(note.message()));
    String severity = diagnostic.severity() == Diagnostic.Severity.ERROR ? "Error" : "Warning";
    Place place = diagnostic.place();
    return place == null
        ? new KclSourceStatus.Diagnostic(severity, safe(message.toString()), null, null, null)
        : new KclSourceStatus.Diagnostic(
            severity, safe(message.toString()), place.file(), place.line(), place.column());
  }
}
