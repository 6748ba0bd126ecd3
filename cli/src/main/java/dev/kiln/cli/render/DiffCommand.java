package dev.kiln.cli.render;

import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.cluster.SourceName;
import dev.kiln.cli.command.CommandException;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.diff.Diff;
import dev.kiln.view.diff.SourceDiff;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
      completionCandidates = SourceName.class,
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
      var diffs = new SourceDiff(local.renderer(kiln), connection, written);
      int worst = 0;
      for (KclSource source : sources(connection, written)) {
        KclSource live =
            files.isEmpty()
                ? source
                : connection
                    .find(source.getMetadata().getNamespace(), source.getMetadata().getName())
                    .orElse(null);
        Diff diff = diffs.of(source, live);
        DiffText.print(diff, kiln);
        diff.failures().forEach(this::report);
        worst = Math.max(worst, !diff.failures().isEmpty() ? ERROR : diff.differs() ? 1 : 0);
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
    String key = connection.namespace() + "/" + SourceCommand.bare(name);
    List<KclSource> named = all.stream().filter(source -> source.key().equals(key)).toList();
    if (named.isEmpty() && !all.isEmpty()) {
      throw new CommandException(
          "there is no KclSource %s in %s, only %s"
              .formatted(
                  key,
                  ObjectId.list(files),
                  ObjectId.list(all.stream().map(KclSource::key).toList())));
    }
    return named.isEmpty() ? List.of(connection.source(SourceCommand.bare(name))) : named;
  }
}
