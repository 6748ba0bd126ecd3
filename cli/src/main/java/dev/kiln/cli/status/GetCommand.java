package dev.kiln.cli.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.cluster.SourceName;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.Terminal;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.claim.Directory;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.diff.ObjectYaml;
import dev.kiln.view.status.Brief;
import dev.kiln.view.status.Children;
import dev.kiln.view.status.Conditions;
import dev.kiln.view.status.ObjectHealth;
import dev.kiln.view.status.Operators;
import dev.kiln.view.status.SourceSummary;
import dev.kiln.view.status.Verdict;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln get}. */
@Command(name = "get", description = "Lists KclSources, and says why any is not Ready.")
public final class GetCommand extends ManifestCommand {
  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Parameters(
      paramLabel = "NAME",
      completionCandidates = SourceName.class,
      description = "Default: all.")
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
              : names.stream().map(SourceCommand::bare).<JsonNode>map(connection::object).toList();
      if (!text) {
        objects.forEach(object -> ((ObjectNode) object.path("metadata")).remove("managedFields"));
        JsonNode whole = names.size() == 1 ? objects.getFirst() : ObjectPrinter.list(objects);
        kiln.out().print(json ? ObjectPrinter.json(whole) : ObjectYaml.of(whole));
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
    Children children = StatusText.children(connection, sources, kiln.err());
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of("NAMESPACE", "NAME", "READY", "REASON", "OBJECTS", "REVISION", "SUSPENDED", "AGE"));
    sources.forEach(source -> rows.add(row(operators.check(SourceSummary.of(source)))));
    rows.replaceAll(row -> row.subList(allNamespaces ? 0 : 1, row.size()));
    Terminal.table(rows).forEach(kiln.out()::println);
    for (KclSource source : sources) {
      SourceSummary summary = operators.check(SourceSummary.of(source));
      Verdict ready = summary.ready();
      List<SourceSummary> failing = children.notReady(source);
      if (!names.isEmpty()
          || !failing.isEmpty()
          || ready.status().equals("False")
          || ready.reason().equals(Operators.NO_OPERATOR)
          || (ready.reason().equals(Conditions.PENDING) && !summary.shard().isEmpty())
          || !summary.remarks().isEmpty()
          || !source.statusOrEmpty().diagnostics().isEmpty()) {
        kiln.out().println();
        StatusText.explain(summary, source.statusOrEmpty(), kiln.out());
        if (!summary.inForce().isEmpty()) {
          detail("In force: " + summary.inForce());
        }
        // The objects take a request each, so they are read only for a source that is named.
        if (!names.isEmpty()) {
          ObjectHealth.read(connection, source, Directory.inventory(source).objects())
              .forEach((id, health) -> detail(id + ": " + health.text()));
        }
        failing.forEach(child ->
            detail(
                "Below it, %s is not Ready: %s: %s"
                    .formatted(child.key(), child.ready().reason(), child.ready().message())));
      }
    }
  }

  private void detail(String line) {
    kiln.out().println("  " + Terminal.plain(line));
  }

  private List<String> row(SourceSummary source) {
    String revision = source.revision().isEmpty() ? "-" : source.revision();
    return List.of(
        source.namespace(),
        source.name(),
        source.ready().status(),
        source.ready().reason(),
        String.valueOf(source.objects()),
        format.equals("wide") ? revision : Brief.revision(revision),
        source.suspended() ? "True" : "False",
        Brief.age(source.created(), Instant.now()));
  }
}
