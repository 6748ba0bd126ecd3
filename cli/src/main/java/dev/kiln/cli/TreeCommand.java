package dev.kiln.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.observe.Owners;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kiln tree}. */
@Command(
    name = "tree",
    description =
        "Shows the objects that a KclSource owns, and those of the KclSources among them.")
final class TreeCommand extends SourceCommand {

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "yaml or json.")
  private @Nullable String format;

  @Override
  int execute(Connection connection, KclSource source) {
    boolean json = format != null && ObjectPrinter.isJson(format);
    ObjectId root = Resource.KCL_SOURCES.id(connection.namespace(), source.getMetadata().getName());
    ObjectNode tree = node(connection, root, false, new HashSet<>());
    if (format == null) {
      print(tree, "", "");
    } else {
      kiln.out().print(json ? ObjectPrinter.json(tree) : ObjectPrinter.yaml(tree));
    }
    return 0;
  }

  private ObjectNode node(Connection connection, ObjectId id, boolean paused, Set<ObjectId> seen) {
    ObjectNode node =
        Json.object()
            .put("group", id.group())
            .put("kind", id.kind())
            .put("namespace", id.namespace())
            .put("name", id.name());
    if (paused) {
      node.put("paused", true);
    }
    if (id.isSource() && seen.add(id)) {
      var owned = node.putArray("objects");
      KclSourceStatus status = status(connection, id);
      Set<ObjectId> left = Inventory.decode(status.paused()).entries().keySet();
      Set<ObjectId> objects = new TreeSet<>(left);
      objects.addAll(Inventory.decode(status.inventory()).objects());
      objects.forEach(each -> owned.add(node(connection, each, left.contains(each), seen)));
    }
    return node;
  }

  private KclSourceStatus status(Connection connection, ObjectId source) {
    try {
      return Owners.find(connection.server(), source.key())
          .map(KclSource::of)
          .map(KclSource::statusOrEmpty)
          .orElse(KclSourceStatus.EMPTY);
    } catch (ApiException e) {
      if (!e.is(Refusal.Forbidden.class)) {
        throw e;
      }
      kiln.err().println("warning: the objects of " + source + " are left out: " + e.getMessage());
      return KclSourceStatus.EMPTY;
    }
  }

  private void print(JsonNode node, String branch, String indent) {
    var id =
        new ObjectId(
            "",
            node.path("kind").asText(),
            node.path("namespace").asText(),
            node.path("name").asText());
    kiln.out()
        .println(branch + Terminal.plain(id.toString()) + (node.has("paused") ? " (paused)" : ""));
    JsonNode owned = node.path("objects");
    for (int i = 0; i < owned.size(); i++) {
      boolean last = i == owned.size() - 1;
      print(owned.get(i), indent + (last ? "└── " : "├── "), indent + (last ? "    " : "│   "));
    }
  }
}
