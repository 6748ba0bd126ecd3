package dev.kiln.operator.reconcile;

import dev.kiln.crds.Durations;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.health.HealthRules;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.status.Outcome;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Follows the health of one source's objects. An object is read only after it has changed. */
final class HealthStage {
  /** An object's health at a version. The watch had the version {@code watched} before the read. */
  private record Verdict(ObjectId id, String watched, String version, Health health) {
    @Override
    public String toString() {
      return id + " (" + health.message() + ")";
    }
  }

  private final Map<ObjectId, Verdict> verdicts = new HashMap<>();
  private @Nullable HealthRules rules;
  private String subject = "";
  private @Nullable Instant since;

  /** Returns why the source is not Ready, or nothing if it is healthy or does not wait. */
  Optional<Outcome> check(ReconcilePass pass, List<Target> targets, String digest) {
    String now = pass.source.getMetadata().getGeneration() + " " + digest;
    if (rules == null || !subject.equals(now)) {
      rules = new HealthRules(pass.spec.waitForHealth() ? pass.spec.healthChecks() : List.of());
      subject = now;
      verdicts.clear();
      since = hadTimedOut(pass, digest) ? Instant.EPOCH : null;
    }
    if (!pass.spec.waitForHealth()) {
      return Optional.empty();
    }
    HealthRules current = rules;
    List<Target> judged =
        targets.stream()
            .filter(target ->
                !current.isTrivial(target.id())
                    && target.manifest().applyMode() != ApplyMode.PAUSED)
            .toList();
    List<Target> changed =
        judged.stream()
            .filter(target -> isOutOfDate(target.id(), pass.services.applied.version(target.id())))
            .toList();
    pass.services
        .meters
        .time("health", () -> Threads.map(changed, target -> read(pass, current, target)))
        .forEach(verdict -> verdicts.put(verdict.id(), verdict));
    verdicts
        .values()
        .forEach(verdict -> pass.awaitChange(verdict.id(), verdict.watched(), verdict.version()));
    return conclude(pass);
  }

  private boolean isOutOfDate(ObjectId id, Optional<String> watched) {
    Verdict verdict = verdicts.get(id);
    return verdict == null
        || watched
            .filter(now ->
                !now.isEmpty() && (now.equals(verdict.watched()) || now.equals(verdict.version())))
            .isEmpty();
  }

  void forgetVerdicts() {
    verdicts.clear();
  }

  /** A restart does not grant the time again. */
  private static boolean hadTimedOut(ReconcilePass pass, String digest) {
    return digest.equals(pass.found.lastAppliedDigest())
        && pass.source.getMetadata().getGeneration().equals(pass.found.observedGeneration())
        && pass.found
            .condition("Ready")
            .filter(ready -> ready.getReason().equals(Reason.UNHEALTHY.text()))
            .isPresent();
  }

  private static Verdict read(ReconcilePass pass, HealthRules rules, Target target) {
    String watched = pass.services.applied.version(target.id()).orElse("");
    return pass.actor
        .server()
        .get(target.path())
        .map(object ->
            new Verdict(
                target.id(),
                watched,
                Json.metadata(object, "resourceVersion"),
                rules.judge(target.id(), object)))
        .orElseGet(
            () -> new Verdict(target.id(), watched, "", Health.inProgress("it does not exist")));
  }

  private Optional<Outcome> conclude(ReconcilePass pass) {
    List<Verdict> failed = having(Health.State.FAILED);
    List<Verdict> pending = having(Health.State.IN_PROGRESS);
    if (failed.isEmpty() && pending.isEmpty()) {
      since = null;
      return Optional.empty();
    } else if (since == null) {
      since = Instant.now();
    }
    Instant deadline = since.plus(Durations.parse(pass.spec.timeout()));
    if (failed.isEmpty() && Instant.now().isBefore(deadline)) {
      pass.wakeBy(deadline);
      return Optional.of(Outcome.progressing("Waiting for " + ObjectId.list(pending) + "."));
    }
    String message =
        failed.isEmpty()
            ? "Not healthy after " + pass.spec.timeout() + ": " + ObjectId.list(pending)
            : "Failed: " + ObjectId.list(failed);
    return Optional.of(new Outcome.NotReady(Failure.permanent(Reason.UNHEALTHY, message + ".")));
  }

  private List<Verdict> having(Health.State state) {
    return verdicts.values().stream()
        .filter(verdict -> verdict.health().state() == state)
        .sorted(Comparator.comparing(Verdict::id))
        .toList();
  }
}
