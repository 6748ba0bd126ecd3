package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Leases;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.report.Events;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps this operator off the sources that another one, under another lease, already serves. */
final class Rivals {
  /** How often a rival's lease is read. */
  static final Duration PAUSE = Duration.ofSeconds(5);

  /** Allows for a change of the rival's leader, and for a clock that is a little off. */
  private static final Duration SLACK = Duration.ofSeconds(10);

  private record Reading(Instant at, boolean held) {}

  private final ApiServer operator;
  private final KclSourceStatus.ServedBy self;
  private final Events events;
  private final Map<String, Reading> leases = new ConcurrentHashMap<>();
  private final Set<String> told = ConcurrentHashMap.newKeySet();

  Rivals(ApiServer operator, KclSourceStatus.ServedBy self, Events events) {
    this.operator = operator;
    this.self = self;
    this.events = events;
  }

  /** Tells whether to leave a source alone, and says so the first time. */
  boolean standOff(KclSource source, Instant now) {
    KclSourceStatus.ServedBy other = source.statusOrEmpty().servedBy();
    // An operator of another shard let go of the source when its label changed.
    if (other == null
        || other.equals(self)
        || !other.shard().equals(self.shard())
        || !isHeld(other.lease(), now)) {
      forget(source.key());
      return false;
    }
    if (!told.contains(source.key())) {
      events.postSurely(
          source,
          true,
          "StandingOff",
          "The operator %s leaves this source to the one under the lease %s, for as long as that is held. Stop one of the two, or give it a --shard."
              .formatted(
                  self.lease().isEmpty() ? "with no lease" : "under the lease " + self.lease(),
                  other.lease()));
      told.add(source.key());
    }
    return true;
  }

  void forget(String source) {
    told.remove(source);
  }

  private boolean isHeld(String lease, Instant now) {
    String[] parts = lease.split("/", 2);
    Reading last = leases.get(lease);
    if (parts.length < 2) {
      return false;
    } else if (last == null || !last.held() || !now.isBefore(last.at().plus(PAUSE))) {
      // The operator may list leases anywhere, and get only its own.
      last =
          new Reading(
              now,
              Leases.isHeld(operator.find(Resource.LEASES, parts[0], parts[1]), now.minus(SLACK)));
      leases.put(lease, last);
    }
    return last.held();
  }
}
