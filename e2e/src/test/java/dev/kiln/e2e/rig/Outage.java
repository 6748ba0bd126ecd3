package dev.kiln.e2e.rig;

import dev.kiln.operator.cluster.Threads;
import java.time.Duration;
import java.util.stream.IntStream;

/** What can happen to an API server on an ordinary bad day. */
public enum Outage {
  RESTART,
  SILENCE,
  RESTORE,
  NEW_CA;

  /**
   * Returns when the API server takes new connections again.
   *
   * @param before runs just before the outage; what it writes is lost in a restore
   */
  public void strike(ControlPlane cluster, LoadBalancer balancer, Runnable before) {
    if (this == RESTORE) {
      cluster.backUp();
      // The restored cluster should take long to reach the versions that the operator has seen.
      var space = new Space(cluster);
      Threads.map(
          IntStream.range(0, 600).boxed().toList(),
          i -> space.create("{apiVersion: v1, kind: ConfigMap, metadata: {name: lost-" + i + "}}"));
    }
    before.run();
    switch (this) {
      case RESTART -> cluster.restartApiServer(Duration.ZERO);
      case SILENCE -> balancer.silence();
      case NEW_CA -> cluster.rotateCa();
      case RESTORE -> cluster.restore();
    }
  }
}
