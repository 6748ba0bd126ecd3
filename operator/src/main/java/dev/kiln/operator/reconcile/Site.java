package dev.kiln.operator.reconcile;

import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Watches;

/** A cluster that objects go to, with its watches, and the passes that work on it. */
record Site(Cluster cluster, Watches watches, Passes passes) implements AutoCloseable {
  @Override
  public void close() {
    watches.close();
  }
}
