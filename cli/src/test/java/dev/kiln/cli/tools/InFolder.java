package dev.kiln.cli.tools;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.cli.KilnTool;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Calls the command on the files of a temporary folder. */
abstract class InFolder {
  static final ObjectMapper JSON = new ObjectMapper();

  record Outcome(int code, String out, String err) {}

  @TempDir Path folder;

  final void write(String path, String text) throws IOException {
    Files.createDirectories(folder.resolve(path).getParent());
    Files.writeString(folder.resolve(path), text);
  }

  final Outcome kiln(String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] args =
        Stream.concat(Stream.of("-C", folder.toString()), Stream.of(line.split(" ")))
            .toArray(String[]::new);
    int code = new KilnTool().run(new PrintWriter(out), new PrintWriter(err), args);
    return new Outcome(code, out.toString(), err.toString());
  }

  /** Returns what the linter or the validator finds, each as {@code FILE:LINE MESSAGE}. */
  final List<String> findings(String line) throws IOException {
    return JSON.readTree(kiln(line + " -o json").out())
        .required("diagnostics")
        .valueStream()
        .map(InFolder::summary)
        .toList();
  }

  private static String summary(JsonNode found) {
    return found.path("file").asText()
        + ":"
        + found.path("line")
        + " "
        + found.path("message").asText();
  }
}
