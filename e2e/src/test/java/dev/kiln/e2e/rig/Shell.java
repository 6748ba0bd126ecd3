package dev.kiln.e2e.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Runs programs as a user would, in one folder and with some variables of its own. */
public record Shell(Path folder, Map<String, String> variables) {
  private static final Duration LIMIT = Duration.ofMinutes(5);

  /** How a program ended. */
  public record Ended(int code, String out, String err) {
    /** Returns the output of a program that must have succeeded. */
    public String ok() {
      assertThat(code).as("%s%s", out, err).isZero();
      return out;
    }

    /** Returns the errors of a program that must have failed with this code. */
    public String failed(int expected) {
      assertThat(code).as("%s%s", out, err).isEqualTo(expected);
      assertThat(err).doesNotContain("\tat ", "Exception");
      return err;
    }
  }

  public Shell(Path folder) {
    this(
        folder,
        Map.of(
            "JAVA_HOME",
            System.getProperty("java.home"),
            "PATH",
            Path.of(Launcher.JAVA).getParent()
                + ":"
                + Path.of(Program.ofJdk("java")).getParent()
                + ":"
                + System.getenv("PATH")));
  }

  public Shell with(String name, Object value) {
    Map<String, String> more = new HashMap<>(variables);
    more.put(name, value.toString());
    return new Shell(folder, more);
  }

  /** Returns a shell that looks for programs in a folder first. */
  public Shell withPrograms(Path programs) {
    return with("PATH", programs + ":" + variables.get("PATH"));
  }

  public Ended run(String... command) {
    return feed("", command);
  }

  /** Runs a program on this standard input. */
  public Ended feed(String input, String... command) {
    return Io.get(() -> {
      try (var streams = new Scratch(Files.createTempDirectory("kiln-shell"))) {
        Path out = streams.path().resolve("out");
        Path err = streams.path().resolve("err");
        var builder =
            new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectInput(Files.writeString(streams.path().resolve("in"), input).toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().putAll(variables);
        Process process = builder.start();
        try {
          assertThat(process.waitFor(LIMIT)).as("%s ends", List.of(command)).isTrue();
          return new Ended(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
          process.destroy();
        }
      }
    });
  }

  /** Runs the command in this JVM, which is quicker, but cannot set variables. */
  public static Ended kiln(Path folder, String... arguments) {
    var out = new StringWriter();
    var err = new StringWriter();
    String[] all = words(List.of("-C", folder.toString()), arguments);
    int code =
        ToolProvider.findFirst("kiln")
            .orElseThrow()
            .run(new PrintWriter(out), new PrintWriter(err), all);
    return new Ended(code, out.toString(), err.toString());
  }

  public static void write(Path folder, Map<String, String> files) throws IOException {
    for (var file : files.entrySet()) {
      Files.createDirectories(folder.resolve(file.getKey()).getParent());
      Files.writeString(folder.resolve(file.getKey()), file.getValue());
    }
  }

  /** Returns the start of a command line with more words after it. */
  public static String[] words(List<String> start, String... more) {
    return Stream.concat(start.stream(), Stream.of(more)).toArray(String[]::new);
  }
}
