package dev.kiln.cli.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainCommand;
import dev.kiln.cli.command.PlainWords;
import dev.kiln.engine.Output;
import dev.kiln.engine.Result;
import dev.kiln.sources.store.WholeFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code kiln run}. */
@Command(name = "run", description = "Evaluates a KCL program, as `kcl run` does.")
@SuppressWarnings("NullAway.Init")
public final class RunCommand implements Callable<Integer>, PlainCommand {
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
  public Callable<Integer> read(KilnCommand root, PlainWords words) {
    kiln = root;
    while (words.hasNext()) {
      String word = words.next();
      switch (word) {
        case "-o", "--output" -> output = Path.of(words.onlyValue("-o"));
        case "--format" -> format = words.onlyValue("--format");
        case "-q", "--quiet" -> quiet = words.once("-q");
        default -> program.read(word, words, entries);
      }
    }
    return this;
  }

  @Override
  public Integer call() {
    Function<Output, String> writer =
        switch (format.toLowerCase(Locale.ROOT)) {
          case "yaml" -> Output::yaml;
          case "json" -> Output::json;
          case "toml" -> TomlOutput::of;
          default ->
              throw new CommandException(
                  "--format " + format + ": the formats are yaml, json and toml", 2);
        };
    Result<Output> result = kiln.engine().run(program.request(kiln, entries));
    kiln.out().flush();
    Optional<Output> done = Results.report(result, kiln);
    done.ifPresent(each -> write(writer.apply(each), output != null ? output : settled(each)));
    return done.isPresent() ? 0 : 1;
  }

  /** Returns the {@code output} of the settings, which starts where their entry files do. */
  private @Nullable Path settled(Output result) {
    boolean named =
        entries.size() == 1 && Files.isDirectory(kiln.directory().resolve(entries.getFirst()));
    return result
        .file()
        .map(file -> Path.of(named ? entries.getFirst() : "").resolve(file))
        .orElse(null);
  }

  private void write(String text, @Nullable Path output) {
    if (output == null) {
      kiln.out().print(quiet ? "" : text);
      return;
    }
    if (Set.of("yaml", "json").contains(output.toString())) {
      kiln.err()
          .printf(
              "warning: -o names a file, here ./%1$s; for the format, write --format %1$s%n",
              output);
    }
    try {
      WholeFile.write(kiln.directory().resolve(output), text.getBytes(UTF_8));
    } catch (IOException e) {
      throw new CommandException("cannot write " + output + ": " + FileErrors.why(e));
    }
  }
}
