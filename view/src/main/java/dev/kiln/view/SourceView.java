package dev.kiln.view;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.action.Intent;
import dev.kiln.view.action.Operation;
import dev.kiln.view.action.Requests;
import dev.kiln.view.action.RollbackRequests;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.Rights;
import dev.kiln.view.diff.Diff;
import dev.kiln.view.diff.ObjectReader;
import dev.kiln.view.diff.ObjectView;
import dev.kiln.view.diff.PlanDiff;
import dev.kiln.view.diff.ReleaseDiff;
import dev.kiln.view.diff.RollbackDiff;
import dev.kiln.view.diff.TracedRelease;
import dev.kiln.view.fleet.Fleet;
import dev.kiln.view.fleet.Listing;
import dev.kiln.view.render.SourceErrors;
import dev.kiln.view.render.Workbench;
import dev.kiln.view.rollout.Chain;
import dev.kiln.view.rollout.Neighbours;
import dev.kiln.view.rollout.Rollout;
import dev.kiln.view.rollout.RolloutReader;
import dev.kiln.view.status.EventRow;
import dev.kiln.view.status.Operators;
import dev.kiln.view.status.ReleaseRow;
import dev.kiln.view.status.SourceFacts;
import dev.kiln.view.status.SourceSummary;
import dev.kiln.view.why.Explanation;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One KclSource as it was read at one moment, and all that can be shown of it. Whatever a method
 * returns is masked.
 */
public final class SourceView {
  private final Connection cluster;
  private final Workbench bench;
  private final Fleet fleet;
  private final Recent recent;
  private final KclSource source;

  SourceView(Connection cluster, Workbench bench, Fleet fleet, Recent recent, KclSource source) {
    this.cluster = cluster;
    this.bench = bench;
    this.fleet = fleet;
    this.recent = recent;
    this.source = source;
  }

  /**
   * Returns a text that is the same for two views only if the source has not changed between them.
   */
  public String version() {
    return source.getMetadata().getUid() + " " + source.getMetadata().getResourceVersion();
  }

  public SourceSummary summary() {
    return new Operators(cluster.server(), Instant.now()).check(SourceSummary.of(source));
  }

  public SourceFacts facts() {
    return SourceFacts.of(source);
  }

  /** Returns the Events, newest first, or nothing if the user may not list them. */
  public Optional<List<EventRow>> events() {
    return EventRow.of(cluster, source);
  }

  /** Returns the errors and warnings as the status has them, which takes no time. */
  public SourceErrors listedErrors() {
    return SourceErrors.withoutText(source, "");
  }

  public SourceErrors errors() {
    return recent.errors(
        source, () -> with(connection -> SourceErrors.read(bench, connection, source)));
  }

  public Chain chain() {
    return Chain.of(SourceSummary.of(source), neighbours());
  }

  public Rollout rollout() {
    return with(connection -> new RolloutReader(connection, neighbours()).read(source));
  }

  /** Returns an object, or nothing if the source does not have it. */
  public Optional<ObjectView> object(ObjectId id) {
    return with(connection ->
        ObjectReader.read(
            connection,
            source,
            id,
            () -> recent.inForce(source, () -> TracedRelease.inForce(bench, connection, source))));
  }

  /** Tells where the field of an object at a JSON pointer was set. */
  public Explanation why(ObjectId id, String pointer) {
    return recent.why(
        source,
        id,
        pointer,
        () -> with(connection -> Explanation.of(bench, connection, source, id, pointer)));
  }

  public List<ReleaseRow> releases() {
    return ReleaseRow.of(source.statusOrEmpty());
  }

  public Diff between(int from, int to) {
    return with(connection -> ReleaseDiff.of(bench, connection, source, from, to));
  }

  public List<Operation> operations() {
    return Intent.possible(source);
  }

  public boolean canGoBackTo(int release) {
    return Intent.isPossible(Operation.ROLL_BACK, source, release);
  }

  public boolean maySteer() {
    return new Rights(cluster.server()).maySteer(source);
  }

  /** Throws {@link ViewException} if the operation makes no sense now. */
  public Intent intent(Operation operation, @Nullable Integer release) {
    return Intent.of(operation, source, release);
  }

  /** Returns the changes of the plan that waits as the status has them, which takes no time. */
  public Optional<Diff> listedPlan() {
    return Optional.ofNullable(source.statusOrEmpty().plan()).map(PlanDiff::listed);
  }

  /** Returns what an operation would change in the cluster, if it is one that applies a render. */
  public Optional<Diff> preview(Intent intent) {
    boolean rolledBack = source.statusOrEmpty().releaseLog().rollback() != null;
    return with(connection -> {
      var pending = new PlanDiff(bench, connection, source);
      return switch (intent.operation()) {
        case SUSPEND, RETRY -> Optional.empty();
        case RECONCILE, RESUME -> rolledBack ? Optional.empty() : Optional.of(pending.ofLatest());
        case END_ROLLBACK -> Optional.of(pending.ofLatest());
        case APPROVE -> Optional.of(pending.of(Requests.waitingPlan(source)));
        case ROLL_BACK ->
            Optional.of(
                RollbackDiff.of(
                    bench, connection, source, RollbackRequests.target(source, intent.release())));
      };
    });
  }

  /** Asks the operator, as the user, if the source is still as the user saw it. */
  public void send(Intent intent, String seen) {
    intent.confirm(seen).send(cluster);
  }

  private Neighbours neighbours() {
    return new Neighbours(
        cluster,
        Rights.ifAllowed(() -> fleet.list(source.getMetadata().getNamespace()))
            .orElse(Listing.EMPTY));
  }

  private <T> T with(Function<Connection, T> task) {
    try (Connection connection = cluster.in(source.getMetadata().getNamespace())) {
      return task.apply(connection);
    }
  }
}
