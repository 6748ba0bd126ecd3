package dev.kiln.cli.plan;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The sources of the base or of the checkout: some that are given, and all that those render. */
final class Side {
  /** A program can render sources without end. */
  private static final int MAX_DEPTH = 32;

  private static final int MAX_SOURCES = 10_000;

  private final Function<Placement, Node> renderer;
  private final Function<Node, List<Placement>> children;
  private final Map<String, Node> nodes = new LinkedHashMap<>();

  Side(Function<Placement, Node> renderer, Function<Node, List<Placement>> children) {
    this.renderer = renderer;
    this.children = children;
  }

  /** Returns the sources, each after the one that renders it. */
  List<Node> nodes() {
    return List.copyOf(nodes.values());
  }

  @Nullable Node get(String key) {
    return nodes.get(key);
  }

  void put(Node node) {
    nodes.put(node.key(), node);
  }

  /** Renders those of some sources that are not here yet, and all below them. */
  void add(List<Placement> placements) {
    for (List<Placement> level = unseen(placements); !level.isEmpty(); ) {
      List<Node> rendered = Parallel.map(level, renderer);
      rendered.forEach(this::put);
      List<Placement> next = new ArrayList<>();
      for (Node node : rendered) {
        List<Placement> below = children.apply(node);
        if (below.isEmpty()
            || (node.placement().ancestors().count() < MAX_DEPTH
                && nodes.size() + next.size() + below.size() <= MAX_SOURCES)) {
          next.addAll(below);
        } else {
          put(
              new Node(
                  node.placement(),
                  "the KclSources that it renders pass the limit of a plan, which is %d sources in %d levels"
                      .formatted(MAX_SOURCES, MAX_DEPTH)));
        }
      }
      level = unseen(next);
    }
  }

  private List<Placement> unseen(List<Placement> placements) {
    Set<String> keys = new HashSet<>(nodes.keySet());
    return placements.stream().filter(placement -> keys.add(placement.key())).toList();
  }

  /**
   * Starts from some sources, of which one may render another, or itself. The rendered spec then
   * counts, as it is the one that the cluster ends up with.
   */
  void start(List<Placement> given) {
    Map<String, Placement> roots = new LinkedHashMap<>();
    given.forEach(root -> roots.put(root.key(), root));
    add(List.copyOf(roots.values()));
    boolean changed = false;
    for (Node node : nodes()) {
      String top = node.placement().ancestors().reduce(node, (_, above) -> above).key();
      boolean rendersARoot =
          node.manifests().keySet().stream()
              .anyMatch(id -> id.isSource() && roots.containsKey(node.cluster() + id.key()));
      for (Placement child :
          rendersARoot && roots.containsKey(top) ? children.apply(node) : List.<Placement>of()) {
        Placement root = roots.get(child.key());
        if (root != null && !child.key().equals(top)) {
          roots.remove(child.key());
          changed = true;
        } else if (root != null && !root.source().getSpec().equals(child.source().getSpec())) {
          roots.put(
              top,
              new Placement(
                  child.source(),
                  null,
                  root.live(),
                  root.commit(),
                  root.trusted(),
                  false,
                  child.problem()));
          changed = true;
        }
      }
    }
    if (changed) {
      nodes.clear();
      add(List.copyOf(roots.values()));
    }
  }
}
