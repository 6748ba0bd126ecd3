package dev.kiln.cli.why;

import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.SourceName;
import dev.kiln.cli.render.LocalRender;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.why.SourceWhy;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * {@code kiln why --in}. It is a command of its own, as {@code -n} means another thing to a run.
 */
@Command(
    name = "why",
    description =
        "Shows the line that set a field of a KclSource's object, with its live value and its owner.")
public final class WhyInCommand extends ManifestCommand {
  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Option(
      names = "--in",
      required = true,
      paramLabel = "NAME",
      completionCandidates = SourceName.class,
      description = "The KclSource.")
  private String name = "";

  @Parameters(index = "0", paramLabel = "KIND/NAME", description = "One of its objects.")
  private String object = "";

  @Parameters(index = "1", paramLabel = "FIELD", description = "A path such as spec.replicas.")
  private String field = "";

  /** Tells whether a command line of {@code why} is for this command. */
  public static boolean isAskedBy(List<String> words) {
    return words.stream().anyMatch(word -> word.equals("--in") || word.startsWith("--in="));
  }

  @Override
  protected int execute() {
    try (Connection connection = cluster.connect(kiln.directory())) {
      AnswerText.print(
          SourceWhy.of(
              LocalRender.workbench(kiln), connection, connection.source(name), object, field),
          kiln.out());
    }
    return 0;
  }
}
