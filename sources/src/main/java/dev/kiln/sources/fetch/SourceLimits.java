package dev.kiln.sources.fetch;

import java.time.Duration;

/**
 * Bounds on one tree.
 *
 * @param bytes the size of all its files together, and of what is downloaded for them
 * @param files the number of its files and links
 * @param timeout how long one exchange with a remote may take
 */
public record SourceLimits(long bytes, int files, Duration timeout) {
  /** 512 MiB, 100,000 files and one minute. */
  public static final SourceLimits DEFAULT =
      new SourceLimits(512L << 20, 100_000, Duration.ofMinutes(1));

  /** Those of a ConfigMap, whose megabyte can unpack to more than the heap has for one source. */
  public static final SourceLimits CONFIG_MAP =
      new SourceLimits(16L << 20, 10_000, DEFAULT.timeout());

  /** The most that is held in memory at once: one file, or an archive from a ConfigMap. */
  public static final int MEMORY_BYTES = 64 << 20;

  public SourceLimits {
    if (bytes <= 0 || bytes > 1L << 30 || files <= 0 || !timeout.isPositive()) {
      throw new IllegalArgumentException(
          "the limits of a source must be positive, and its size at most 1 GiB");
    }
  }

  /** Returns the failure for something that is larger than a limit in bytes. */
  public static SourceException tooLarge(String what, long limit) {
    String size = limit % (1 << 20) == 0 ? (limit >> 20) + " MiB" : limit + " bytes";
    return new SourceException(
        SourceException.Kind.TOO_LARGE, what + " is larger than the limit of " + size);
  }
}
