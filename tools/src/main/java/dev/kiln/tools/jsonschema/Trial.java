package dev.kiln.tools.jsonschema;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.tree.Snapshot;
import java.util.Map;

/** Asks the engine what generated code does, so that no second validator has to agree with it. */
record Trial(Engine engine) {
  /** Tells whether a condition can be evaluated, after some definitions, and is true. */
  boolean holds(String definitions, String condition) {
    String program = "import regex\n" + definitions + "\nassert " + condition + "\n";
    return engine.run(Request.builder(Snapshot.ofText(Map.of("main.k", program))).build())
        instanceof Result.Success;
  }
}
