package dev.kiln.operator.claim;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.plan.Claims;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds out whether the sources in {@code spec.dependsOn} let a revision go ahead. */
record Dependencies(Directory directory, KclSource source, Desired desired) {
  /** Returns what the source waits for, or null if it may go ahead. */
  Claims.@Nullable Dependency check(Ledger ledger) {
    boolean passed =
        (ledger.releases().hasBegun(desired)
                || (ledger.releases().inForce() == 0
                    && desired.digest().equals(ledger.appliedDigest())))
            && source
                .statusOrEmpty()
                .condition("Ready")
                .filter(ready ->
                    isCurrent(ready, source)
                        && !ready.getReason().equals(Reason.DEPENDENCY_NOT_READY.text()))
                .isPresent();
    if (source.getSpec().dependsOn().isEmpty() || passed) {
      return null;
    }
    List<String> path = new ArrayList<>(List.of(source.key()));
    Set<String> watched = new TreeSet<>();
    if (leadsBack(source, path, watched)) {
      String cycle = "spec.dependsOn has a cycle: " + String.join(" -> ", path);
      return new Claims.Dependency(
          Failure.permanent(Reason.DEPENDENCY_NOT_READY, cycle), List.copyOf(watched), List.of());
    }
    List<String> asked =
        keys(source).stream()
            .filter(key -> directory.find(key).filter(this::sharesRepository).isPresent())
            .toList();
    for (String key : keys(source)) {
      Optional<String> obstacle =
          directory.find(key).map(this::obstacle).orElse(Optional.of("does not exist"));
      if (obstacle.isPresent()) {
        String message = "Waiting for " + key + ", which " + obstacle.get() + ".";
        return new Claims.Dependency(
            Failure.temporary(Reason.DEPENDENCY_NOT_READY, message), List.copyOf(watched), asked);
      }
    }
    return null;
  }

  private boolean sharesRepository(KclSource other) {
    return !other.getSpec().suspend()
        && Directory.repository(other).isPresent()
        && Directory.repository(other).equals(Directory.repository(source));
  }

  private Optional<String> obstacle(KclSource other) {
    KclSourceStatus status = other.statusOrEmpty();
    if (other.isMarkedForDeletion()
        || status
            .condition("Ready")
            .filter(ready ->
                ready.getStatus().equals("True")
                    && (other.getSpec().suspend() || isCurrent(ready, other)))
            .isEmpty()) {
      return Optional.of("is not Ready");
    }
    // One commit may change both, and the other may be Ready only because it has not seen it.
    KclSourceStatus.Claim claim = status.claim();
    boolean caughtUp =
        !sharesRepository(other)
            || Questions.sameCommit(desired.revision(), status.lastAppliedRevision())
            || (claim != null
                && Questions.hasAnswered(other, source, desired.revision())
                && Objects.equals(claim.revision(), status.lastAppliedRevision()));
    return caughtUp
        ? Optional.empty()
        : Optional.of("has not applied the repository's latest revision");
  }

  private static boolean isCurrent(Condition condition, KclSource of) {
    return Objects.equals(of.getMetadata().getGeneration(), condition.getObservedGeneration());
  }

  private boolean leadsBack(KclSource from, List<String> path, Set<String> seen) {
    for (String key : keys(from)) {
      path.add(key);
      if (key.equals(source.key())
          || (seen.add(key)
              && directory.find(key).filter(next -> leadsBack(next, path, seen)).isPresent())) {
        return true;
      }
      path.removeLast();
    }
    return false;
  }

  private static List<String> keys(KclSource from) {
    return from.getSpec().dependsOn().stream()
        .map(dependency ->
            Objects.requireNonNullElse(dependency.namespace(), from.getMetadata().getNamespace())
                + "/"
                + dependency.name())
        .toList();
  }
}
