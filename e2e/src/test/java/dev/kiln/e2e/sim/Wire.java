package dev.kiln.e2e.sim;

import dev.kiln.engine.Request;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.manifest.Resource;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Function;

/**
 * One process's way to the model cluster, on which requests and replies get lost and the process
 * dies.
 */
final class Wire implements Cluster {
  /** What can happen at a request. */
  enum Fault {
    REFUSED,
    LOST_REQUEST,
    LOST_REPLY,
    CRASH_BEFORE,
    CRASH_AFTER
  }

  private final ModelCluster cluster;
  private final Runnable meanwhile;
  private Fault fault;
  private int countdown;
  private boolean dead;

  /** Takes what else may happen between two requests. */
  Wire(ModelCluster cluster, Runnable meanwhile) {
    this.cluster = cluster;
    this.meanwhile = meanwhile;
  }

  /** Has a fault strike after so many more requests. For a crash, only writes count. */
  void arm(Fault next, int after) {
    fault = next;
    countdown = after;
  }

  boolean isDead() {
    return dead;
  }

  @Override
  public Reply send(Request request) {

    if (!dead) {
      meanwhile.run();
    }
    boolean crash = fault == Fault.CRASH_BEFORE || fault == Fault.CRASH_AFTER;
    boolean write = !request.method().equals("GET") && !request.path().contains("dryRun");
    Fault now = fault != null && (write || !crash) && countdown-- == 0 ? fault : null;
    if (now == null && !dead) {
      return cluster.send(request);
    } else if (!dead && (now == Fault.LOST_REPLY || now == Fault.CRASH_AFTER)) {
      try {
        cluster.send(request);
      } catch (ApiException e) {
        // This reply is lost too.
      }
    }
    fault = null;
    dead |= crash;
    if (dead) {
      throw new CancellationException("the process has died");
    }
    throw ModelCluster.refusal(
        now == Fault.REFUSED ? new Refusal.Unavailable() : new Refusal.NoAnswer());
  }

  @Override
  public Watch watch(Resource resource, String namespace, String query, Watch.Listener listener) {
    return cluster.watch(resource, namespace, query, listener);
  }

  @Override
  public <T, R> List<R> inParallel(List<T> items, Function<T, R> function) {
    return cluster.inParallel(items, function);
  }
}
