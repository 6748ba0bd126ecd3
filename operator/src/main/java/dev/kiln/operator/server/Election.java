package dev.kiln.operator.server;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaderElectionRecord;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One candidacy for a lease, which ends when the lease is lost or given up. */
public final class Election implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Election.class);

  private static final String IDENTITY =
      Objects.requireNonNullElse(System.getenv("HOSTNAME"), "kiln") + "_" + UUID.randomUUID();

  /** The lease of one shard. */
  public record Lease(String namespace, String name, Duration duration) {
    /** A leader that has not renewed for this long stops, well before another can start. */
    Duration renewDeadline() {
      return duration.multipliedBy(2).dividedBy(3);
    }

    /** Leaves time for a second attempt, on a new connection, before the deadline. */
    Duration requestTimeout() {
      return Collections.min(List.of(renewDeadline().dividedBy(2), Duration.ofSeconds(10)));
    }
  }

  private enum Role {
    CANDIDATE,
    LEADER,
    RETIRED
  }

  private final CompletableFuture<?> candidacy;
  private final Destination destination;
  private final Lease lease;
  private volatile Role role = Role.CANDIDATE;
  private volatile boolean seesLeader;
  private volatile long lastRead = System.nanoTime();
  private volatile boolean refused;
  private volatile long renewed = System.nanoTime();

  /** Takes a destination that does nothing else, so that no other work can delay a renewal. */
  Election(Destination destination, Lease lease, Runnable changed) {
    this.destination = destination;
    this.lease = lease;
    var callbacks =
        new LeaderCallbacks(
            () -> become(Role.LEADER, changed),
            () -> become(Role.RETIRED, changed),
            leader -> {
              seesLeader = leader != null && !leader.equals(IDENTITY);
              changed.run();
            });
    LeaderElector elector =
        new LeaderElector(
            destination.client(),
            new LeaderElectionConfigBuilder()
                .withName(lease.name())
                .withLock(new TimedLock())
                .withLeaseDuration(lease.duration())
                .withRenewDeadline(lease.renewDeadline())
                .withRetryPeriod(lease.duration().dividedBy(8))
                .withLeaderCallbacks(callbacks)
                .build(),
            Thread::startVirtualThread);
    candidacy = elector.start();
  }

  private void become(Role next, Runnable changed) {
    role = next;
    changed.run();
  }

  boolean isLeading() {
    // The elector looks at its deadline only between requests, and a request can hang.
    return role == Role.LEADER
        && !candidacy.isDone()
        && System.nanoTime() - renewed < lease.renewDeadline().toNanos();
  }

  boolean isStandingBy() {
    return role == Role.CANDIDATE && !candidacy.isDone();
  }

  /** Tells whether another process is known to hold the lease. */
  boolean seesLeader() {
    return seesLeader && System.nanoTime() - lastRead < lease.duration().toNanos();
  }

  /** Tells whether the API server has answered the last request for the lease with a refusal. */
  boolean isRefused() {
    return refused;
  }

  /** Gives the lease up, so that a successor need not wait for it to expire. */
  @Override
  public void close() {
    candidacy.cancel(true);
    // The elector's own release leaves the holder's name in place.
    String path = Resource.LEASES.path(lease.namespace(), lease.name());
    ApiServer server = destination.server();
    try {
      server
          .get(path)
          .filter(held -> held.at("/spec/holderIdentity").asText().equals(IDENTITY))
          .ifPresent(held ->
              server.replace(
                  path,
                  Json.metadata(held, "resourceVersion"),
                  "/spec/holderIdentity",
                  TextNode.valueOf("")));
    } catch (ApiException e) {
      LOG.warn("cannot give up the lease, which will expire: {}", e.getMessage());
    }
  }

  /**
   * Notes when the last renewal that succeeded was sent, and says why any failed. It ignores the
   * client that it is given, which is closed when the certificates change.
   */
  private final class TimedLock extends LeaseLock {
    TimedLock() {
      super(lease.namespace(), lease.name(), IDENTITY);
    }

    @Override
    public synchronized void create(KubernetesClient client, LeaderElectionRecord held) {
      write(() -> super.create(destination.client(), held));
    }

    @Override
    public synchronized void update(KubernetesClient client, LeaderElectionRecord held) {
      write(() -> super.update(destination.client(), held));
    }

    @Override
    public synchronized LeaderElectionRecord get(KubernetesClient client) {
      try {
        LeaderElectionRecord held = super.get(destination.client());
        lastRead = System.nanoTime();
        refused &= held == null;
        return held;
      } catch (KubernetesClientException e) {
        throw reported(e);
      }
    }

    private void write(Runnable request) {
      long sent = System.nanoTime();
      try {
        request.run();
      } catch (KubernetesClientException e) {
        throw reported(e);
      }
      renewed = sent;
      refused = false;
    }

    /** A conflict is only another candidate's win. */
    private KubernetesClientException reported(KubernetesClientException e) {
      refused = e.getStatus() != null;
      if (e.getStatus() == null || e.getCode() == HttpURLConnection.HTTP_UNAUTHORIZED) {
        destination.reconnect();
      }
      if (e.getCode() != HttpURLConnection.HTTP_CONFLICT) {
        LOG.warn(
            "cannot hold the lease {}/{}, and trying again: {}",
            lease.namespace(),
            lease.name(),
            e.getStatus() == null
                ? "the API server gave no answer"
                : e.getStatus().getMessage() + "; --namespace says where the lease is");
      }
      return e;
    }
  }
}
