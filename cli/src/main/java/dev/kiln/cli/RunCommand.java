package dev.kiln.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import dev.kiln.engine.Output;
import dev.kiln.engine.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code kiln run}. */
@Command(name = "run", description = "Evaluates a KCL program, as `kcl run` does.")
@SuppressWarnings("NullAway.Init")
final class RunCommand implements Callable<Integer> {
  @ParentCommand KilnCommand kiln;
  @Mixin ProgramOptions program = new ProgramOptions();

  @Parameters(
      paramLabel = "FILE|DIR|mod:NAME",
      description =
          "Entry files, a folder, or a module with a `main` lambda. Default: this folder.")
  List<String> entries = new ArrayList<>();

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "yaml (the default), json or toml.")
  String format = "yaml";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the result to FILE.")
  @Nullable Path output;

  @Option(
      names = {"-q", "--quiet"},
      description = "Do not print the result.")
  boolean quiet;

  @Override
  public Integer call() {
    String kind = format.toLowerCase(Locale.ROOT);
    if (!List.of("yaml", "json", "toml").contains(kind)) {
      throw new CommandException("--format " + format + ": the formats are yaml, json and toml", 2);
    }
    Result result = kiln.engine().run(program.request(kiln, entries));
    kiln.out().flush();
    Optional<Output> done = Results.report(result, kiln.err());
    done.ifPresent(values ->
        write(
            kind.equals("yaml")
                ? values.yaml()
                : kind.equals("json") ? values.json() : Toml.of(values)));
    return done.isPresent() ? 0 : 1;
  }

  private void write(String text) {
    if (output == null) {
      kiln.out().print(quiet ? "" : text);
      return;
    }
    try {
      Files.writeString(kiln.directory().resolve(output), text);
    } catch (IOException e) {
      String why =
          e instanceof java.nio.file.NoSuchFileException ? "no such folder" : e.getMessage();
      throw new CommandException("cannot write " + output + ": " + why);
    }
  }

  /** A class of its own, so that other formats do not load the TOML writer. */
  private static final class Toml {
    static String of(Output output) {
      if (output.documents().size() != 1
          || !(output.documents().getFirst() instanceof Map<?, ?> table)) {
        throw new CommandException("TOML holds one table, and the result is not one dict");
      }
      try {
        return new TomlMapper().writeValueAsString(withoutNulls(table));
      } catch (JsonProcessingException e) {
        throw new CommandException("cannot write the result as TOML: " + e.getOriginalMessage());
      }
    }

    private static Object withoutNulls(@Nullable Object value) {
      if (value instanceof Map<?, ?> map) {
        Map<Object, Object> kept = new LinkedHashMap<>();
        map.forEach(
            (key, item) -> kept.compute(key, (_, _) -> item == null ? null : withoutNulls(item)));
        return kept;
      }
      if (value == null || (value instanceof Double number && !Double.isFinite(number))) {
        throw new CommandException(
            "TOML cannot hold None in a list, or a float that is not finite");
      }
      return value instanceof List<?> list ? list.stream().map(Toml::withoutNulls).toList() : value;
    }
  }
}
