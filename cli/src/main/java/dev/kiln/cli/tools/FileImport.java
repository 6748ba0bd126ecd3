package dev.kiln.cli.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.sources.store.WholeFile;
import dev.kiln.tools.data.DataFile;
import dev.kiln.tools.data.DataImport;
import dev.kiln.tools.data.Input;
import dev.kiln.tools.format.EditorConfig;
import dev.kiln.tools.format.Formatter;
import dev.kiln.tools.jsonschema.JsonSchemaImport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Imports files of data or JSON Schemas. It writes nothing unless all of them can be written. */
final class FileImport {
  private final KilnCommand kiln;
  private final String mode;
  private final @Nullable Path target;
  private final boolean force;
  private final Set<Diagnostic> shown = new HashSet<>();
  private final EditorConfig editorConfig =
      new EditorConfig(warning -> show(Diagnostic.warning(warning, null)));

  /** Takes a folder or a {@code .k} file as the target, or null to print. */
  FileImport(KilnCommand kiln, String mode, @Nullable Path target, boolean force) {
    this.kiln = kiln;
    this.mode = mode;
    this.target = target;
    this.force = force;
  }

  int run(List<Input> inputs) {
    try {
      if (target == null || (target.equals(kiln.directory()) && readsOnlyInput(inputs))) {
        kiln.out().print(convert(inputs, kiln.directory().resolve("main.k")));
      } else if (target.toString().endsWith(".k") && !Files.isDirectory(target)) {
        write(Map.of(target, convert(inputs, target)));
      } else {
        write(convertEach(inputs, target));
      }
      return 0;
    } catch (KclError error) {
      show(error.diagnostic());
      return 1;
    }
  }

  private static boolean readsOnlyInput(List<Input> inputs) {
    return inputs.size() == 1 && inputs.getFirst().label().equals(ObjectFiles.STANDARD_INPUT);
  }

  private Map<Path, String> convertEach(List<Input> inputs, Path folder) {
    Map<Path, String> programs = new LinkedHashMap<>();
    for (Input input : inputs) {
      CommandException.require(
          !input.label().equals(ObjectFiles.STANDARD_INPUT),
          "standard input has no name; give -o a FILE.k, or -");
      String name =
          String.valueOf(Path.of(input.label()).getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
      Path file = folder.resolve(name + ".k");
      if (programs.put(file, convert(List.of(input), file)) != null) {
        throw new CommandException(
            "two files would be written to " + label(file) + "; import them one by one, with -o");
      }
    }
    return programs;
  }

  /** Returns one program: the schemas of one file, or the documents of all. */
  private String convert(List<Input> inputs, Path file) {
    String program;
    if (inputs.stream().anyMatch(this::isSchema)) {
      CommandException.require(
          inputs.size() == 1, "a schema needs a file of its own; give -o a folder");
      program =
          JsonSchemaImport.convert(inputs.getFirst(), this::referred, kiln.engine(), this::show);
    } else {
      var data = new DataImport();
      program =
          data.program(inputs.stream().flatMap(input -> documents(input, data).stream()).toList());
    }
    return Formatter.format(SourceFile.unquotable(label(file), program), editorConfig.indent(file));
  }

  private List<JsonNode> documents(Input input, DataImport data) {
    DataFile.Syntax syntax =
        switch (mode) {
          case "json" -> DataFile.Syntax.JSON;
          case "yaml" -> DataFile.Syntax.YAML;
          default -> input.syntax();
        };
    List<JsonNode> documents = data.read(input.source(), syntax, this::show);
    // Almost any text, such as TOML, is also YAML for one long string.
    if (mode.equals("auto")
        && documents.getFirst().isTextual()
        && !ObjectFiles.EXTENSION.matcher(input.label()).matches()) {
      throw new CommandException(
          input.label()
              + " does not look like YAML or JSON; to import it as one string, add -m yaml");
    }
    return documents;
  }

  private boolean isSchema(Input input) {
    return mode.equals("jsonschema")
        || mode.equals("openapi")
        || (mode.equals("auto") && JsonSchemaImport.recognises(input));
  }

  private Optional<Input> referred(String name) {
    List<Input> found = new ArrayList<>();
    if (Files.isRegularFile(kiln.directory().resolve(name))) {
      ObjectFiles.forEach(
          kiln.directory(),
          List.of(Path.of(".").resolve(name)),
          (_, content) -> found.add(new Input(name, content)));
    }
    return found.stream().findFirst();
  }

  private void write(Map<Path, String> programs) {
    Path current = kiln.directory();
    try {
      for (var program : programs.entrySet()) {
        current = program.getKey();
        if (!force
            && Files.exists(current)
            && !Arrays.equals(Files.readAllBytes(current), program.getValue().getBytes(UTF_8))) {
          throw new CommandException(
              label(current)
                  + " exists, so nothing was written; replace it with --force, or choose another place with -o");
        }
      }
      for (var program : programs.entrySet()) {
        current = program.getKey();
        Files.createDirectories(current.resolveSibling(".").normalize());
        WholeFile.write(current, program.getValue().getBytes(UTF_8));
        kiln.out().println(Terminal.plain(label(current)));
      }
    } catch (IOException e) {
      throw new CommandException("cannot write " + label(current) + ": " + FileErrors.why(e));
    }
  }

  private String label(Path file) {
    return kiln.directory().relativize(file).toString();
  }

  private void show(Diagnostic diagnostic) {
    if (shown.add(diagnostic)) {
      kiln.err().print(Terminal.plain(diagnostic.render()));
    }
  }
}
