package dev.kiln.cli.render;

import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.command.CommandException;
import dev.kiln.crds.KclSource;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Schemas;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Taint;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln diff}. */
@Command(
    name = "diff",
    description =
        "Shows what would change in the cluster. Exits 0 for nothing, 1 for changes, 2 for an error.",
    exitCodeOnExecutionException = DiffCommand.ERROR)
public final class DiffCommand extends ManifestCommand {
  public static final int ERROR = 2;

  @Mixin private ClusterOptions cluster = new ClusterOptions();
  @Mixin private LocalRender local = new LocalRender();

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "The KclSource. With -f, the default is all in the files.")
  private @Nullable String name;

  @Option(
      names = {"-f", "--filename"},
      paramLabel = "FILE",
      description =
          "KclSources, and objects that they name or look up, to use in place of the cluster's; - is standard input.")
  private List<Path> files = new ArrayList<>();

  @Override
  protected int execute() {
    CommandException.require(name != null || !files.isEmpty(), "give a KclSource's NAME, or -f");
    try (Connection connection = cluster.connect(kiln.directory())) {
      var written =
          new SourcesInFiles(ObjectFiles.read(kiln.directory(), files), connection.namespace());
      Map<Destination, Tree> types = new HashMap<>();
      int worst = 0;
      for (KclSource source : sources(connection, written)) {
        worst = Math.max(worst, diff(connection, source, written, types));
      }
      return worst;
    }
  }

  private List<KclSource> sources(Connection connection, SourcesInFiles written) {
    List<KclSource> all =
        written.sources().stream()
            .filter(source ->
                name != null
                    || !cluster.namesNamespace()
                    || source.getMetadata().getNamespace().equals(connection.namespace()))
            .toList();
    if (name == null) {
      if (all.isEmpty()) {
        throw new CommandException(
            "there is no KclSource "
                + (cluster.namesNamespace()
                    ? "of the namespace " + connection.namespace() + " "
                    : "")
                + "in "
                + ObjectId.list(files));
      }
      return all;
    }
    String key = connection.namespace() + "/" + Connection.bare(name);
    List<KclSource> named = all.stream().filter(source -> source.key().equals(key)).toList();
    if (named.isEmpty() && !all.isEmpty()) {
      throw new CommandException(
          "there is no KclSource %s in %s, only %s"
              .formatted(
                  key,
                  ObjectId.list(files),
                  ObjectId.list(all.stream().map(KclSource::key).toList())));
    }
    return named.isEmpty() ? List.of(connection.source(name)) : named;
  }

  private int diff(
      Connection connection,
      KclSource source,
      SourcesInFiles written,
      Map<Destination, Tree> typesOf) {
    String namespace = source.getMetadata().getNamespace();
    Surroundings inCluster = Surroundings.of(source, connection);
    KclSource live =
        files.isEmpty()
            ? source
            : connection.find(namespace, source.getMetadata().getName()).orElse(null);
    if (live != null) {
      source.setStatus(live.getStatus());
      source.getMetadata().setUid(live.getMetadata().getUid());
    }
    Destination destination =
        connection.destinationOf(source, inCluster.with(source, written).references());
    connection.bind(source, destination);
    Tree types = typesOf.computeIfAbsent(destination, _ -> Schemas.of(destination.server()).view());
    LocalRender.Rendered rendered =
        local.render(kiln, source, inCluster.with(source, written), types);
    Render render = rendered.render();
    Redactor redactor = render.redactor();
    if (live != null && !files.isEmpty()) {
      // The live objects may hold secrets that the files no longer name.
      redactor = redactor.with(LocalRender.secrets(kiln, live, inCluster));
    }
    var others =
        new SameEdit(
            source,
            () ->
                Stream.concat(written.sources().stream(), connection.siblings(source).stream())
                    .filter(other ->
                        Objects.equals(other.getSpec().kubeConfig(), source.getSpec().kubeConfig()))
                    .toList(),
            other ->
                local.tryRender(
                    kiln, other, Surroundings.of(other, connection).with(other, written), types));
    Preview preview =
        Preview.of(connection.server(), destination, source, render, others, Instant.now());
    Optional<Taint> applied =
        live == null || preview.entries().isEmpty()
            ? Optional.of(Taint.NONE)
            : LocalRender.appliedTaint(kiln, live, inCluster, types);
    Taint taint = rendered.taint().get();
    if (!taint.traced() && !preview.entries().isEmpty()) {
      kiln.err()
          .println(
              "warning: "
                  + source.key()
                  + " does not render with other values for its Secrets, so all its values are masked");
    }
    var diff = new ObjectDiff(redactor.with(preview.secrets()), taint, applied.orElse(Taint.NONE));
    Rotation rotation =
        applied.isEmpty()
            ? Rotation.UNKNOWN
            : live == null ? Rotation.NONE : Rotation.of(live, inCluster.references());
    List<Preview.Entry> shown = preview.entries().stream().map(rotation::hide).toList();
    if (!shown.equals(preview.entries())) {
      kiln.err()
          .println(
              (applied.isEmpty()
                      ? "warning: the revision that %s last applied does not render here, so its objects' earlier texts are masked"
                      : "warning: a Secret of %s may have changed since its objects were applied, so their earlier texts are masked")
                  .formatted(source.key()));
    }
    shown.forEach(change -> diff.lines(change).forEach(kiln.out()::println));
    kiln.out().flush();
    for (Failure failure : preview.failures()) {
      String message = taint.everywhere().redact(failure.message());
      report(new Failure(failure.reason(), message, failure.diagnostics(), failure.permanent()));
    }
    boolean differs =
        preview.entries().stream()
            .anyMatch(
                entry -> entry.action() != null || !Objects.equals(entry.before(), entry.after()));
    return !preview.failures().isEmpty() ? ERROR : differs ? 1 : 0;
  }
}
