package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The run that the JDK watches to make an AOT cache: the command lines of a file, in order. */
final class Training {
  private static final String MAY_FAIL = "! ";

  private Training() {}

  public static void main(String[] files) throws IOException {
    var out = new PrintWriter(Writer.nullWriter());
    var err = new PrintWriter(System.err, true, UTF_8);
    List<String> lines =
        Files.readAllLines(Path.of(files[0])).stream().filter(l -> !l.startsWith("#")).toList();
    for (String line : lines.subList(0, lines.size() - 1)) {
      int code = new KilnTool().run(out, err, line.replace(MAY_FAIL, "").split(" ", -1));
      if (code != 0 && !line.startsWith(MAY_FAIL)) {
        System.exit(code);
      }
    }
    Main.main(lines.getLast().split(" ", -1));
  }
}
