package dev.kiln.cli.cluster;

import dev.kiln.crds.KclSource;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command about one KclSource of a cluster. */
public abstract class SourceCommand extends ManifestCommand {
  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Parameters(paramLabel = "NAME", description = "The KclSource.")
  private String name = "";

  /** Does the command's work, and returns its exit code. */
  protected abstract int execute(Connection connection, KclSource source);

  @Override
  protected final int execute() {
    try (Connection connection = cluster.connect(kiln.directory())) {
      return execute(connection, connection.source(name));
    }
  }
}
