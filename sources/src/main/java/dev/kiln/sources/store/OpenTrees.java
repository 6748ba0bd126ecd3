package dev.kiln.sources.store;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The trees whose index is in the heap. A key gives the same tree for as long as anyone holds that
 * tree, since a program tells its own files from those of a package by the identity of their trees.
 * The most recently used are also held here, up to a total weight, so that a poll which finds no
 * change does not read an index again.
 *
 * <p>This does not use Caffeine, whose classes a {@code kiln run} with dependencies would then
 * load.
 */
final class OpenTrees {
  private record Held(OpenTree tree, long weight, long usedNanos) {}

  private final Map<String, WeakReference<OpenTree>> known = new HashMap<>();
  private final LinkedHashMap<String, Held> recent = new LinkedHashMap<>();
  private final long capacity;
  private long total;

  OpenTrees(long capacityBytes) {
    capacity = capacityBytes;
  }

  synchronized @Nullable OpenTree find(String key) {
    WeakReference<OpenTree> reference = known.get(key);
    OpenTree tree = reference == null ? null : reference.get();
    if (tree != null && tree.isDamaged()) {
      remove(key);
      return null;
    } else if (tree != null) {
      hold(key, tree);
    }
    return tree;
  }

  /** Returns the tree of a key, which is this one unless another thread opened it first. */
  synchronized OpenTree add(String key, OpenTree opened) {
    OpenTree first = find(key);
    if (first != null) {
      return first;
    }
    known.values().removeIf(reference -> reference.refersTo(null));
    known.put(key, new WeakReference<>(opened));
    hold(key, opened);
    return opened;
  }

  /** Lets a tree go once its present users are done with it. */
  synchronized void release(String key) {
    Held held = recent.remove(key);
    if (held != null) {
      total -= held.weight();
    }
  }

  /** Makes a tree unknown, because its file is gone. */
  synchronized void remove(String key) {
    release(key);
    known.remove(key);
  }

  synchronized void releaseIdle(Duration idle) {
    long now = System.nanoTime();
    while (!recent.isEmpty()
        && Duration.ofNanos(now - recent.firstEntry().getValue().usedNanos()).compareTo(idle)
            >= 0) {
      release(recent.firstEntry().getKey());
    }
  }

  private void hold(String key, OpenTree tree) {
    release(key);
    long weight = tree.weight();
    if (weight <= capacity) {
      recent.put(key, new Held(tree, weight, System.nanoTime()));
      total += weight;
      while (total > capacity) {
        release(recent.firstEntry().getKey());
      }
    }
  }
}
