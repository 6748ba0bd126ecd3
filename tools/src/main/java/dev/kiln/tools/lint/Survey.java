package dev.kiln.tools.lint;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Joins the reports of programs that share files. A file is judged where it is really used: an
 * overlay names what its base defines, so it looks broken if its folder is read alone.
 */
public final class Survey {
  /** Why a file was read, from the best reason to the weakest. */
  public enum Reason {
    /** Someone named it as an entry, or it is imported. */
    USED,
    /** It is among the files that make its folder a package. */
    PACKAGE,
    /** It was read with all the files of its folder, as a test is. */
    FOLDER
  }

  private record Finding(Diagnostic diagnostic, Reason reason) {}

  private static final Place NOWHERE = new Place("", 0, 0, 1, "");

  private final Map<String, Reason> best = new HashMap<>();
  private final List<Finding> findings = new ArrayList<>();

  /** Adds a program whose entries were read for a reason. */
  public void add(Linter.Report report, Reason reason) {
    report.imported().forEach(file -> best.put(file, Reason.USED));
    report
        .entries()
        .forEach(file -> best.merge(file, reason, (a, b) -> a.compareTo(b) < 0 ? a : b));
    for (Diagnostic diagnostic : report.diagnostics()) {
      String file = placeOf(diagnostic).file();
      boolean inEntry = report.entries().contains(file) && !report.imported().contains(file);
      findings.add(new Finding(diagnostic, inEntry ? reason : Reason.USED));
    }
  }

  /** Adds what kept a program from being read. */
  public void add(Diagnostic failure) {
    findings.add(new Finding(failure, Reason.USED));
  }

  /** Returns each finding once, in the order of files and lines. */
  public List<Diagnostic> diagnostics() {
    return findings.stream()
        .filter(this::stands)
        .map(Finding::diagnostic)
        .distinct()
        .sorted(
            Comparator.comparing(
                Survey::placeOf,
                Comparator.comparing(Place::file)
                    .thenComparingInt(Place::line)
                    .thenComparingInt(Place::column)))
        .toList();
  }

  private boolean stands(Finding finding) {
    return finding.reason == Reason.USED
        || finding.reason == best.get(placeOf(finding.diagnostic).file());
  }

  private static Place placeOf(Diagnostic diagnostic) {
    return Objects.requireNonNullElse(diagnostic.place(), NOWHERE);
  }
}
