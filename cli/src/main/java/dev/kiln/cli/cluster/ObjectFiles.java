package dev.kiln.cli.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.command.CommandException;
import dev.kiln.engine.ManifestFile;
import dev.kiln.engine.Result;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads Kubernetes objects from what {@code -f} names: a file, a folder, or {@code -}. */
public final class ObjectFiles {
  public static final Pattern EXTENSION = Pattern.compile(".*\\.(ya?ml|json)");

  public static final String STANDARD_INPUT = "standard input";

  private static final int MOST_BYTES = 64 << 20;

  /** An object, and the file that it is in. */
  public record Document(String file, JsonNode object) {
    public boolean is(String kind) {
      return object.path("kind").asText().equals(kind);
    }
  }

  private ObjectFiles() {}

  /** Takes the content of a file, and the name that messages give it. */
  @FunctionalInterface
  public interface Reader {
    void accept(String file, byte[] content) throws IOException;
  }

  public static List<Document> read(Path directory, List<Path> names) {
    List<Document> documents = new ArrayList<>();
    forEach(
        directory,
        names,
        (file, content) -> parse(file, new ByteArrayInputStream(content), documents));
    return documents;
  }

  /** Reads each file that is named, and the YAML and JSON files of each folder that is. */
  public static void forEach(Path directory, List<Path> names, Reader reader) {
    for (Path name : names) {
      Path path = directory.resolve(name);
      try {
        if (name.toString().equals("-")) {
          reader.accept(STANDARD_INPUT, content(STANDARD_INPUT, System.in));
        } else if (Files.isDirectory(path)) {
          try (Stream<Path> files = Files.list(path)) {
            forEach(
                directory,
                files
                    .filter(file ->
                        Files.isRegularFile(file) && EXTENSION.matcher(file.toString()).matches())
                    .map(file -> name.resolve(file.getFileName()))
                    .sorted()
                    .toList(),
                reader);
          }
        } else {
          try (InputStream in = Files.newInputStream(path)) {
            reader.accept(name.toString(), content(name.toString(), in));
          }
        }
      } catch (IOException e) {
        throw new CommandException(
            name + (Files.exists(path) ? ": cannot be read" : ": no such file"));
      }
    }
  }

  private static byte[] content(String file, InputStream in) throws IOException {
    byte[] content = in.readNBytes(MOST_BYTES + 1);
    if (content.length > MOST_BYTES) {
      throw new CommandException(file + ": it is larger than " + (MOST_BYTES >> 20) + " MiB");
    }
    return content;
  }

  public static void parse(String file, InputStream in, List<Document> documents)
      throws IOException {
    byte[] content = content(file, in);
    Result<List<@Nullable Object>> result = ManifestFile.read(file, content);
    if (!(result instanceof Result.Success<List<@Nullable Object>> read)) {
      Diagnostic error = result.diagnostics().getFirst();
      throw new CommandException(
          Objects.toString(error.place(), file)
              + ": "
              + error.message()
              + (error.hint().isEmpty() ? "" : "; " + error.hint()));
    }
    for (Object value : read.output()) {
      // By way of text, so that each number has the node that the API server's answer would give.
      JsonNode object = Json.MAPPER.readTree(Json.MAPPER.writeValueAsBytes(value));
      boolean list =
          object.path("kind").asText().endsWith("List") && object.path("items").isArray();
      for (JsonNode each : list ? object.path("items") : List.of(object)) {
        documents.add(new Document(file, each));
      }
    }
  }
}
