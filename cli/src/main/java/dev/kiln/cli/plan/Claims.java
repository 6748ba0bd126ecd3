package dev.kiln.cli.plan;

import dev.kiln.operator.manifest.ObjectId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Which sources of one side render each object. */
final class Claims {
  private record Place(String cluster, ObjectId id) {}

  private final Map<Place, List<Node>> sources = new HashMap<>();

  Claims(Side side) {
    for (Node node : side.nodes()) {
      for (ObjectId id : node.manifests().keySet()) {
        sources.computeIfAbsent(new Place(node.cluster(), id), _ -> new ArrayList<>()).add(node);
      }
    }
  }

  /** Returns the other sources that render an object in the same cluster. */
  Stream<Node> others(Node node, ObjectId id) {
    return sources.getOrDefault(new Place(node.cluster(), id), List.of()).stream()
        .filter(other -> !other.key().equals(node.key()));
  }
}
