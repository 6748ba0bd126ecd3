package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.function.BiPredicate;

/**
 * Drops the members of a Pod's lists that a later one hides. Kubernetes accepts them, but a
 * server-side apply does not. A repeat that has an effect stays, for the server to name.
 */
final class Repeats {
  private static final List<String> CONTAINERS = List.of("containers", "initContainers");

  private Repeats() {}

  static void drop(ObjectNode object) {
    for (JsonNode pod :
        object.path("spec").isObject() ? object.findParents("containers") : List.<JsonNode>of()) {
      drop(pod.path("imagePullSecrets"), JsonNode::equals);
      drop(pod.path("hostAliases"), JsonNode::equals);
      for (String list : CONTAINERS) {
        for (JsonNode container : pod.path(list)) {
          JsonNode env = container.path("env");
          drop(container.path("ports"), JsonNode::equals);
          drop(
              env,
              (one, later) ->
                  one.path("name").equals(later.path("name")) && !isRead(one, later, env));
        }
      }
    }
  }

  private static void drop(JsonNode node, BiPredicate<JsonNode, JsonNode> hiddenBy) {
    if (node instanceof ArrayNode list) {
      for (int i = list.size() - 2; i >= 0; i--) {
        JsonNode member = list.get(i);
        if (list.valueStream().skip(i + 1L).anyMatch(later -> hiddenBy.test(member, later))) {
          list.remove(i);
        }
      }
    }
  }

  /** Tells whether a variable is expanded in another, before or by the one that hides it. */
  private static boolean isRead(JsonNode variable, JsonNode later, JsonNode env) {
    String reference = "$(" + variable.path("name").asText() + ")";
    List<JsonNode> all = env.valueStream().toList();
    return all.subList(all.indexOf(variable) + 1, all.lastIndexOf(later) + 1).stream()
        .anyMatch(one -> one.path("value").asText().contains(reference));
  }
}
