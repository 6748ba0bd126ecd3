package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.cli.program.WarmUp;
import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;

/** The entry point of {@code java -jar kiln.jar}. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    List<String> words = Arrays.asList(args);
    int subcommand = words.size() > 2 && args[0].equals("-C") ? 2 : 0;
    boolean run =
        words.indexOf("run") == subcommand
            || (words.indexOf("why") == subcommand
                && words.stream().noneMatch(word -> word.startsWith("--in")));
    if (run) {
      WarmUp.start();
    }
    var out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out, UTF_8)));
    var err = new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.err, UTF_8)), true);
    int code = new KilnTool().run(out, err, args);
    if (System.out.checkError()) {
      err.println("error: cannot write to standard output");
      // For diff, 1 means that there are changes.
      code = Math.max(code, words.contains("diff") ? 2 : 1);
    }
    // An orderly exit starts the JDK's logging, which adds a tenth to a run. Only a plugin or
    // another command can have a shutdown hook that matters.
    if ((run || words.indexOf("fmt") == subcommand)
        && !String.join(" ", words).contains("--plugins")) {
      Runtime.getRuntime().halt(code);
    }
    System.exit(code);
  }
}
