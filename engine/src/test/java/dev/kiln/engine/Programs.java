package dev.kiln.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.tree.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs programs for tests. */
final class Programs {
  static final Engine ENGINE = new Engine();

  private Programs() {}

  /** Returns a tree of paths and texts, given in turn. */
  static Snapshot tree(String... pathsAndTexts) {
    Map<String, String> files = new HashMap<>();
    for (int i = 0; i < pathsAndTexts.length; i += 2) {
      files.put(pathsAndTexts[i], pathsAndTexts[i + 1]);
    }
    return Snapshot.ofText(files);
  }

  /** Starts a request for a {@code main.k} and more files. */
  static Request.Builder program(String main, String... more) {
    String[] all = Stream.concat(Stream.of("main.k", main), Stream.of(more)).toArray(String[]::new);
    return Request.builder(tree(all)).files(List.of("main.k"));
  }

  static Result<Output> run(Request.Builder request) {
    return ENGINE.run(request.build());
  }

  static <T> T output(Result<T> result) {
    assertThat(result).as(() -> rendered(result)).isInstanceOf(Result.Success.class);
    return ((Result.Success<T>) result).output();
  }

  static String yaml(Request.Builder request) {
    return output(run(request)).yaml();
  }

  /** Returns the diagnostics of a run that must fail in a given way. */
  static String failure(Request.Builder request, Result.Kind kind) {
    Result<Output> result = run(request);
    assertThat(result).isInstanceOf(Result.Failure.class);
    assertThat(((Result.Failure<Output>) result).kind()).as(() -> rendered(result)).isEqualTo(kind);
    return rendered(result);
  }

  static String rendered(Result<?> result) {
    return result.diagnostics().stream().map(Diagnostic::render).collect(Collectors.joining());
  }
}
