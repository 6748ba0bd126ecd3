package dev.kiln.cli.tools;

import dev.kiln.cli.command.KilnCommand;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the usual command lines of {@code kiln fmt} without picocli, which takes longer to start
 * than most files take to format. Any other line, and so every wrong one, is left to picocli.
 */
public final class PlainFmt {
  private PlainFmt() {}

  /** Returns the command of a line, or null if picocli has to read it. It may change the root. */
  public static @Nullable FmtCommand read(KilnCommand root, String[] args) {
    int at = args.length > 2 && args[0].equals("-C") && args[1].matches("[\\w./][\\w./-]*") ? 2 : 0;
    if (args.length == 0 || !args[at].equals("fmt")) {
      return null;
    }
    FmtCommand fmt = new FmtCommand();
    for (String word : List.of(args).subList(at + 1, args.length)) {
      if (!fmt.check && (word.equals("--check") || word.equals("--dry-run"))) {
        fmt.check = true;
      } else if (word.equals(FmtCommand.INPUT) || !word.startsWith("-")) {
        fmt.targets.add(word);
      } else {
        return null;
      }
    }
    root.directory = at == 0 ? root.directory : Path.of(args[1]);
    fmt.kiln = root;
    return fmt;
  }
}
