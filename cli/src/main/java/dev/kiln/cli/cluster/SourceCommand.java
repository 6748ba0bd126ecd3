package dev.kiln.cli.cluster;

import dev.kiln.cli.command.CommandException;
import dev.kiln.crds.KclSource;
import dev.kiln.view.cluster.Connection;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command about one KclSource of a cluster. */
public abstract class SourceCommand extends ManifestCommand {
  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Parameters(
      paramLabel = "NAME",
      completionCandidates = SourceName.class,
      description = "The KclSource.")
  private String name = "";

  /** Returns a name without the kind that kubectl prints before it. */
  public static String bare(String name) {
    String bare = name.replaceFirst("(?i)^kcl(sources?(\\.kiln\\.dev)?)?/", "");
    CommandException.require(
        !bare.isEmpty() && !bare.contains("/"),
        "`" + name + "` is not a name; give a namespace with -n");
    return bare;
  }

  /** Does the command's work, and returns its exit code. */
  protected abstract int execute(Connection connection, KclSource source);

  @Override
  protected final int execute() {
    try (Connection connection = cluster.connect(kiln.directory())) {
      return execute(connection, connection.source(bare(name)));
    }
  }
}
