package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Source;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Scheduler;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@link RenderLoop} of each source that this controller serves. */
public final class RenderLoops implements Renders, AutoCloseable {
  private final RenderLoop.Context context;
  private final Map<String, RenderLoop> latest = new ConcurrentHashMap<>();
  private final Map<String, RenderLoop> pinned = new ConcurrentHashMap<>();
  private volatile boolean closed;

  /** Prepares to render. It closes the watch of references when it is closed. */
  public RenderLoops(
      RenderTools tools,
      ReferenceWatch references,
      LookupWatches lookups,
      LiveLinks links,
      ApiServer operator,
      Interests interests,
      Scheduler scheduler,
      Executor backlog,
      Meters meters) {
    context =
        new RenderLoop.Context(
            tools, references, lookups, links, operator, interests, scheduler, backlog, meters);
  }

  @Override
  public Latest latest(KclSource source) {
    RenderLoop loop = loop(latest, source, null);
    // The delay is read first. If it ends before the result is read, another pass corrects the
    // status,
    // while the other order could report the earlier revision as Ready for a moment.
    RenderDelay delay = loop.delay().orElse(null);
    return new Latest(
        loop.latest().orElse(null),
        delay,
        loop.created(),
        loop.source().annotation(Names.RECONCILE_AT));
  }

  @Override
  public void refresh(KclSource source, @Nullable String revision, Instant time) {
    loop(latest, source, null).refreshUnless(revision, time);
  }

  @Override
  public Optional<RenderResult> pinned(KclSource source, String revision) {
    return loop(pinned, source, revision).latest();
  }

  /**
   * Has sources fetch what was pushed before a time, in the background, and returns those that it
   * does not follow at their present spec.
   */
  public List<KclSource> pushed(List<KclSource> sources, Instant time) {
    Map<Source, List<RenderLoop>> byRemote = new HashMap<>();
    List<KclSource> others = new ArrayList<>();
    for (KclSource source : sources) {
      RenderLoop loop = latest.get(source.key());
      if (loop != null && isAlike(source, loop.source())) {
        byRemote.computeIfAbsent(source.getSpec().source(), _ -> new ArrayList<>()).add(loop);
      } else {
        others.add(source);
      }
    }
    byRemote
        .values()
        .forEach(loops -> Thread.startVirtualThread(new Push(context, loops, time)::run));
    return others;
  }

  /** A new spec, or a new request to reconcile, ends the last loop. */
  private RenderLoop loop(
      Map<String, RenderLoop> loops, KclSource source, @Nullable String revision) {
    RenderLoop loop = loops.get(source.key());
    if (loop == null || !isAlike(source, loop.source())) {
      loop = new RenderLoop(context, source, !source.getSpec().suspend(), revision);
      RenderLoop earlier = loops.put(source.key(), loop);
      if (earlier != null
          && earlier.source().getMetadata().getUid().equals(source.getMetadata().getUid())) {
        loop.succeed(earlier);
      }
      end(earlier);
    }
    loop.draws().follow(source);
    if (closed) {
      loop.close();
      throw new CancellationException("the controller has stopped");
    }
    return loop;
  }

  /** After a restore from a backup, a generation's number can return with another spec. */
  private static boolean isAlike(KclSource one, KclSource other) {
    return one.getMetadata().getUid().equals(other.getMetadata().getUid())
        && one.getMetadata().getGeneration().equals(other.getMetadata().getGeneration())
        && one.getSpec().equals(other.getSpec())
        && Objects.equals(one.annotation(Names.RECONCILE_AT), other.annotation(Names.RECONCILE_AT));
  }

  @Override
  public void unpin(String key) {
    end(pinned.remove(key));
  }

  @Override
  public void drop(String key) {
    end(latest.remove(key));
    unpin(key);
  }

  private static void end(@Nullable RenderLoop loop) {
    if (loop != null) {
      loop.close();
    }
  }

  @Override
  public void close() {
    closed = true;
    Stream.concat(latest.keySet().stream(), pinned.keySet().stream()).toList().forEach(this::drop);
    context.references().close();
  }
}
