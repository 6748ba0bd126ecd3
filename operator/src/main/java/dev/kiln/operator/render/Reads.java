package dev.kiln.operator.render;

import dev.kiln.sources.fetch.Digests;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What a run read of its trees. Every source keeps one, so it is compact: for each path that was
 * asked for, four bytes of a hash of the path and four of a hash of what was there.
 */
public final class Reads {
  public static final Reads NONE = of(Map.of(), "");

  /** A hash of the members of every folder that was listed. */
  private final long listings;

  private final long[] files;

  private Reads(long listings, long[] files) {
    this.listings = listings;
    this.files = files;
    Arrays.sort(files);
  }

  /** Takes a digest of each file by its path, and one of all listings. */
  public static Reads of(Map<String, String> files, String listings) {
    return new Reads(
        hash(listings),
        files.entrySet().stream()
            .mapToLong(file -> (hash(file.getKey()) << 32) | hash(file.getKey(), file.getValue()))
            .toArray());
  }

  /** Reads what {@link #encode} gave, or returns nothing if that is damaged. */
  public static Optional<Reads> decode(String encoded) {
    try {
      LongBuffer numbers = ByteBuffer.wrap(Base64.getDecoder().decode(encoded)).asLongBuffer();
      long listings = numbers.get();
      long[] files = new long[numbers.remaining()];
      numbers.get(files);
      return Optional.of(new Reads(listings, files));
    } catch (IllegalArgumentException | BufferUnderflowException e) {
      return Optional.empty();
    }
  }

  public String encode() {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * (files.length + 1));
    bytes.asLongBuffer().put(listings).put(files);
    return Base64.getEncoder().encodeToString(bytes.array());
  }

  public int size() {
    return files.length;
  }

  /**
   * Returns a digest of the files. A new file beside them, which was not read, leaves it as it is.
   */
  public String digest() {
    return Digests.key(Arrays.toString(files));
  }

  /** Returns the same in a form with which no one who lacks the key can test a guess of a file. */
  public Reads keyed(String key) {
    return new Reads(
        hash(key, Long.toString(listings)),
        Arrays.stream(files)
            .map(file ->
                (hash(key, Long.toString(file >>> 32)) << 32) | hash(key, Long.toString(file)))
            .toArray());
  }

  /**
   * Tells whether the trees have changed in a way that a program saw. That one run read other files
   * than the other is not enough, as an argument can choose them.
   */
  public boolean showsAnEditSince(Reads earlier) {
    if (Arrays.equals(files, earlier.files)) {
      return false;
    }
    Set<Long> paths =
        Arrays.stream(earlier.files).mapToObj(file -> file >>> 32).collect(Collectors.toSet());
    return listings != earlier.listings
        || Arrays.stream(files)
            .anyMatch(file ->
                paths.contains(file >>> 32) && Arrays.binarySearch(earlier.files, file) < 0);
  }

  private static long hash(String... parts) {
    return HexFormat.fromHexDigitsToLong(Digests.key(parts), 0, 8);
  }
}
