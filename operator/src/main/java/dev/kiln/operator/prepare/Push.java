package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.render.Loader;
import dev.kiln.operator.render.Trace;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;

/**
 * Has the sources of one remote fetch after a push, first those whose files it has changed. That is
 * only an order: each source still fetches for itself, and decides by its own trace.
 */
record Push(RenderLoop.Context context, List<RenderLoop> loops, Instant time) {
  /**
   * The longest wait for one fetch, as one source's credentials may lead to a server that hangs.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  /** How long the changed sources have the processor to themselves, once they have rendered. */
  private static final Duration HEAD_START = Duration.ofMillis(200);

  /**
   * The others fetch one by one, so that they leave room, but none waits long for the one before.
   */
  private static final Duration TURN = Duration.ofMillis(20);

  void run() {
    Predicate<RenderLoop> isChanged = loops.size() == 1 ? _ -> true : scout();
    List<Thread> urgent = new ArrayList<>();
    List<RenderLoop> others = new ArrayList<>();
    for (RenderLoop loop : loops) {
      if (isChanged.test(loop)) {
        loop.pushed(time).ifPresent(urgent::add);
      } else {
        others.add(loop);
      }
    }
    try {
      if (!urgent.isEmpty() && !others.isEmpty()) {
        urgent.getLast().join(PATIENCE);
        Thread.sleep(HEAD_START);
      }
      for (RenderLoop loop : others) {
        Optional<Thread> worker = loop.pushed(time);
        if (worker.isPresent()) {
          worker.get().join(TURN);
        }
      }
    } catch (InterruptedException _) {
      // The operator is stopping, and its successor fetches every source.
    }
  }

  /** Fetches as one of the sources. If that fails, any of them may have changed. */
  private Predicate<RenderLoop> scout() {
    KclSource source = loops.getFirst().source();
    var loader =
        new Loader(
            context.tools().sources(),
            source,
            context.references().new Reader(source.getMetadata().getNamespace(), _ -> {}),
            (_, _) -> {});
    var fetch = new FutureTask<>(loader::sourceAlone);
    Thread.startVirtualThread(fetch);
    try {
      Predicate<Trace> changed =
          Trace.changedIn(fetch.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS));
      return loop -> loop.trace().map(changed::test).orElse(true);
    } catch (ExecutionException | TimeoutException | InterruptedException _) {
      return _ -> true;
    }
  }
}
