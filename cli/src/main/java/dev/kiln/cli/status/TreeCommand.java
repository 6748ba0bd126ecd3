package dev.kiln.cli.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kiln tree}. */
@Command(
    name = "tree",
    description =
        "Shows the objects that a KclSource owns, with their health, and those of the KclSources among them.")
public final class TreeCommand extends SourceCommand {

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "yaml or json.")
  private @Nullable String format;

  @Override
  protected int execute(Connection connection, KclSource source) {
    boolean json = format != null && ObjectPrinter.isJson(format);
    ObjectId root = Resource.KCL_SOURCES.id(connection.namespace(), source.getMetadata().getName());
    ObjectNode tree = node(root);
    addObjects(
        connection,
        new Children(connection, kiln.err(), List.of(source)),
        root,
        tree,
        new HashSet<>());
    if (format == null) {
      print(tree, "", "");
    } else {
      kiln.out().print(json ? ObjectPrinter.json(tree) : ObjectPrinter.yaml(tree));
    }
    return 0;
  }

  private static ObjectNode node(ObjectId id) {
    return Json.object()
        .put("group", id.group())
        .put("kind", id.kind())
        .put("namespace", id.namespace())
        .put("name", id.name());
  }

  private static void addObjects(
      Connection connection, Children children, ObjectId id, ObjectNode node, Set<ObjectId> seen) {
    if (!id.isSource() || !seen.add(id)) {
      return;
    }
    KclSource source = children.find(id).orElse(null);
    if (source != null) {
      describe(source, node);
    }
    var owned = node.putArray("objects");
    if (source == null) {
      return;
    }
    KclSourceStatus status = source.statusOrEmpty();
    Set<ObjectId> paused = Inventory.decode(status.paused()).entries().keySet();
    Set<ObjectId> objects = new TreeSet<>(paused);
    objects.addAll(Inventory.decode(status.inventory()).objects());
    ObjectHealth.read(connection, source, List.copyOf(objects))
        .forEach((each, health) -> {
          ObjectNode child = node(each).put("health", health.state().text());
          if (!health.message().isEmpty()) {
            child.put("message", health.message());
          }
          if (health.wave() != null) {
            child.put("wave", health.wave());
          }
          if (paused.contains(each)) {
            child.put("paused", true);
          }
          if (source.getSpec().kubeConfig() == null) {
            addObjects(connection, children, each, child, seen);
          }
          owned.add(child);
        });
  }

  /** A source's own reason says more than its health does. */
  private static void describe(KclSource source, ObjectNode node) {
    Condition ready = StatusText.ready(source);
    node.put("reason", ready.getReason()).remove("message");
    if (!ready.getStatus().equals("True")) {
      node.put("message", ready.getMessage());
    }
    if (!StatusText.release(source).isEmpty()) {
      node.put("inForce", StatusText.release(source));
    }
  }

  private static String state(JsonNode node) {
    String state =
        Stream.of(
                node.has("wave") ? "wave " + node.get("wave").asText() : "",
                node.path("inForce").asText(),
                node.path(node.has("reason") ? "reason" : "health").asText())
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining(", "));
    return node.has("message")
        ? state + ": " + node.get("message").asText().replace('\n', ' ')
        : state;
  }

  private void print(JsonNode node, String branch, String indent) {
    var id =
        new ObjectId(
            "",
            node.path("kind").asText(),
            node.path("namespace").asText(),
            node.path("name").asText());
    kiln.out()
        .println(
            branch
                + Terminal.plain(id.toString())
                + (node.has("paused") ? " (paused)" : "")
                + "  "
                + Terminal.plain(state(node)));
    JsonNode owned = node.path("objects");
    for (int i = 0; i < owned.size(); i++) {
      boolean last = i == owned.size() - 1;
      print(owned.get(i), indent + (last ? "└── " : "├── "), indent + (last ? "    " : "│   "));
    }
  }
}
