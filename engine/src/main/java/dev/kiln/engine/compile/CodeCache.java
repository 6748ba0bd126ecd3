package dev.kiln.engine.compile;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps parsed files and checked modules up to a total weight, and drops the least recently used
 * first. Threads that want one missing value at once share its computation. A computation that
 * throws leaves nothing behind.
 *
 * <p>A module refers to its files and its imports, so dropping those would free nothing while the
 * module is kept. An entry therefore stays, and counts, for as long as another kept entry needs it.
 */
public final class CodeCache {
  /** What an entry takes apart from its code: its key, its tables, and its place in this cache. */
  private static final long ENTRY_BYTES = 2 << 10;

  /** Names a value of the type {@code V}. Equal keys name equal values. */
  interface Key<V> {}

  /**
   * A computed value.
   *
   * @param weight the bytes that it keeps alive, apart from those of the entries that it needs
   * @param needs the entries whose values it refers to
   */
  record Computed<V>(V value, long weight, List<Entry<?>> needs) {}

  /** One run, as a user of the cache. */
  static final class User {
    private final @Nullable String series;
    private final long startedNanos = System.nanoTime();

    /** Takes the name that the runs of one program's revisions have in common, if there is one. */
    User(@Nullable String series) {
      this.series = series;
    }
  }

  /** The value is guarded by the entry's lock, and the other fields by the cache's. */
  static final class Entry<V> {
    private final Key<V> key;
    private @Nullable V value;
    private List<Entry<?>> needs = List.of();
    private User lastUser;
    private long weight;
    private int dependents;

    /** Is greater than that of each entry that this one needs, and 0 while it is not kept. */
    private long serial;

    private Entry(Key<V> key, User user) {
      this.key = key;
      lastUser = user;
    }

    /** Returns the value of an entry that {@link CodeCache#get} gave. */
    V value() {
      return requireNonNull(value);
    }

    private boolean isDroppable() {
      return serial != 0 && dependents == 0;
    }
  }

  private final Map<Key<?>, Entry<?>> entries = new LinkedHashMap<>(64, 0.75f, true);

  /** The entries whose last user belongs to each series. */
  private final Map<String, Set<Entry<?>>> bySeries = new HashMap<>();

  private final long capacity;
  private long total;
  private long lastSerial;

  public CodeCache(long capacityBytes) {
    capacity = capacityBytes;
  }

  /** Returns the weight of all that is kept. */
  public synchronized long bytes() {
    return total;
  }

  /** Drops what no run that started within so long a time has used. */
  public synchronized void dropIdle(Duration idle) {
    long now = System.nanoTime();
    dropAll(
        entries.values(),
        entry -> Duration.ofNanos(now - entry.lastUser.startedNanos).compareTo(idle) >= 0);
  }

  /** Drops what an earlier run of a user's series was the last to use, among some kind of keys. */
  synchronized void dropSuperseded(User user, Predicate<Key<?>> among) {
    Set<Entry<?>> used = bySeries.get(user.series);
    if (used != null) {
      dropAll(used, entry -> entry.lastUser != user && among.test(entry.key));
    }
  }

  /** Returns the entry of a key, with its value. */
  <V> Entry<V> get(Key<V> key, User user, Supplier<Computed<V>> compute) {
    // A file remembers its hash, so this reads a new one without holding up other threads.
    var _ = key.hashCode();
    Entry<V> entry = use(key, user);
    synchronized (entry) {
      if (entry.value == null) {
        Computed<V> computed = null;
        try {
          computed = compute.get();
          entry.value = computed.value;
        } finally {
          settle(entry, computed);
        }
      }
      return entry;
    }
  }

  @SuppressWarnings("unchecked") // An entry is stored only under a key of its own type.
  private synchronized <V> Entry<V> use(Key<V> key, User user) {
    var entry = (Entry<V>) entries.get(key);
    if (entry == null) {
      entry = new Entry<>(key, user);
      entries.put(key, entry);
    }
    leaveSeries(entry);
    entry.lastUser = user;
    if (user.series != null) {
      bySeries.computeIfAbsent(user.series, _ -> new HashSet<>()).add(entry);
    }
    return entry;
  }

  private synchronized void settle(Entry<?> entry, @Nullable Computed<?> computed) {
    if (entries.get(entry.key) != entry) {
      return;
    }
    if (computed == null || !areKept(computed.needs)) {
      drop(entry);
      return;
    }
    entry.serial = ++lastSerial;
    entry.needs = computed.needs;
    for (Entry<?> needed : entry.needs) {
      needed.dependents++;
    }
    grow(entry, ENTRY_BYTES + computed.weight);
  }

  /** Counts more bytes for an entry, if it is still kept, and makes room for them. */
  synchronized void grow(Entry<?> entry, long bytes) {
    if (entry.serial == 0) {
      return;
    }
    entry.weight += bytes;
    total += bytes;
    while (total > capacity) {
      drop(entries.values().stream().filter(Entry::isDroppable).findFirst().orElseThrow());
    }
  }

  private static boolean areKept(List<Entry<?>> needs) {
    for (Entry<?> needed : needs) {
      if (needed.serial == 0) {
        return false;
      }
    }
    return true;
  }

  /** Goes from the newest to the oldest, so that an entry comes before those that it needs. */
  private void dropAll(Collection<Entry<?>> candidates, Predicate<Entry<?>> unwanted) {
    List<Entry<?>> chosen = new ArrayList<>(candidates);
    chosen.removeIf(unwanted.negate());
    chosen.sort(Comparator.comparingLong(entry -> -entry.serial));
    for (Entry<?> entry : chosen) {
      if (entry.isDroppable()) {
        drop(entry);
      }
    }
  }

  private void drop(Entry<?> entry) {
    entries.remove(entry.key);
    leaveSeries(entry);
    for (Entry<?> needed : entry.needs) {
      needed.dependents--;
    }
    total -= entry.weight;
    entry.serial = 0;
  }

  private void leaveSeries(Entry<?> entry) {
    Set<Entry<?>> used = bySeries.get(entry.lastUser.series);
    if (used != null && used.remove(entry) && used.isEmpty()) {
      bySeries.remove(entry.lastUser.series);
    }
  }
}
