package dev.kiln.sources.store;

import dev.kiln.sources.fetch.SourceLimits;

/** How far an {@link ObjectFile} may grow: in bytes on disk, and in objects, which take heap. */
record Room(long bytes, long objects) {
  static final Room NONE = new Room(0, 0);

  /** Below these, replacing a file would cost more than it frees. */
  private static final int SLACK_BYTES = 128 << 10;

  private static final int SLACK_OBJECTS = 1000;

  /** A file is replaced when it has grown by half, so that takes a fixed share of the work. */
  static Room toGrow(ObjectFile file) {
    return new Room(
        file.records().length() * 3 / 2 + SLACK_BYTES, file.count() * 3L / 2 + SLACK_OBJECTS);
  }

  /** All of a repository's earlier revisions together may take about as much as one tree. */
  static Room forEarlierRevisions(SourceLimits limits, long cacheBytes) {
    return new Room(
        Math.min(limits.bytes(), cacheBytes / 4), (long) limits.files() + SLACK_OBJECTS);
  }

  boolean isLeftIn(ObjectFile file) {
    return file.records().length() < bytes && file.count() < objects;
  }
}
