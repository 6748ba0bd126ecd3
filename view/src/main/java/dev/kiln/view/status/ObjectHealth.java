package dev.kiln.view.status;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.health.HealthRules;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Runs;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.render.StoredRenders;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one object of a KclSource is doing, by the operator's rules and with the user's rights.
 *
 * @param wave null unless the object names one
 */
public record ObjectHealth(State state, String message, @Nullable Integer wave) {

  /** The verdicts. */
  public enum State {
    HEALTHY("Healthy"),
    PROGRESSING("Progressing"),
    FAILED("Failed"),
    ABSENT("Absent"),
    UNKNOWN("Unknown");

    private final String text;

    State(String text) {
      this.text = text;
    }

    public String text() {
      return text;
    }
  }

  /** Reads some objects of a source. The result is in their order. */
  public static Map<ObjectId, ObjectHealth> read(
      Connection connection, KclSource source, List<ObjectId> ids) {
    HealthRules rules = rules(source);
    Runs runs = Releases.of(source.statusOrEmpty()).runs();
    List<ObjectHealth> found;
    try {
      Destination cluster = connection.destinationOf(source);
      connection.bind(source, cluster);
      found = cluster.inParallel(ids, id -> read(cluster, rules, runs, id));
    } catch (FailureException | ApiException | ViewException e) {
      found =
          Collections.nCopies(
              ids.size(), new ObjectHealth(State.UNKNOWN, String.valueOf(e.getMessage()), null));
    }
    // A controller's message may quote what the program gave its object.
    Redactor secrets =
        found.stream()
                .anyMatch(health -> health.state() != State.UNKNOWN && !health.message().isEmpty())
            ? new StoredRenders(connection, source).secrets()
            : Redactor.NONE;
    Map<ObjectId, ObjectHealth> all = new LinkedHashMap<>();
    for (int i = 0; i < ids.size(); i++) {
      ObjectHealth health = found.get(i);
      all.put(
          ids.get(i),
          new ObjectHealth(health.state(), secrets.redact(health.message()), health.wave()));
    }
    return all;
  }

  /** A check that is not valid is the source's failure, and its status says so. */
  private static HealthRules rules(KclSource source) {
    try {
      return new HealthRules(source.getSpec().healthChecks());
    } catch (FailureException e) {
      return new HealthRules(List.of());
    }
  }

  private static ObjectHealth read(Destination cluster, HealthRules rules, Runs runs, ObjectId id) {
    try {
      return cluster
          .discovery()
          .find(id)
          .flatMap(resource -> cluster.server().getIfServed(resource.path(id)))
          .map(live -> of(rules.judge(id, live), live))
          .orElseGet(() ->
              runs.hasSucceeded(id)
                  ? new ObjectHealth(State.HEALTHY, "it has had its run, and is gone", null)
                  : new ObjectHealth(State.ABSENT, "", null));
    } catch (ApiException e) {
      return new ObjectHealth(
          State.UNKNOWN,
          e.is(Refusal.Forbidden.class) ? "you may not read it" : e.getMessage(),
          null);
    }
  }

  private static ObjectHealth of(Health health, JsonNode live) {
    State state =
        switch (health.state()) {
          case CURRENT -> State.HEALTHY;
          case IN_PROGRESS, WAITING -> State.PROGRESSING;
          case FAILED -> State.FAILED;
        };
    return new ObjectHealth(
        state, health.message(), Manifest.waveOf(live).stream().boxed().findFirst().orElse(null));
  }

  /** Returns all of it on one line. */
  public String text() {
    return ((wave == null ? "" : "wave " + wave + ", ")
            + state.text()
            + (message.isEmpty() ? "" : ": " + message))
        .replace('\n', ' ');
  }
}
