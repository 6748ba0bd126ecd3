package dev.kiln.cli.program;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Output;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.tree.Snapshot;
import java.util.Map;

/**
 * Runs a tiny program on another core while kcl.mod and the modules are read, so that the engine's
 * classes are loaded and linked by the time that the real one needs them.
 */
public final class WarmUp implements Runnable {
  private static final String MOD = "[profile]\nentries = ['main.k']\n";
  private static final String MAIN =
      """
      import regex
      schema S:
          l: [int | str] = [i for i in range(2) if i]
          d?: {str:S}
          check:
              regex.match("${l}", "1") if len(l) > 0
      _f = lambda x { {**x, if x: k.n = "{}".format(x?.l[0])} }
      s: S {d.a = {}}
      a = _f(s | {l += [1]})
      """;

  private WarmUp() {}

  public static void start() {
    if (Runtime.getRuntime().availableProcessors() > 1) {
      Thread.ofPlatform().daemon().start(new WarmUp());
    }
  }

  public static Result<Output> result() {
    return new Engine()
        .run(Request.builder(Snapshot.ofText(Map.of("kcl.mod", MOD, "main.k", MAIN))).build());
  }

  @Override
  public void run() {
    if (result() instanceof Result.Success<Output> success) {
      var _ = success.output().yaml();
    }
  }
}
