package dev.kiln.tools.lsp;

import dev.kiln.engine.diagnostic.Diagnostic.Note;
import dev.kiln.engine.diagnostic.Diagnostic.Severity;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.sources.fetch.SourceException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.DiagnosticRelatedInformation;
import org.eclipse.lsp4j.DiagnosticSeverity;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;

/** The errors and warnings of a file's program, in the protocol's form. */
final class Findings {
  private static final Range TOP = new Range(new Position(0, 0), new Position(0, 0));

  private final Program program;
  private final String path;
  private final Map<String, List<Diagnostic>> byPath = new HashMap<>();

  private Findings(Program program, String path) {
    this.program = program;
    this.path = path;
  }

  /** Returns, by path, all that is found in a file, and the errors of the rest of its program. */
  static Map<String, List<Diagnostic>> of(Workspace workspace, String path) {
    Program program;
    try {
      program = workspace.programs.asRun(path);
    } catch (UncheckedIOException e) {
      return Map.of(
          path, List.of(diagnostic(TOP, String.valueOf(e.getMessage()), DiagnosticSeverity.Error)));
    }
    var findings = new Findings(program, path);
    if (program.packages.pending()) {
      findings.add(
          path,
          TOP,
          "the dependencies of kcl.mod are being downloaded",
          DiagnosticSeverity.Information,
          List.of());
    }
    for (SourceException failure : program.packages.failures()) {
      findings.add(
          path,
          TOP,
          String.valueOf(failure.getMessage()),
          DiagnosticSeverity.Error,
          List.of(new Note("it is asked for here", failure.place())));
    }
    program.checked.diagnostics().forEach(findings::add);
    return findings.byPath;
  }

  private void add(dev.kiln.engine.diagnostic.Diagnostic found) {
    Place place = found.place();
    String message = found.message() + (found.hint().isEmpty() ? "" : "\n" + found.hint());
    boolean error = found.severity() == Severity.ERROR;
    DiagnosticSeverity severity = error ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
    if (place == null) {
      add(path, TOP, message, severity, found.notes());
    } else if (error || place.file().equals(program.workspace.disk.label(path))) {
      add(
          program.pathOf(place.file()),
          program.location(place).getRange(),
          message,
          severity,
          found.notes());
    }
  }

  private void add(
      String file, Range range, String message, DiagnosticSeverity severity, List<Note> notes) {
    List<DiagnosticRelatedInformation> related = new ArrayList<>();
    for (Note note : notes) {
      // A copy of a whole package is too much to write for a note.
      if (note.place() != null && !program.isCached(note.place().file())) {
        related.add(
            new DiagnosticRelatedInformation(program.location(note.place()), note.message()));
      }
    }
    Diagnostic diagnostic = diagnostic(range, message, severity);
    diagnostic.setRelatedInformation(related.isEmpty() ? null : related);
    byPath.computeIfAbsent(file, _ -> new ArrayList<>()).add(diagnostic);
  }

  private static Diagnostic diagnostic(Range range, String message, DiagnosticSeverity severity) {
    return new Diagnostic(range, message, severity, "kiln");
  }
}
