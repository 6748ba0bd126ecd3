package dev.kiln.view.fleet;

import java.time.Instant;

/** Whether a list of sources is as the cluster has it now. */
public sealed interface Freshness {
  /** A watch follows every change. */
  record Current() implements Freshness {}

  /** The first list is still on its way. */
  record Loading() implements Freshness {}

  /** The user may list sources and not watch them, so they are listed every few seconds. */
  record Polled() implements Freshness {}

  /** The cluster has not answered since some time, and the list is as it was then. */
  record Disconnected(Instant since, String why) implements Freshness {}
}
