package dev.kiln.view.diff;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Failure;
import java.util.List;

/**
 * Changes to the objects of a source, masked.
 *
 * @param diagnostics the program's warnings
 * @param warnings what the changes leave out, and why
 * @param failures what would stop the changes
 * @param differs false if there are no changes, or only paused objects that would stay the same
 */
public record Diff(
    List<ObjectChange> changes,
    List<Diagnostic> diagnostics,
    List<String> warnings,
    List<Failure> failures,
    boolean differs) {

  /** Returns what stands for changes that cannot be worked out. */
  static Diff unknown(String why) {
    return new Diff(List.of(), List.of(), List.of("there is no diff, as " + why), List.of(), true);
  }
}
