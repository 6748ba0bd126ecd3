package dev.kiln.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * The run that the JDK watches to make an AOT cache: {@code kiln run} on each folder it is given.
 */
final class Training {
  private Training() {}

  public static void main(String[] folders) {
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
    // A flag with its value attached takes the way through picocli.
    new KilnTool().run(out, err, "-C", folders[0], "run", "--format=yaml");
    Main.main(new String[] {"-C", folders[0], "run"});
  }
}
