package dev.kiln.sources.store;

import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The files and folders of one repository that some tree still holds, by their ids. */
final class SharedNodes {
  private static final int LEAST_SWEPT = 64;

  private final Map<GitId, WeakReference<Node>> nodes = new HashMap<>();
  private int sweepAt = LEAST_SWEPT;

  synchronized @Nullable Node find(GitId id) {
    WeakReference<Node> reference = nodes.get(id);
    return reference == null ? null : reference.get();
  }

  synchronized void add(GitId id, Node node) {
    if (nodes.size() >= sweepAt) {
      nodes.values().removeIf(reference -> reference.refersTo(null));
      sweepAt = LEAST_SWEPT + nodes.size() * 3 / 2;
    }
    nodes.put(id, new WeakReference<>(node));
  }
}
