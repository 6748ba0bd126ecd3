package dev.kiln.operator.notify;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Receiver.Event;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the receivers of one source know. A retry passes through {@code Progressing}, so a status is
 * compared with the last one that was settled, and not with the one before it.
 *
 * @param states those of {@link Standing#states}
 * @param drifted whether drift is uncorrected
 * @param troubled whether a failure, a rollback or drift has had no recovery yet
 * @param commit the last commit status
 */
record Told(
    Map<Event, String> states,
    boolean drifted,
    boolean troubled,
    Notice.@Nullable CommitStatus commit) {

  /** What follows from a status. */
  record Next(Told told, List<Notice> notices) {}

  /** Returns what an earlier operator has told of a stored status. */
  static Told before(KclSourceStatus status) {
    boolean troubled =
        status.condition("Ready").filter(ready -> !ready.getStatus().equals("True")).isPresent()
            && status.history().stream()
                .map(entry -> Standing.eventOf(entry.reason()))
                .filter(event -> event != null && event != Event.HELD)
                .limit(1)
                .anyMatch(event -> event != Event.RECOVERY);
    return new Told(Map.of(), false, troubled, null).after(status, false).told();
  }

  /** Forgets the commit status, so that a receiver that is new gets it. */
  Told withoutCommit() {
    return new Told(states, drifted, troubled, null);
  }

  /** Takes whether a correction of drift may be about to be undone again. */
  Next after(KclSourceStatus status, boolean contested) {
    Condition ready = status.condition("Ready").orElse(null);
    if (ready == null || status.condition("Suspended").isPresent()) {
      return new Next(this, List.of());
    }
    var now = new Standing(status, ready);
    Map<Event, String> next = now.event() == null ? states : now.states();
    Set<Event> events = EnumSet.noneOf(Event.class);
    next.forEach((event, state) -> {
      if (!state.equals(states.get(event))) {
        events.addAll(event == Event.ROLLBACK ? now.rollbackEvents() : Set.of(event));
      }
    });
    Condition about = events.equals(Set.of(Event.FAILURE)) ? now.fault().orElse(ready) : ready;

    List<Notice> notices = new ArrayList<>();
    Condition drift = now.drift().orElse(null);
    if (drift != null && !drifted) {
      if (now.event() == Event.FAILURE && events.contains(Event.FAILURE)) {
        events.add(Event.DRIFT);
      } else {
        notices.add(
            new Notice.Message(
                Set.of(Event.DRIFT),
                "Drift" + drift.getReason(),
                drift.getMessage(),
                now.revision()));
      }
    }
    // Drift is not always looked for while a new revision is on its way.
    boolean atRest = now.event() == Event.RECOVERY || now.event() == Event.ROLLBACK;
    boolean nextDrifted = drift != null || (drifted && (contested || !atRest));
    boolean recovered = troubled && now.event() == Event.RECOVERY && !nextDrifted;
    if (recovered) {
      events.add(Event.RECOVERY);
    }
    if (!events.isEmpty()) {
      notices.add(now.message(events, about));
    }
    Notice.CommitStatus verdict = now.verdict(commit);
    if (verdict != null && !verdict.equals(commit)) {
      notices.add(verdict);
    }
    boolean inTrouble =
        nextDrifted || next.containsKey(Event.FAILURE) || next.containsKey(Event.ROLLBACK);
    return new Next(
        new Told(
            next,
            nextDrifted,
            !recovered && (troubled || inTrouble),
            verdict != null ? verdict : commit),
        notices);
  }
}
