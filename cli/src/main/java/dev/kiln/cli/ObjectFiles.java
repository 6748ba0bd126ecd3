package dev.kiln.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;

/** Reads Kubernetes objects from what {@code -f} names: a file, a folder, or {@code -}. */
final class ObjectFiles {
  private static final Pattern EXTENSION = Pattern.compile(".*\\.(ya?ml|json)");

  /** The parser's messages that end with the value, which may be a password. */
  private static final Pattern QUOTING =
      Pattern.compile(
          "(?s)(undefined alias|undefined tag handle|constructor for the tag|tag is not allowed).*");

  /** An object, and the file that it is in. */
  record Document(String file, JsonNode object) {
    boolean is(String kind) {
      return object.path("kind").asText().equals(kind);
    }
  }

  private ObjectFiles() {}

  static List<Document> read(Path directory, List<Path> names) {
    List<Document> documents = new ArrayList<>();
    for (Path name : names) {
      Path path = directory.resolve(name);
      try {
        if (name.toString().equals("-")) {
          parse("standard input", System.in, documents);
        } else if (Files.isDirectory(path)) {
          try (Stream<Path> files = Files.list(path)) {
            documents.addAll(
                read(
                    directory,
                    files
                        .filter(file ->
                            Files.isRegularFile(file)
                                && EXTENSION.matcher(file.toString()).matches())
                        .map(file -> name.resolve(file.getFileName()))
                        .sorted()
                        .toList()));
          }
        } else {
          try (InputStream in = Files.newInputStream(path)) {
            parse(name.toString(), in, documents);
          }
        }
      } catch (IOException e) {
        throw new CommandException(
            name + (Files.exists(path) ? ": cannot be read" : ": no such file"));
      }
    }
    return documents;
  }

  private static void parse(String file, InputStream in, List<Document> documents) {
    try {
      for (Object value : KubectlYaml.reader().loadAll(in)) {
        JsonNode object = Json.MAPPER.valueToTree(value);
        boolean list =
            object.path("kind").asText().endsWith("List") && object.path("items").isArray();
        for (JsonNode each : list ? object.path("items") : List.of(object)) {
          documents.add(new Document(file, each));
        }
      }
    } catch (MarkedYAMLException e) {
      var at = e.getProblemMark();
      throw new CommandException(
          "%s:%d:%d: not valid YAML: %s"
              .formatted(
                  file,
                  at.getLine() + 1,
                  at.getColumn() + 1,
                  QUOTING
                      .matcher(e.getProblem())
                      .replaceFirst("$1; if this is text, put it in quotes")));
    } catch (YAMLException | IllegalArgumentException | StackOverflowError e) {
      String why =
          e.getCause() instanceof CharacterCodingException
              ? "it is not UTF-8 text"
              : e instanceof YAMLException ? e.getMessage() : "it has no form in JSON";
      throw new CommandException(file + ": not valid YAML: " + why);
    }
  }
}
