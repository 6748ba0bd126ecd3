package dev.kiln.cli.mod;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.program.ProgramOptions;
import dev.kiln.cli.program.Results;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kiln mod graph}. */
@Command(name = "graph", description = "Prints each import of a program as `IMPORTER -> MODULE`.")
@SuppressWarnings("NullAway.Init")
final class GraphCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private ProgramOptions program;

  @Parameters(paramLabel = "FILE|DIR|mod:NAME", description = "The program, as for `kiln run`.")
  private List<String> entries = new ArrayList<>();

  @Override
  public Integer call() {
    KilnCommand kiln = (KilnCommand) spec.root().userObject();
    Optional<Map<String, List<String>>> graph =
        Results.report(kiln.engine().graph(program.request(kiln, entries)), kiln);
    graph
        .orElse(Map.of())
        .forEach((module, imports) ->
            imports.forEach(name -> kiln.out().println(module + " -> " + name)));
    return graph.isPresent() ? 0 : 1;
  }
}
