package dev.kiln.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The run that the JDK watches to make an AOT cache: {@code kiln run} on each folder it is given.
 */
final class Training {
  private Training() {}

  public static void main(String[] folders) throws IOException {
    var out = new PrintWriter(Writer.nullWriter());
    var err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    for (String format : List.of("yaml", "json")) {
      for (String folder : folders) {
        int code =
            new KilnTool()
                .run(out, err, "-C", folder, "run", "-D", "a=1", "-E", "b=.", "--format", format);
        if (code != 0) {
          System.exit(code);
        }
      }
    }
    // An exchange with a remote is left out, as each run would then load the network's classes.
    new KilnTool().run(out, out, "-C", folders[0], "mod", "init", "fresh");
    for (String line :
        List.of("add ../packages/shapes_1.0.0", "update .. --offline", "pull", "push -")) {
      List<String> words = new ArrayList<>(List.of("-C", folders[0] + "/fresh", "mod"));
      words.addAll(List.of(line.split(" ", -1)));
      new KilnTool().run(out, out, words.toArray(String[]::new));
    }
    for (String folder : folders) {
      for (String path : List.of(".", "[0].metadata", "metadata.name", "[0].none")) {
        new KilnTool().run(out, out, "-C", folder, "why", path, "-D", "a=1", "-E", "b=.");
      }
    }
    format(Path.of(folders[0]), out);
    for (String line :
        List.of(
            "lint data/... -o github",
            "lint",
            "vet data/values.yaml data/values.k",
            "vet data/values.schema.json data/values.k -o json",
            "import data/values.yaml -o data/imported",
            "import data/values.schema.json -o -")) {
      List<String> words = new ArrayList<>(List.of("-C", folders[0]));
      words.addAll(List.of(line.split(" ", -1)));
      new KilnTool().run(out, out, words.toArray(String[]::new));
    }
    // A flag with its value attached takes the way through picocli.
    new KilnTool().run(out, err, "-C", folders[0], "run", "--format=yaml");
    Main.main(new String[] {"-C", folders[0], "run"});
  }

  /** Formats an untidy copy of the program, and a file that does not parse. */
  private static void format(Path folder, PrintWriter out) throws IOException {
    Path untidy = Files.createDirectory(folder.resolve("untidy"));
    Files.writeString(
        untidy.resolve(".editorconfig"), "root = true\n[*.{k,py}]\nindent_size = 2\n");
    Files.writeString(untidy.resolve("broken.k"), "a = (");
    Files.copy(folder.resolve("main.k"), untidy.resolve("main.k"));
    new KilnTool().run(out, out, "fmt", "--check", "--", untidy.toString());
    new KilnTool().run(out, out, "-C", untidy.toString(), "fmt", "./...");
  }
}
