package dev.kiln.operator.manifest;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Why a source is not Ready.
 *
 * @param permanent whether only a change to the source can mend it, so that trying again is futile
 */
public record Failure(
    Reason reason, String message, List<Diagnostic> diagnostics, boolean permanent) {
  /** A stage that has found this many failures looks no further. */
  public static final int ENOUGH = 1_000;

  public static Failure permanent(Reason reason, String message) {
    return new Failure(reason, message, List.of(), true);
  }

  public static Failure temporary(Reason reason, String message) {
    return new Failure(reason, message, List.of(), false);
  }

  /** Returns why a source's spec cannot be acted on, unless all of it could be read. */
  public static Optional<Failure> ofUnreadable(KclSource source, Reason reason) {
    return source.unreadable().entrySet().stream()
        .findFirst()
        .map(field ->
            permanent(
                reason,
                "spec.%s %s, so nothing is changed until it is mended"
                    .formatted(field.getKey(), field.getValue())));
  }

  /** Returns this failure with a diagnostic, and with the place in front of its message. */
  public Failure at(@Nullable Place place) {
    String placed = place == null ? message : place + ": " + message;
    return new Failure(reason, placed, List.of(Diagnostic.error(message, place)), permanent);
  }

  /** Returns this failure with other words. */
  public Failure saying(String other) {
    return new Failure(reason, other, diagnostics, permanent);
  }

  /** Returns the first of some failures, with the diagnostics of them all. */
  public static Failure first(List<Failure> failures) {
    Failure first = failures.getFirst();
    String more =
        failures.size() == 1
            ? ""
            : " (and "
                + (failures.size() < ENOUGH ? "" : "at least ")
                + (failures.size() - 1)
                + " more)";
    return new Failure(
        first.reason,
        first.message + more,
        failures.stream().flatMap(failure -> failure.diagnostics.stream()).toList(),
        failures.stream().anyMatch(Failure::permanent));
  }

  public FailureException exception() {
    return new FailureException(this);
  }
}
