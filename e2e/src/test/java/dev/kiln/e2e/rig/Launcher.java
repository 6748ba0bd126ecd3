package dev.kiln.e2e.rig;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;

/**
 * The {@code java} of the tests. They start the jar some hundred times, and loading its classes
 * would be a third of their work, so this gives it an archive of them as soon as there is one.
 */
public final class Launcher {
  private static final Path FOLDER =
      Io.get(() ->
          Files.createTempDirectory(
              Files.createDirectories(Checkout.ROOT.resolve("e2e/target")), "launcher-"));
  private static final Path ARCHIVE = FOLDER.resolve("classes.jsa");
  private static final Path CLASSES = FOLDER.resolve("classes.txt");

  /** The flag of a JVM whose classes are to be archived. */
  static final String RECORD = "-XX:DumpLoadedClassList=" + CLASSES;

  public static final String JAVA =
      Io.get(() -> {
        String script =
            """
            #!/bin/sh
            case " $* " in *' %s '*)
              [ ! -e '%s' ] || set -- '-XX:SharedArchiveFile=%2$s' -Xlog:cds=off -Xlog:aot=off "$@"
              set -- -XX:TieredStopAtLevel=1 -XX:+UseSerialGC "$@"
            esac
            exec '%s' "$@"
            """
                .formatted(Checkout.JAR, ARCHIVE, Program.ofJdk("java"));
        Path file = Files.writeString(FOLDER.resolve("java"), script);
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"))
            .toString();
      });

  private Launcher() {}

  /** Archives, in the background, what the JVM with {@link #RECORD} has loaded so far. */
  static void archive() {
    String written = Io.get(() -> Files.readString(CLASSES));
    Path whole = FOLDER.resolve("whole-lines.txt");
    Io.get(() -> Files.writeString(whole, written.substring(0, written.lastIndexOf('\n') + 1)));
    String script =
        """
        "$0" -Xshare:dump -XX:+UseSerialGC "-XX:SharedClassListFile=$1" "-XX:SharedArchiveFile=$2.new" \
          -cp "$3" && mv "$2.new" "$2"
        """;
    Program.start(
        FOLDER.resolve("archive.log"),
        Map.of(),
        List.of("sh", "-c", script, Program.ofJdk("java"), "" + whole, "" + ARCHIVE, Checkout.JAR));
  }
}
