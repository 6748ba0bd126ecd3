package dev.kiln.engine;

import static dev.kiln.engine.Programs.program;
import static dev.kiln.engine.Programs.yaml;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.compile.CodeCache;
import dev.kiln.engine.compile.Compiler;
import dev.kiln.engine.tree.Blob;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** One engine serves many runs, and none may show in another. */
class SharingTest {
  private static final String LIBRARY =
      """
      _base = [option("n")]
      schema App:
          ports: [int] = _base + [1]
          count: int = len(App.instances())
      """;

  private static Request.Builder numbered(int n) {
    return program(
            "import lib\na = [lib.App {ports += [i]} for i in range(%d)]".formatted(n % 7),
            "lib.k",
            LIBRARY)
        .argument("n", n);
  }

  @Test
  void aThousandRunsOnTenThreadsEqualTheSerialResults() throws Exception {
    Engine cold = new Engine();
    List<Callable<String>> runs = new ArrayList<>();
    for (int n = 0; n < 1000; n++) {
      Request request = numbered(n).build();
      runs.add(() -> Programs.output(cold.run(request)).yaml());
    }
    try (ExecutorService threads = Executors.newFixedThreadPool(10)) {
      List<Future<String>> results = threads.invokeAll(runs);
      for (int n = 0; n < 1000; n++) {
        assertThat(results.get(n).get()).isEqualTo(yaml(numbered(n)));
      }
    }
  }

  @Test
  void aChangedImportChangesTheResultOfAnUnchangedFile() {
    assertThat(yaml(program("import lib\na = lib.v", "lib.k", "v = 1"))).isEqualTo("a: 1\n");
    assertThat(yaml(program("import lib\na = lib.v", "lib.k", "u = 0\nv = 2"))).isEqualTo("a: 2\n");
  }

  @Test
  void anOldProgramIsNotKeptAfterTenThousandOthers() {
    Engine engine = new Engine();
    WeakReference<Object> literal = new WeakReference<>(literal(engine, -1));
    for (int n = 0; n < 10_000; n++) {
      assertThat(literal(engine, n)).isEqualTo("program " + n);
    }
    System.gc();
    assertThat(literal.get()).isNull();
  }

  @Test
  void aRecentFileIsNotParsedAgain() {
    var cache = new CodeCache(1 << 20);
    assertThat(new Compiler(cache, null, Budget.unlimited()).parse("main.k", Blob.of("a = 1"), 10))
        .isSameAs(
            new Compiler(cache, null, Budget.unlimited()).parse("main.k", Blob.of("a = 1"), 10));
  }

  @Test
  void aRecentProgramIsNotCompiledAgain() {
    Engine engine = new Engine();
    assertThat(literal(engine, 1)).isSameAs(literal(engine, 1));
  }

  /** Returns a string that is the very one in the program's syntax. */
  private static Object literal(Engine engine, int n) {
    return Programs.output(engine.run(program("'program " + n + "' " + "#".repeat(2_000)).build()))
        .documents()
        .getFirst();
  }
}
