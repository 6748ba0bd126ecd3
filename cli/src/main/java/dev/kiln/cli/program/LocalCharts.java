package dev.kiln.cli.program;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.engine.Limits;
import dev.kiln.engine.host.Charts;
import dev.kiln.sources.schema.Capabilities;
import java.util.function.Supplier;

/** Gives each call of {@code helm.template} in a local run its limits, and no cluster. */
record LocalCharts(KilnCommand kiln, Limits limits) implements Supplier<Charts> {
  @Override
  public Charts get() {
    return kiln.helm().session("", null, () -> Capabilities.UNKNOWN, limits);
  }
}
