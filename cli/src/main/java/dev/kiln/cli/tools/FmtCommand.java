package dev.kiln.cli.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainCommand;
import dev.kiln.cli.command.PlainWords;
import dev.kiln.cli.command.Terminal;
import dev.kiln.engine.Limits;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.tree.Blob;
import dev.kiln.sources.store.WholeFile;
import dev.kiln.tools.format.EditorConfig;
import dev.kiln.tools.format.Formatter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code kiln fmt}. */
@Command(
    name = "fmt",
    description = "Formats KCL files as `kcl fmt` does, and lists those that change.")
@SuppressWarnings("NullAway.Init")
public final class FmtCommand implements Callable<Integer>, PlainCommand {
  static final String INPUT = "-";

  @ParentCommand KilnCommand kiln;

  @Parameters(
      paramLabel = "FILE|DIR|DIR/...|-",
      description =
          "A file, those in a folder, all below a folder, or standard input. Default: this folder.")
  List<String> targets = new ArrayList<>();

  @Option(
      names = {"--check", "--dry-run"},
      description = "Write nothing, and exit with 1 if a file would change.")
  boolean check;

  private final EditorConfig editorConfig = new EditorConfig(this::warn);
  private boolean failed;

  @Override
  public Callable<Integer> read(KilnCommand root, PlainWords words) {
    kiln = root;
    while (words.hasNext()) {
      String word = words.next();
      switch (word) {
        case "--check", "--dry-run" -> check = words.once("--check");
        case INPUT -> targets.add(word);
        default -> targets.add(words.operand(word));
      }
    }
    return this;
  }

  @Override
  public Integer call() {
    Path directory = kiln.directory();
    if (targets.contains(INPUT)) {
      CommandException.require(targets.size() == 1, "`-` cannot be given together with paths");
      attempt("<stdin>", () -> formatInput(directory));
    } else {
      for (Path file : KclFiles.find(directory, targets, this::fail)) {
        String label = KclFiles.label(directory, file);
        attempt(label, () -> formatFile(file, label));
      }
    }
    return failed ? 1 : 0;
  }

  private interface Work {
    void run() throws IOException;
  }

  /** Reports the failure of one file, so that the others are still formatted. */
  private void attempt(String label, Work work) {
    try {
      work.run();
    } catch (KclError error) {
      failed = true;
      kiln.err().print(Terminal.plain(error.diagnostic().render()));
    } catch (IOException e) {
      fail("cannot format " + label + ": " + FileErrors.why(e));
    }
  }

  private void formatInput(Path directory) throws IOException {
    byte[] before = read(System.in);
    String after = format("<stdin>", before, directory.resolve("stdin.k"));
    if (!check) {
      kiln.out().print(after);
    } else if (!Arrays.equals(before, after.getBytes(UTF_8))) {
      changed("<stdin>");
    }
  }

  private void formatFile(Path file, String label) throws IOException {
    byte[] before;
    try (InputStream in = Files.newInputStream(file)) {
      before = read(in);
    }
    byte[] after = format(label, before, file).getBytes(UTF_8);
    if (!Arrays.equals(before, after)) {
      if (!check) {
        WholeFile.write(file, after);
      }
      changed(label);
    }
  }

  private String format(String label, byte[] content, Path file) {
    return Formatter.format(SourceFile.decode(label, Blob.of(content)), editorConfig.indent(file));
  }

  private static byte[] read(InputStream in) throws IOException {
    int most = Math.toIntExact(Limits.DEFAULT.sourceBytes());
    byte[] content = in.readNBytes(most + 1);
    if (content.length > most) {
      throw new IOException("it is larger than the limit of " + (most >> 20) + " MiB");
    }
    return content;
  }

  private void changed(String label) {
    failed |= check;
    kiln.out().println(Terminal.plain(label));
  }

  private void fail(String message) {
    failed = true;
    kiln.err().println("error: " + Terminal.plain(message));
  }

  private void warn(String message) {
    kiln.err().println("warning: " + Terminal.plain(message));
  }
}
