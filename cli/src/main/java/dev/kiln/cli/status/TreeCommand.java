package dev.kiln.cli.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.diff.ObjectYaml;
import dev.kiln.view.status.Children;
import dev.kiln.view.status.ObjectHealth;
import dev.kiln.view.status.ObjectTree;
import dev.kiln.view.status.SourceSummary;
import java.util.List;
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
    Children children = StatusText.children(connection, List.of(source), kiln.err());
    ObjectNode tree = node(ObjectTree.read(connection, children, source));
    if (format == null) {
      print(tree, "", "");
    } else {
      kiln.out().print(json ? ObjectPrinter.json(tree) : ObjectYaml.of(tree));
    }
    return 0;
  }

  private static ObjectNode node(ObjectTree tree) {
    ObjectId id = tree.id();
    ObjectNode node =
        Json.object()
            .put("group", id.group())
            .put("kind", id.kind())
            .put("namespace", id.namespace())
            .put("name", id.name());
    ObjectHealth health = tree.health();
    if (health != null) {
      node.put("health", health.state().text());
      if (!health.message().isEmpty()) {
        node.put("message", health.message());
      }
      if (health.wave() != null) {
        node.put("wave", health.wave());
      }
    }
    if (tree.paused()) {
      node.put("paused", true);
    }
    if (tree.source() != null) {
      describe(tree.source(), node);
    }
    if (tree.objects() != null) {
      node.putArray("objects").addAll(tree.objects().stream().map(TreeCommand::node).toList());
    }
    return node;
  }

  /** A source's own reason says more than its health does. */
  private static void describe(SourceSummary source, ObjectNode node) {
    node.put("reason", source.ready().reason()).remove("message");
    if (!source.ready().holds()) {
      node.put("message", source.ready().message());
    }
    if (!source.inForce().isEmpty()) {
      node.put("inForce", source.inForce());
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
