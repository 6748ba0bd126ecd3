package dev.kiln.cli.mod;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.program.ProgramOptions;
import dev.kiln.cli.program.Results;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kiln mod find}. */
@Command(
    name = "find",
    description =
        "Prints where a module is found. Exits with 1 if it does not compile, and 3 if it is not found.")
@SuppressWarnings("NullAway.Init")
final class FindCommand implements Callable<Integer> {
  private static final int NOT_FOUND = 3;

  @Spec private CommandSpec spec;
  @Mixin private ProgramOptions program;

  @Parameters(paramLabel = "NAME", description = "The module, as an import would name it.")
  private String module;

  @Option(names = "--all", description = "Also print the modules that it hides.")
  private boolean all;

  @Override
  public Integer call() {
    KilnCommand kiln = (KilnCommand) spec.root().userObject();
    Request request = program.request(kiln, kiln.directory(), kiln.directory()).build();
    Result<List<String>> result = kiln.engine().find(request, module);
    List<String> places = Results.report(result, kiln).orElse(List.of());
    places.stream().limit(all ? places.size() : 1).forEach(kiln.out()::println);
    if (result instanceof Result.Failure<?> failure) {
      return failure.kind() == Result.Kind.MODULE_NOT_FOUND ? NOT_FOUND : 1;
    }
    return 0;
  }
}
