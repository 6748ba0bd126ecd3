package dev.kiln.engine;

import dev.kiln.engine.budget.DeepStack;
import dev.kiln.engine.compile.CodeCache;
import dev.kiln.engine.compile.Layout;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Runs KCL programs. An engine is safe for concurrent use. It keeps what it compiles, by content,
 * by default within an eighth of the heap and at most 128 MiB. {@link Request.Builder#series} and
 * {@link #releaseIdle} let it keep less. All engines share up to 4 MiB of regular expressions. A
 * run leaves nothing else behind.
 *
 * <p>Interrupting the calling thread ends a run with {@link Result.Kind#LIMIT_EXCEEDED}.
 */
public final class Engine {
  private static final long MOST_CACHE_BYTES = 128 << 20;

  private final CodeCache cache;

  /** Returns an engine with an empty cache. */
  public Engine() {
    this(Math.min(MOST_CACHE_BYTES, Runtime.getRuntime().maxMemory() / 8));
  }

  /**
   * Returns an engine whose cache has another bound.
   *
   * @param cacheBytes the most that it keeps, by an estimate that errs on the high side
   * @throws IllegalArgumentException if that is negative
   */
  public Engine(long cacheBytes) {
    if (cacheBytes < 0) {
      throw new IllegalArgumentException("a cache cannot have " + cacheBytes + " bytes");
    }
    cache = new CodeCache(cacheBytes);
  }

  /** Runs a program. */
  public Result<Output> run(Request request) {
    return perform(request, Job::run);
  }

  /**
   * Compiles the request's folder with its {@code *_test.k} files, and gives the names of their
   * {@code test_*} lambdas.
   */
  public Result<List<String>> tests(Request request) {
    return perform(request, Job::listTests);
  }

  /**
   * Calls one of the lambdas that {@link #tests} lists, in a run of its own, and gives its name.
   */
  public Result<String> test(Request request, String name) {
    return perform(request, job -> job.test(name));
  }

  /**
   * Finds and compiles the module that an import in the request's folder would. It gives where that
   * is, and then where the modules are that it hides, in words for a person.
   */
  public Result<List<String>> find(Request request, String module) {
    return perform(request, job -> job.find(module));
  }

  /**
   * Loads a program without running it, and gives for the name of each of its modules the names of
   * those that it imports. The entry files are {@code __main__}.
   */
  public Result<Map<String, List<String>>> graph(Request request) {
    return perform(request, Job::graph);
  }

  /**
   * Lends a program to one of Kiln's own tools, on the engine's thread and within the request's
   * limits. This is no part of the API: other modules cannot read the tool's parameter.
   */
  @SuppressWarnings("exports")
  public <T> Result<T> inspect(Request request, Function<Layout, T> tool) {
    return perform(request, job -> job.inspect(tool));
  }

  /**
   * Gives back the compiled code that no run has used for so long. An engine has no timer, so a
   * host that runs for long calls this now and then.
   */
  public void releaseIdle(Duration idle) {
    cache.dropIdle(idle);
  }

  private <T> Result<T> perform(Request request, Function<Job, Result<T>> work) {
    return DeepStack.call(request.limits.depth(), () -> work.apply(new Job(cache, request)));
  }
}
