package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.crds.RemoteCluster;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.ClusterId;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Owner;
import dev.kiln.operator.plan.Clusters;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Move;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.prepare.Links;
import dev.kiln.operator.report.Events;
import dev.kiln.operator.status.Report;
import dev.kiln.operator.wake.Topic;
import dev.kiln.sources.fetch.Digests;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes a source to the cluster that its spec names, if that is the one that its inventory is
 * about.
 */
final class Arrivals {
  /** What a pass does in its cluster. */
  @FunctionalInterface
  interface Work {
    Outcome at(Passes passes, Account account);
  }

  private final InstantSource clock;
  private final ApiServer operator;
  private final Tenants tenants;
  private final Links links;
  private final Sites sites;
  private final Site own;
  private final Events events;
  private volatile String home = "";

  Arrivals(
      InstantSource clock,
      ApiServer operator,
      Tenants tenants,
      Links links,
      Sites sites,
      Site own,
      Events events) {
    this.clock = clock;
    this.operator = operator;
    this.tenants = tenants;
    this.links = links;
    this.sites = sites;
    this.own = own;
    this.events = events;
  }

  /** Does some work in a source's cluster, or returns why it cannot. */
  Outcome visit(KclSource source, Memory memory, Recorder recorder, Wakeups wakeups, Work work) {
    var visit = new Visit(source, memory, recorder, wakeups);
    if (source.getSpec().kubeConfig() == null) {
      links.drop(source.key());
      return visit
          .bind(null, _ -> Optional.empty())
          .orElseGet(
              () -> work.at(own.passes(), new Account(source.key(), () -> tenants.login(source))));
    }
    wakeups.on(new Topic.Linked(memory.link));
    return switch (links.state(source)) {
      case Links.Connecting _ ->
          visit.stopped(new Outcome.Unchanged(), "its cluster does not answer");
      case Links.Down(Failure why) -> visit.stopped(new Outcome.NotReady(why), why.message());
      case Links.Up up -> {
        try {
          yield visit.remotely(up, work);
        } catch (ApiException e) {
          if (!e.is(Refusal.NoAnswer.class)) {
            throw e;
          }
          // A connection is closed under its passes when the Secret changes.
          boolean replaced =
              !up.equals(links.state(source)) && !(links.state(source) instanceof Links.Down);
          yield visit.stopped(
              replaced
                  ? new Outcome.Unchanged()
                  : new Outcome.NotReady(
                      Failure.temporary(Reason.CLUSTER_UNAVAILABLE, e.getMessage())),
              e.getMessage());
        }
      }
    };
  }

  private String home() {
    if (home.isEmpty()) {
      home = ClusterId.of(operator);
    }
    if (home.isEmpty()) {
      throw Failure.temporary(
              Reason.FORBIDDEN,
              "the operator may not read the namespace kube-system, whose UID marks its objects in other clusters; give it get or list on that")
          .exception();
    }
    return home;
  }

  private final class Visit {
    private final KclSource source;
    private final Memory memory;
    private final Recorder recorder;
    private final Wakeups wakeups;

    Visit(KclSource source, Memory memory, Recorder recorder, Wakeups wakeups) {
      this.source = source;
      this.memory = memory;
      this.recorder = recorder;
      this.wakeups = wakeups;
    }

    Outcome remotely(Links.Up up, Work work) {
      memory.anchor.ensure(source);
      var server = new ApiServer(up.cluster());
      String key = memory.anchor.seal().key();
      // Without a key, a digest of the credentials would let a reader of the status test a guess.
      var reached =
          new RemoteCluster(
              up.server(),
              up.id(),
              home(),
              key.isEmpty() ? up.server() : Digests.key(key, up.access()).substring(0, 24),
              Map.of());
      return bind(reached, id -> uid(up.discovery(), server, id))
          .orElseGet(() ->
              work.at(
                  sites
                      .at(memory.link, up.cluster(), up.discovery(), Watches.Width.AS_ALLOWED)
                      .passes(),
                  new Account(Owner.of(source), () -> new Account.Login(server, Instant.MIN))));
    }

    private static Optional<String> uid(Discovery discovery, ApiServer server, ObjectId id) {
      try {
        return discovery
            .find(id)
            .flatMap(resource -> server.getIfServed(resource.path(id)))
            .map(object -> Json.metadata(object, "uid"));
      } catch (ApiException e) {
        if (e.is(Refusal.Forbidden.class)) {
          return Optional.empty();
        }
        throw e;
      }
    }

    /**
     * Notes the cluster that was reached as that of the inventory, or returns why the pass ends
     * instead.
     */
    Optional<Outcome> bind(
        @Nullable RemoteCluster reached, Function<ObjectId, Optional<String>> uids) {
      RemoteCluster bound = source.statusOrEmpty().cluster();
      if (Clusters.isUnchanged(bound, reached, uids)) {
        recorder.bind(bound == null || reached == null ? null : Clusters.again(bound, reached));
        return Optional.empty();
      }
      Ledger ledger = recorder.ledger();
      if (Move.objectsOf(ledger).isEmpty()) {
        memory.forgetCluster();
        recorder.bind(reached);
        return Optional.empty();
      }
      var move = new Move(bound, reached, ledger, Policy.of(source));
      if (!move.isApproved() || source.getSpec().suspend()) {
        return Optional.of(stopped(move.hold(ledger.appliedRevision()), move.describe()));
      }
      events.postSurely(source, true, "Orphaned", recorder.safe(move.report()));
      memory.forgetCluster();
      recorder.bind(reached);
      recorder.note(report -> report.claiming(move.anew(), null));
      wakeups.by(clock.instant());
      return Optional.of(Outcome.progressing(move.report()));
    }

    /**
     * Returns the outcome of a pass that cannot work. A deletion does not wait for longer than the
     * timeout.
     */
    Outcome stopped(Outcome outcome, String why) {
      if (source.getSpec().suspend()) {
        return new Outcome.Suspended();
      }
      recorder.note(report ->
          report.attempt() != null
              ? report
              : report.with(
                  new Report.Attempt(null, source.annotation(Names.RECONCILE_AT), List.of())));
      Policy policy = Policy.of(source);
      Instant deletedAt = policy.deletedAt();
      if (deletedAt == null) {
        return outcome;
      }
      List<ObjectId> left = Move.objectsOf(recorder.ledger());
      Instant deadline = deletedAt.plus(policy.timeout());
      wakeups.by(deadline);
      return left.isEmpty() || !clock.instant().isBefore(deadline)
          ? new Outcome.Finished(left, left.isEmpty() ? "" : why)
          : outcome;
    }
  }
}
