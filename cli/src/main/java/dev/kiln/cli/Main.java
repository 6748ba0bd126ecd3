package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;

/** The entry point of {@code java -jar kiln.jar}. */
public final class Main {
  /** What the JVM puts in an argument for a byte that the locale cannot read. */
  private static final char UNDECODED = 0xFFFD;

  private Main() {}

  public static void main(String[] args) {
    Invocation line = Invocation.of(args);

    var out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out, UTF_8)));
    var err = new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.err, UTF_8)), true);
    for (int i = 0; i < args.length; i++) {
      if (args[i].indexOf(UNDECODED) >= 0) {
        err.println("error: argument " + (i + 1) + " is not text in this locale");
        err.println("hint: write it in UTF-8, and set LC_ALL=C.UTF-8");
        System.exit(2);
      }
    }
    KilnTool.Ending ending = new KilnTool().run(out, err, line);
    int code = ending.code();
    if (System.out.checkError()) {
      err.println("error: cannot write to standard output");
      // For diff and plan, 1 means that there are changes.
      code = Math.max(code, line.name().equals("diff") || line.name().equals("plan") ? 2 : 1);
    }

    // An orderly exit starts the JDK's logging, which adds a tenth to a run. A plain line loads no
    // plugin and starts no server, so it has no shutdown hook that matters.
    if (ending.plain()) {
      Runtime.getRuntime().halt(code);
    }
    System.exit(code);
  }
}
