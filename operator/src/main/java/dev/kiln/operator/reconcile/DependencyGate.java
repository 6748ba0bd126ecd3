package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.Outcome;
import dev.kiln.operator.wake.Topic;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Holds a revision back until the sources in {@code spec.dependsOn} are Ready. */
final class DependencyGate {
  private final ReconcilePass pass;

  DependencyGate(ReconcilePass pass) {
    this.pass = pass;
  }

  /** Returns what the source waits for, or nothing if it may go ahead. */
  Optional<Outcome> check(RenderResult result, Render render) {
    boolean through =
        pass.wasApplied(render)
            && pass.found
                .condition("Ready")
                .filter(ready ->
                    isCurrent(ready, pass.source)
                        && !ready.getReason().equals(Reason.DEPENDENCY_NOT_READY.text()))
                .isPresent();
    if (pass.spec.dependsOn().isEmpty() || through) {
      return Optional.empty();
    }
    List<String> path = new ArrayList<>(List.of(pass.source.key()));
    if (leadsBack(pass.source, path, new HashSet<>())) {
      return notReady(
          Failure.permanent(
              Reason.DEPENDENCY_NOT_READY,
              "spec.dependsOn has a cycle: " + String.join(" -> ", path)));
    }
    for (KclSourceSpec.Dependency dependency : pass.spec.dependsOn()) {
      String key = key(pass.source, dependency);
      Optional<String> obstacle =
          find(pass.source, dependency)
              .map(other -> obstacle(other, result))
              .orElse(Optional.of("does not exist"));
      if (obstacle.isPresent()) {
        return notReady(
            Failure.temporary(
                Reason.DEPENDENCY_NOT_READY,
                "Waiting for " + key + ", which " + obstacle.get() + "."));
      }
    }
    return Optional.empty();
  }

  private static Optional<Outcome> notReady(Failure failure) {
    return Optional.of(new Outcome.NotReady(failure));
  }

  private Optional<String> obstacle(KclSource other, RenderResult own) {
    boolean suspended = other.getSpec().suspend();
    if (other.isMarkedForDeletion()
        || other
            .statusOrEmpty()
            .condition("Ready")
            .filter(
                ready -> ready.getStatus().equals("True") && (suspended || isCurrent(ready, other)))
            .isEmpty()) {
      return Optional.of("is not Ready");
    }
    if (suspended
        || OtherSources.repository(other).isEmpty()
        || !OtherSources.repository(other).equals(OtherSources.repository(pass.source))) {
      return Optional.empty();
    }
    // One commit may change both, and the other may be Ready only because it has not seen it.
    pass.await(new Topic.Rendered(other.key()));
    boolean caughtUp =
        pass.services
            .renderLoops
            .of(other)
            .asNewAs(own.revision(), own.since())
            .map(RenderResult::revision)
            .filter(revision -> revision.equals(other.statusOrEmpty().lastAppliedRevision()))
            .isPresent();
    return caughtUp
        ? Optional.empty()
        : Optional.of("has not applied the repository's latest revision");
  }

  private static boolean isCurrent(Condition condition, KclSource source) {
    return source.getMetadata().getGeneration().equals(condition.getObservedGeneration());
  }

  private boolean leadsBack(KclSource from, List<String> path, Set<String> seen) {
    for (KclSourceSpec.Dependency dependency : from.getSpec().dependsOn()) {
      String key = key(from, dependency);
      path.add(key);
      if (key.equals(pass.source.key())
          || (seen.add(key)
              && find(from, dependency).filter(next -> leadsBack(next, path, seen)).isPresent())) {
        return true;
      }
      path.removeLast();
    }
    return false;
  }

  private Optional<KclSource> find(KclSource from, KclSourceSpec.Dependency dependency) {
    pass.await(new Topic.SourceChanged(key(from, dependency)));
    return pass.others.find(namespace(from, dependency), dependency.name());
  }

  private static String key(KclSource from, KclSourceSpec.Dependency dependency) {
    return namespace(from, dependency) + "/" + dependency.name();
  }

  private static String namespace(KclSource from, KclSourceSpec.Dependency dependency) {
    return Objects.requireNonNullElse(dependency.namespace(), from.getMetadata().getNamespace());
  }
}
