package dev.kiln.operator.notify;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.crds.Receiver.Event;
import dev.kiln.crds.ReleaseLog;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one status means for receivers, whatever they have been told before. */
record Standing(KclSourceStatus status, Condition ready) {
  private static final Pattern COMMIT = Pattern.compile("sha1:(\\p{XDigit}{40})");

  private static boolean is(String text, Reason... reasons) {
    return Stream.of(reasons).anyMatch(reason -> reason.text().equals(text));
  }

  /** Returns the event that a reason of Ready stands for, or null for a wait on Kiln itself. */
  static @Nullable Event eventOf(String reason) {
    if (is(reason, Reason.PROGRESSING, Reason.DEPENDENCY_NOT_READY)) {
      return null;
    } else if (is(reason, Reason.AWAITING_APPROVAL, Reason.PRUNE_HELD, Reason.OUTSIDE_WINDOW)) {
      return Event.HELD;
    } else if (is(reason, Reason.SUCCEEDED)) {
      return Event.RECOVERY;
    }
    return is(reason, Reason.ROLLED_BACK) ? Event.ROLLBACK : Event.FAILURE;
  }

  @Nullable Event event() {
    return eventOf(ready.getReason());
  }

  Optional<Condition> drift() {
    return status.condition("Drifted").filter(found -> found.getStatus().equals("True"));
  }

  /** During a rollback, Ready is about the stored release, and another condition about a fix. */
  Optional<Condition> fault() {
    return event() == Event.FAILURE ? Optional.of(ready) : status.condition("Rendered");
  }

  private Optional<ReleaseLog.Rollback> rollback() {
    return Optional.ofNullable(status.releaseLog().rollback())
        .filter(rollback -> event() != null && Objects.equals(status.release(), rollback.to()));
  }

  /** Returns what a rollback counts as. One that Kiln began is also the failure of a release. */
  Set<Event> rollbackEvents() {
    return rollback().filter(ReleaseLog.Rollback::automatic).isPresent()
        ? Set.of(Event.ROLLBACK, Event.FAILURE)
        : Set.of(Event.ROLLBACK);
  }

  /**
   * Returns the failure, the held plan and the rollback, each as a text that tells it from another.
   * The message of Ready is left out, as it can change while the state does not.
   */
  Map<Event, String> states() {
    Map<Event, String> states = new EnumMap<>(Event.class);
    fault().ifPresent(fault -> states.put(Event.FAILURE, fault.getReason() + " " + cause()));
    rollback().ifPresent(one -> states.put(Event.ROLLBACK, one.from() + " " + one.to()));
    if (event() == Event.HELD) {
      states.put(
          Event.HELD, ready.getReason() + " " + (status.plan() == null ? "" : status.plan().id()));
    }
    return states;
  }

  /** An error with no place is told from another by its release, and by each {@code kiln retry}. */
  private String cause() {
    ReleaseLog.Runs runs = status.releaseLog().runs();
    boolean ofTheRelease =
        event() == Event.FAILURE && !is(ready.getReason(), Reason.SOURCE_UNAVAILABLE);
    return error()
        .map(found -> place(found) + " " + found.message().lines().findFirst().orElse(""))
        .orElse(ofTheRelease ? status.release() + " " + (runs == null ? 0 : runs.retries()) : "");
  }

  private Optional<KclSourceStatus.Diagnostic> error() {
    return status.diagnostics().stream()
        .filter(each -> each.severity().equals("Error") && each.file() != null)
        .findFirst();
  }

  private static String place(KclSourceStatus.Diagnostic error) {
    return error.file() + ":" + error.line();
  }

  String revision() {
    return Objects.requireNonNullElse(status.lastAttemptedRevision(), "");
  }

  /** Returns the message of a condition, with the error's place if that lacks it. */
  Notice.Message message(Set<Event> events, Condition about) {
    String text = about.getMessage();
    return new Notice.Message(
        events,
        about.getReason(),
        error()
            .map(Standing::place)
            .filter(place -> !text.contains(place))
            .map(place -> place + ": " + text)
            .orElse(text),
        revision());
  }

  /**
   * Returns null if the status says nothing new of a commit: a remote that is down is not its
   * fault.
   */
  Notice.@Nullable CommitStatus verdict(Notice.@Nullable CommitStatus last) {
    Matcher id = COMMIT.matcher(revision().substring(revision().lastIndexOf('@') + 1));
    if (!id.matches()) {
      return null;
    }
    String reason =
        status
            .condition("Rendered")
            .map(Condition::getReason)
            .filter(why -> !is(why, Reason.SOURCE_UNAVAILABLE))
            .orElse(rollback().isPresent() ? Reason.ROLLED_BACK.text() : ready.getReason());
    boolean known = last != null && last.commit().equals(id.group(1));
    if (known && is(reason, Reason.PROGRESSING, Reason.SOURCE_UNAVAILABLE)) {
      return null;
    }
    Event event = eventOf(reason);
    return new Notice.CommitStatus(
        event == null ? Set.of() : event == Event.ROLLBACK ? rollbackEvents() : Set.of(event),
        id.group(1),
        event == null || event == Event.HELD
            ? Notice.State.PENDING
            : event == Event.RECOVERY ? Notice.State.SUCCESS : Notice.State.FAILURE,
        reason + error().map(found -> " at " + place(found)).orElse(""));
  }
}
