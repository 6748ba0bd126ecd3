package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.RemoteCluster;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Change;
import dev.kiln.operator.plan.ChangeSet;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Progress;
import dev.kiln.operator.report.Events;
import dev.kiln.operator.status.Censor;
import dev.kiln.operator.status.Report;
import dev.kiln.operator.status.Statuses;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Keeps what one pass has to say, and stores it before any change that a crash must not hide. */
final class Recorder {
  private final KclSource source;
  private final StatusStore store;
  private final Statuses statuses;
  private final Events events;
  private final Censor censor;
  private Report report = Report.of(new Outcome.Unchanged());

  Recorder(KclSource source, StatusStore store, Statuses statuses, Events events, Censor censor) {
    this.source = source;
    this.store = store;
    this.statuses = statuses;
    this.events = events;
    this.censor = censor;
  }

  void note(UnaryOperator<Report> change) {
    report = change.apply(report);
  }

  /** Returns the ledger that was last noted, or else the stored one. */
  Ledger ledger() {
    return Objects.requireNonNullElseGet(report.ledger(), () -> Ledger.of(store.stored()));
  }

  /** Returns a text as the status may hold it. */
  String safe(String text) {
    return censor.safe(text);
  }

  /** Notes the cluster that the inventory is about. Every later status of this pass names it. */
  void bind(@Nullable RemoteCluster cluster) {
    if (!Objects.equals(cluster, source.statusOrEmpty().cluster())) {
      source.setStatus(source.statusOrEmpty().about(cluster));
    }
  }

  void confirm() {
    store.confirm();
  }

  void removeAnnotation(String name) {
    store.removeAnnotation(name);
  }

  void hide(Redactor secrets) {
    censor.hide(secrets);
  }

  /** Stores all that was noted. If the inventory is too large, the status says that instead. */
  KclSourceStatus save(Outcome outcome) {
    KclSourceStatus status;
    try {
      status =
          outcome instanceof Outcome.Unchanged ? store.stored() : statuses.of(report.with(outcome));
    } catch (FailureException e) {
      status = statuses.of(report.claiming(null, null).with(new Outcome.NotReady(e.failure())));
    }
    store.save(status);
    return status;
  }

  /**
   * Returns the journal of a run of rounds, which notes each ledger with the claim for it.
   *
   * @param shelve stores the copies that a ledger's releases need, and returns the ledger that
   *     names them
   */
  Rounds.Journal journal(Desired desired, Publications publications, UnaryOperator<Ledger> shelve) {
    return new Rounds.Journal() {
      @Override
      public Ledger before(ChangeSet changes, List<Change> next) {
        Ledger ledger = shelve.apply(changes.ledger());
        if (desired.purpose() != Desired.Purpose.CORRECT_DRIFT) {
          note(old ->
              old.claiming(
                  ledger, publications.rendered(desired, ledger, changes.waits().question())));
          storeBefore(desired, next);
        }
        if (next.stream()
            .anyMatch(change -> change.target() == null || change.action() == Action.REPLACE)) {
          store.confirm();
        }
        return ledger;
      }

      @Override
      public void after(Progress progress) {
        events.tell(source, progress.done(), censor::safe);
      }
    };
  }

  /**
   * An object is in the inventory before it is written, and an approval or a release is on record
   * before it is acted on. Other sources learn that KclSources are about to change before any does.
   */
  private void storeBefore(Desired desired, List<Change> next) {

    Ledger stored = Ledger.of(store.stored());
    boolean needed =
        !ledger().approval().equals(stored.approval())
            || (desired.isWhole() && !ledger().releases().equals(stored.releases()))
            || next.stream()
                .filter(change -> change.target() != null)
                .anyMatch(change ->
                    !stored.inventory().holds(change.id())
                        || (change.id().isSource() && !change.drift()));
    if (needed) {
      String doing =
          desired.revision().isEmpty()
              ? "Deleting the objects."
              : desired.purpose() == Desired.Purpose.ROLL_BACK
                  ? "Rolling back to release " + ledger().releases().inForce() + "."
                  : "Applying " + desired.revision() + ".";
      store.save(statuses.of(report.with(Outcome.progressing(doing))));
    }
  }
}
