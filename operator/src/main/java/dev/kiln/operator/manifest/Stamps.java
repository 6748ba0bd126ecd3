package dev.kiln.operator.manifest;

import dev.kiln.sources.fetch.Digests;
import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which manifest was last applied to each object of an inventory. The object's own mark says so
 * too, but others can change or delete that.
 *
 * <p>The stored form is {@code v1:} and the base64 of six bytes for each entry of the inventory, in
 * its order.
 */
public record Stamps(Map<ObjectId, Long> entries) {
  public static final Stamps EMPTY = new Stamps(Map.of());

  private static final String VERSION = "v1:";
  public static final int BYTES = 6;
  private static final long FAILED = 1;

  /** The stamp of an object that was applied before stamps were kept. */
  private static final long UNKNOWN = (1L << (8 * BYTES)) - 2;

  public Stamps {
    entries = Collections.unmodifiableMap(new HashMap<>(entries));
  }

  /**
   * Returns the stamp of a manifest.
   *
   * @param salt keeps a reader of the status from testing a guess of the manifest
   * @param failed marks a Job that has failed, which has to be known after the Job is removed
   */
  public static long of(String salt, Manifest manifest, boolean failed) {
    long hash = HexFormat.fromHexDigitsToLong(Digests.key(salt, manifest.digest()), 0, 2 * BYTES);
    return (hash & ~FAILED) | (failed ? FAILED : 0);
  }

  /** Reads {@code status.stamps}. If that does not fit the inventory, every stamp is unknown. */
  public static Stamps decode(@Nullable String stored, Inventory inventory) {
    byte[] bytes = {};
    if (stored != null && stored.startsWith(VERSION)) {
      try {
        bytes = Base64.getDecoder().decode(stored.substring(VERSION.length()));
      } catch (IllegalArgumentException e) {
        // The objects' own marks still serve.
      }
    }
    boolean fits = bytes.length == BYTES * inventory.entries().size();
    Map<ObjectId, Long> entries = new HashMap<>();
    int at = 0;
    for (var entry : inventory.entries().entrySet()) {
      long stamp = !fits && inventory.holds(entry.getKey()) ? UNKNOWN : 0;
      for (int i = 0; fits && i < BYTES; i++) {
        stamp = (stamp << 8) | (bytes[at++] & 0xff);
      }
      if (stamp != 0) {
        entries.put(entry.getKey(), stamp);
      }
    }
    return new Stamps(entries);
  }

  /** Returns the stored form, or null for an empty inventory. */
  public @Nullable String encode(Inventory inventory) {
    var bytes = new ByteArrayOutputStream();
    for (ObjectId id : inventory.entries().keySet()) {
      long stamp = entries.getOrDefault(id, 0L);
      for (int i = BYTES - 1; i >= 0; i--) {
        bytes.write((int) (stamp >> (8 * i)));
      }
    }
    return bytes.size() == 0
        ? null
        : VERSION + Base64.getEncoder().encodeToString(bytes.toByteArray());
  }

  /** Tells whether a manifest is known to have been applied to an object. */
  public boolean matches(ObjectId id, String salt, Manifest manifest) {
    Long stamp = entries.get(id);
    return stamp != null && (stamp & ~FAILED) == of(salt, manifest, false);
  }

  /** Tells whether any manifest is known to have been applied to an object. */
  public boolean has(ObjectId id) {
    return entries.containsKey(id) && !isUnknown(id);
  }

  public boolean isUnknown(ObjectId id) {
    return entries.getOrDefault(id, 0L) == UNKNOWN;
  }

  public boolean hasFailed(ObjectId id) {
    return (entries.getOrDefault(id, 0L) & FAILED) != 0;
  }

  /** Returns these stamps with some changed, and only for the objects that an inventory holds. */
  public Stamps with(Map<ObjectId, Long> changes, Inventory inventory) {
    Map<ObjectId, Long> changed = new HashMap<>(entries);
    changed.putAll(changes);
    changed.keySet().removeIf(id -> !inventory.holds(id));
    return new Stamps(changed);
  }
}
