package dev.kiln.operator.notify;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.crds.Receiver.Event;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the receivers of one source know. A retry passes through {@code Progressing}, so a status is
 * compared with the last one that was settled, and not with the one before it.
 *
 * @param state tells apart the states of Ready that are worth a message; empty while all is well
 * @param drifted whether drift is uncorrected
 * @param troubled whether a failure, a rollback or drift has had no recovery yet
 * @param commit the last commit status
 */
record Told(String state, boolean drifted, boolean troubled, Notice.@Nullable CommitStatus commit) {
  private static final Pattern COMMIT = Pattern.compile("sha1:(\\p{XDigit}{40})");

  /** What follows from a status. */
  record Next(Told told, List<Notice> notices) {}

  /** Returns what an earlier operator has told of a stored status. */
  static Told before(KclSourceStatus status) {
    boolean progressing =
        status
            .condition("Ready")
            .filter(ready -> is(ready.getReason(), Reason.PROGRESSING))
            .isPresent();
    boolean troubled =
        progressing
            && status.history().stream()
                .limit(1)
                .map(entry -> eventOf(entry.reason()))
                .anyMatch(event -> event == Event.FAILURE || event == Event.ROLLBACK);
    return new Told("", false, troubled, null).after(status).told();
  }

  /** Forgets the commit status, so that a receiver that is new gets it. */
  Told withoutCommit() {
    return new Told(state, drifted, troubled, null);
  }

  Next after(KclSourceStatus status) {
    Condition ready = status.condition("Ready").orElse(null);
    if (ready == null || status.condition("Suspended").isPresent()) {
      return new Next(this, List.of());
    }
    String reason = ready.getReason();
    boolean well = is(reason, Reason.SUCCEEDED);
    Event event = eventOf(reason);
    Condition drift =
        status.condition("Drifted").filter(found -> found.getStatus().equals("True")).orElse(null);
    String nextState = event != null ? stateOf(reason, status) : well ? "" : state;
    // Drift is not looked for while a new revision is on its way.
    boolean nextDrifted = drift != null || (drifted && !well);
    String revision = Objects.requireNonNullElse(status.lastAttemptedRevision(), "");

    List<Notice> notices = new ArrayList<>();
    Set<Event> events = EnumSet.noneOf(Event.class);
    if (event != null && !nextState.equals(state)) {
      events.add(event);
    }
    if (drift != null && !drifted) {
      if (event == Event.FAILURE && events.contains(event)) {
        events.add(Event.DRIFT);
      } else {
        notices.add(
            new Notice.Message(
                Set.of(Event.DRIFT), "Drift" + drift.getReason(), drift.getMessage(), revision));
      }
    }
    boolean recovered = troubled && well && drift == null;
    if (recovered) {
      events.add(Event.RECOVERY);
    }
    if (!events.isEmpty()) {
      notices.add(
          new Notice.Message(events, reason, withPlace(ready.getMessage(), status), revision));
    }
    Notice.CommitStatus verdict = verdict(reason, revision, status);
    if (verdict != null && !verdict.equals(commit)) {
      notices.add(verdict);
    }
    boolean nextTroubled =
        !recovered
            && (troubled || drift != null || event == Event.FAILURE || event == Event.ROLLBACK);
    return new Next(
        new Told(nextState, nextDrifted, nextTroubled, verdict != null ? verdict : commit),
        notices);
  }

  private static boolean is(String text, Reason... reasons) {
    return Stream.of(reasons).anyMatch(reason -> reason.text().equals(text));
  }

  /** Returns null for success, and for a wait that needs no person. */
  private static @Nullable Event eventOf(String reason) {
    if (is(
        reason,
        Reason.SUCCEEDED,
        Reason.PROGRESSING,
        Reason.DEPENDENCY_NOT_READY,
        Reason.OUTSIDE_WINDOW)) {
      return null;
    } else if (is(reason, Reason.AWAITING_APPROVAL, Reason.PRUNE_HELD)) {
      return Event.HELD;
    }
    return is(reason, Reason.ROLLED_BACK) ? Event.ROLLBACK : Event.FAILURE;
  }

  /** The message of Ready is left out, as it can change while the state does not. */
  private static String stateOf(String reason, KclSourceStatus status) {
    String error =
        error(status)
            .map(found -> place(found) + " " + found.message().lines().findFirst().orElse(""))
            .orElse("");
    return String.join(
        "\n",
        reason,
        String.valueOf(status.release()),
        status.plan() == null ? "" : status.plan().id(),
        error);
  }

  private static Optional<KclSourceStatus.Diagnostic> error(KclSourceStatus status) {
    return status.diagnostics().stream()
        .filter(each -> each.severity().equals("Error") && each.file() != null)
        .findFirst();
  }

  private static String place(KclSourceStatus.Diagnostic error) {
    return error.file() + ":" + error.line();
  }

  private static String withPlace(String message, KclSourceStatus status) {
    return error(status)
        .map(Told::place)
        .filter(place -> !message.contains(place))
        .map(place -> place + ": " + message)
        .orElse(message);
  }

  /**
   * Returns null if the status says nothing new of a commit: a remote that is down is not its
   * fault.
   */
  private Notice.@Nullable CommitStatus verdict(
      String reason, String revision, KclSourceStatus status) {
    Matcher id = COMMIT.matcher(revision.substring(revision.lastIndexOf('@') + 1));
    if (!id.matches()) {
      return null;
    }
    boolean known = commit != null && commit.commit().equals(id.group(1));
    if (known && is(reason, Reason.PROGRESSING, Reason.SOURCE_UNAVAILABLE)) {
      return null;
    }
    Event event = is(reason, Reason.SUCCEEDED) ? Event.RECOVERY : eventOf(reason);
    Notice.State outcome =
        event == null || event == Event.HELD
            ? Notice.State.PENDING
            : event == Event.RECOVERY ? Notice.State.SUCCESS : Notice.State.FAILURE;
    String description = reason + error(status).map(found -> " at " + place(found)).orElse("");
    return new Notice.CommitStatus(
        event == null ? Set.of() : Set.of(event), id.group(1), outcome, description);
  }
}
