package dev.kiln.cli.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.Terminal;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.claim.Directory;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln get}. */
@Command(name = "get", description = "Lists KclSources, and says why any is not Ready.")
public final class GetCommand extends ManifestCommand {
  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Parameters(paramLabel = "NAME", description = "Default: all.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = {"-A", "--all-namespaces"},
      description = "List those of every namespace.")
  private boolean allNamespaces;

  @Option(
      names = {"-l", "--selector"},
      paramLabel = "LABELS",
      description = "List only those with these labels, such as team=shop.")
  private String selector = "";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "wide, name, yaml or json.")
  private String format = "";

  @Override
  protected int execute() {
    boolean text = Set.of("", "wide", "name").contains(format);
    boolean json = !text && ObjectPrinter.isJson(format, "wide", "name");
    CommandException.require(
        names.isEmpty() || (!allNamespaces && selector.isEmpty()),
        "a NAME means one KclSource of one namespace, so it cannot go with -A or -l");
    try (Connection connection = cluster.connect(kiln.directory())) {
      List<JsonNode> objects =
          names.isEmpty()
              ? connection.list(allNamespaces, selector)
              : names.stream().<JsonNode>map(connection::object).toList();
      if (!text) {
        objects.forEach(object -> ((ObjectNode) object.path("metadata")).remove("managedFields"));
        JsonNode whole = names.size() == 1 ? objects.getFirst() : ObjectPrinter.list(objects);
        kiln.out().print(json ? ObjectPrinter.json(whole) : ObjectPrinter.yaml(whole));
      } else if (objects.isEmpty()) {
        kiln.err()
            .println(
                "There is no KclSource"
                    + (allNamespaces ? "." : " in the namespace " + connection.namespace() + "."));
      } else {
        print(connection, objects.stream().map(KclSource::of).toList());
      }
      return 0;
    }
  }

  private void print(Connection connection, List<KclSource> sources) {
    if (format.equals("name")) {
      sources.forEach(
          source -> kiln.out().println("kclsource.kiln.dev/" + source.getMetadata().getName()));
      return;
    }
    var operators = new Operators(connection.server(), Instant.now());
    var children = new Children(connection, kiln.err(), sources);
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of("NAMESPACE", "NAME", "READY", "REASON", "OBJECTS", "REVISION", "SUSPENDED", "AGE"));
    sources.forEach(source -> rows.add(row(source, operators.ready(source))));
    rows.replaceAll(row -> row.subList(allNamespaces ? 0 : 1, row.size()));
    Terminal.table(rows).forEach(kiln.out()::println);
    for (KclSource source : sources) {
      Condition ready = operators.ready(source);
      List<KclSource> failing = children.notReady(source);
      if (!names.isEmpty()
          || !failing.isEmpty()
          || ready.getStatus().equals("False")
          || ready.getReason().equals(Operators.NO_OPERATOR)
          || (StatusText.isPending(source) && StatusText.shard(source) != null)
          || !StatusText.remarks(source).isEmpty()
          || !source.statusOrEmpty().diagnostics().isEmpty()) {
        kiln.out().println();
        StatusText.explain(source, ready, kiln.out());
        printDetails(connection, source, failing);
      }
    }
  }

  /** The objects take a request each, so they are read only for a source that is named. */
  private void printDetails(Connection connection, KclSource source, List<KclSource> failing) {
    if (!StatusText.release(source).isEmpty()) {
      kiln.out().println("  In force: " + StatusText.release(source));
    }
    if (!names.isEmpty()) {
      ObjectHealth.read(connection, source, Directory.inventory(source).objects())
          .forEach((id, health) ->
              kiln.out().println("  " + Terminal.plain(id.toString()) + ": " + health.text()));
    }
    for (KclSource child : failing) {
      Condition ready = StatusText.ready(child);
      kiln.out()
          .println(
              Terminal.plain(
                  "  Below it, "
                      + child.key()
                      + " is not Ready: "
                      + ready.getReason()
                      + ": "
                      + ready.getMessage()));
    }
  }

  private List<String> row(KclSource source, Condition ready) {
    KclSourceStatus status = source.statusOrEmpty();
    String revision = Objects.requireNonNullElse(status.lastAppliedRevision(), "-");
    return List.of(
        source.getMetadata().getNamespace(),
        source.getMetadata().getName(),
        ready.getStatus(),
        ready.getReason(),
        Objects.toString(status.objectCount(), "0"),
        format.equals("wide") ? revision : StatusText.shortRevision(revision),
        source.getSpec().suspend() ? "True" : "False",
        age(
            Duration.between(
                Instant.parse(source.getMetadata().getCreationTimestamp()), Instant.now())));
  }

  private static String age(Duration age) {
    if (age.toMinutes() < 2) {
      return Math.max(0, age.toSeconds()) + "s";
    }
    return age.toHours() < 2
        ? age.toMinutes() + "m"
        : age.toDays() < 2 ? age.toHours() + "h" : age.toDays() + "d";
  }
}
