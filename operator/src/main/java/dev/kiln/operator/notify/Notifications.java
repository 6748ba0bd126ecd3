package dev.kiln.operator.notify;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;

/** Hears of each status that a pass ends with. It never blocks. */
public interface Notifications {
  /** Tells nobody. */
  Notifications NONE =
      new Notifications() {
        @Override
        public void statusStored(KclSource source, KclSourceStatus status, boolean contested) {}

        @Override
        public void forget(String key) {}
      };

  /**
   * Takes the source as the pass found it, and its status now.
   *
   * @param contested whether a correction of drift may be about to be undone again
   */
  void statusStored(KclSource source, KclSourceStatus status, boolean contested);

  /** Drops what is remembered of {@code namespace/name}. */
  void forget(String key);
}
