import dev.kiln.engine.Engine;
import dev.kiln.engine.Output;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.tree.Snapshot;

/** Runs a KCL program that is held in memory: once with a good argument, once with a bad one. */
void main() {
  var program =
      Snapshot.ofText(
          Map.of(
              "main.k",
              """
              replicas = option("replicas")
              assert replicas > 0, "replicas must be positive"
              """));

  // Keep one engine: it caches what it compiles, and threads may share it.
  var engine = new Engine();
  for (int replicas : List.of(3, 0)) {
    switch (engine.run(Request.builder(program).argument("replicas", replicas).build())) {
      case Result.Success<Output> success -> IO.print(success.output().yaml());
      case Result.Failure<Output> failure ->
          failure.diagnostics().forEach(each -> IO.print(each.render()));
    }
  }
}
