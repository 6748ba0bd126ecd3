package dev.kiln.cli.completion;

import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.SourceName;
import dev.kiln.cli.command.QuietLogs;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.view.cluster.Connection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.ParseResult;

/** Decides whether the argument at the cursor names a KclSource, and lists those of the cluster. */
public final class SourceNames {
  /** The user's shell stands still meanwhile. */
  private static final Duration PATIENCE = Duration.ofSeconds(4);

  private static final String CURSOR = "\0";

  private SourceNames() {}

  /** Returns the subcommands that take the name of a source. */
  public static List<String> commands(CommandLine root) {
    return root.getSubcommands().entrySet().stream()
        .filter(
            each -> each.getValue().getCommandSpec().args().stream().anyMatch(SourceNames::isName))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Returns the arguments up to the cursor, with a mark in the place of the value there. */
  public static String[] marked(TypedLine line) {
    return Stream.concat(line.before().stream(), Stream.of(line.flag() + CURSOR))
        .toArray(String[]::new);
  }

  /** Tells whether the command's own parser takes the mark for the name of a source. */
  public static boolean areWanted(CommandLine root, String[] marked) {
    Stream.concat(Stream.of(root), root.getSubcommands().values().stream())
        .forEach(command -> command.getCommandSpec().parser().collectErrors(true));
    ParseResult parsed = root.parseArgs(marked).subcommand();
    return parsed != null
        && parsed.matchedArgs().stream()
            .anyMatch(arg -> isName(arg) && arg.stringValues().contains(CURSOR));
  }

  /**
   * Returns the names in the cluster and namespace that the line chooses; none after any failure.
   */
  public static List<String> in(TypedLine line, Path directory) {
    QuietLogs.install();
    try (Connection connection = clusterOf(line).connect(directory)) {
      var names = new FutureTask<>(() -> list(connection));
      Thread.ofVirtual().start(names);
      return names.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException | InterruptedException | RuntimeException _) {
      return List.of();
    }
  }

  private static ClusterOptions clusterOf(TypedLine line) {
    var cluster = new ClusterOptions();
    new CommandLine(cluster)
        .setUnmatchedArgumentsAllowed(true)
        .setOverwrittenOptionsAllowed(true)
        .setExpandAtFiles(false)
        .parseArgs(
            Stream.concat(line.before().stream(), line.after().stream()).toArray(String[]::new));
    return cluster;
  }

  private static List<String> list(Connection connection) {
    List<String> names = new ArrayList<>();
    connection
        .server()
        .listMetadata(
            Resource.KCL_SOURCES.collection(connection.namespace()) + "?",
            item -> names.add(item.path("metadata").path("name").asText()));
    // The shell puts a completion on the command line as it is.
    return names.stream().filter(name -> name.matches("[a-z0-9][a-z0-9.-]*")).toList();
  }

  private static boolean isName(ArgSpec argument) {
    return argument.completionCandidates() instanceof SourceName;
  }
}
