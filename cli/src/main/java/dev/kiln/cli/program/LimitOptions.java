package dev.kiln.cli.program;

import dev.kiln.cli.command.CommandException;
import dev.kiln.engine.Limits;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The flags that bound a local run. */
final class LimitOptions {
  private static final int MIB_SHIFT = 20;

  @Option(
      names = "--max-source",
      paramLabel = "MIB",
      description = "Most source. Default: ${DEFAULT-VALUE}.")
  private int source = (int) (Limits.DEFAULT.sourceBytes() >> MIB_SHIFT);

  @Option(
      names = "--max-nesting",
      paramLabel = "N",
      description = "Deepest brackets and blocks. Default: ${DEFAULT-VALUE}.")
  private int nesting = Limits.DEFAULT.nesting();

  @Option(
      names = "--max-depth",
      paramLabel = "N",
      description = "Deepest calls and instances. Default: ${DEFAULT-VALUE}.")
  private int depth = Limits.DEFAULT.depth();

  @Option(
      names = "--max-steps",
      paramLabel = "N",
      description = "Most calls, instances and turns of loops. Default: ${DEFAULT-VALUE}.")
  private long steps = Limits.DEFAULT.steps();

  @Option(
      names = "--max-memory",
      paramLabel = "MIB",
      description = "Most memory for syntax, values and output. Default: ${DEFAULT-VALUE}.")
  private int memory = (int) (Limits.DEFAULT.memoryBytes() >> MIB_SHIFT);

  @Option(
      names = "--max-time",
      paramLabel = "SECONDS",
      description = "Longest run. Default: ${DEFAULT-VALUE}.")
  private int seconds = (int) Limits.DEFAULT.time().toSeconds();

  Limits limits() {
    if (source < 1 || nesting < 1 || depth < 1 || steps < 1 || memory < 1 || seconds < 1) {
      throw new CommandException("each --max-... limit must be at least 1", 2);
    }
    return Limits.DEFAULT
        .withSourceBytes((long) source << MIB_SHIFT)
        .withNesting(nesting)
        .withDepth(depth)
        .withSteps(steps)
        .withMemoryBytes((long) memory << MIB_SHIFT)
        .withTime(Duration.ofSeconds(seconds));
  }
}
