package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.render.Lanes;
import dev.kiln.operator.render.Loader;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Tracer;
import dev.kiln.operator.report.Faults;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Topic;
import dev.kiln.sources.schema.ClusterTypes;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * Fetches one generation of a source, and renders it if an input has changed since the last run.
 * Runs never overlap.
 */
final class CachingRenderer {
  private record Cached(
      String inputs, ClusterTypes.View types, @Nullable Render render, @Nullable Failure failure) {
    boolean hasOtherTypes() {
      // An error may quote names of types that the run only listed, so any change counts for it. A
      // passed limit quotes none, and is too costly to find again whenever some CRD changes.
      boolean mayQuoteTypes = failure != null && failure.reason() != Reason.LIMIT_EXCEEDED;
      try {
        return mayQuoteTypes ? types.used() : types.changed();
      } catch (UncheckedIOException e) {
        return true;
      }
    }
  }

  private final RenderTools tools;
  private final Meters meters;
  private final KclSource source;
  private final @Nullable String pinned;
  private final Consumer<Topic> dependsOn;
  private final BiConsumer<String, Lanes.Delay> onDelay;
  private final ReferenceWatch.Reader references;
  private final AtomicBoolean stale = new AtomicBoolean();
  private @Nullable Cached cached;
  private volatile boolean polled;

  /**
   * Prepares to render.
   *
   * @param onDelay is told the revision whose render is late, and why
   */
  CachingRenderer(
      RenderLoop.Context context,
      KclSource source,
      @Nullable String pinned,
      Consumer<Topic> dependsOn,
      BiConsumer<String, Lanes.Delay> onDelay) {
    tools = context.tools();
    meters = context.meters();
    references = context.references().new Reader(source.getMetadata().getNamespace(), dependsOn);
    this.source = source;
    this.pinned = pinned;
    this.dependsOn = dependsOn;
    this.onDelay = onDelay;
  }

  /** Tells whether the last run depended on something that cannot be watched. */
  boolean isPolled() {
    return polled;
  }

  /** Has the next run ask whether the cluster's types that the program imports have changed. */
  void doubtTypes() {
    stale.set(true);
  }

  /** Returns nothing if the thread was interrupted. */
  Optional<RenderResult> run(Duration maxAge, Instant asOf) {
    Loader loader = new Loader(tools.sources(), source.getSpec(), references).maxAge(maxAge);
    if (pinned != null) {
      loader.pin(pinned);
    }
    Render render = null;
    Failure failure;
    polled = pinned == null;
    try (var _ = MDC.putCloseable(Faults.SOURCE, source.key())) {
      Program program = meters.time("fetch", loader::load);
      polled &= program.polled();
      Cached result = render(program);
      render = result.render() == null ? null : result.render().at(program.revision());
      failure = result.failure();
    } catch (InterruptedException | CancellationException e) {
      return Optional.empty();
    } catch (RuntimeException | Error e) {
      failure = Faults.describe(e, Reason.SOURCE_UNAVAILABLE, source, loader.redactor());
    } finally {
      tools.used();
    }
    if (!polled) {
      references.clear();
    }
    return Optional.of(
        new RenderResult(
            loader.revision(),
            render,
            failure,
            render == null ? loader.redactor() : render.redactor(),
            asOf));
  }

  private Cached render(Program program) throws InterruptedException {
    Cached last = cached;
    cached = null;
    boolean hit =
        last != null
            && last.inputs().equals(program.digest())
            && !(stale.getAndSet(false) && last.hasOtherTypes());
    meters.cache("render", hit ? 1 : 0, hit ? 0 : 1);
    Cached result = last != null && hit ? last : renderAfresh(program);
    // This registers only after the run, when it is known that types were used. A CRD that changed
    // during the run is announced once more a little later, so that change is not missed.
    if (result.types().used()) {
      dependsOn.accept(new Topic.Kinds());
    }
    cached = result;
    return result;
  }

  private Cached renderAfresh(Program program) throws InterruptedException {
    ClusterTypes.View types = tools.types().view();
    try {
      Render render =
          tools
              .lanes()
              .run(
                  source.getMetadata().getNamespace(),
                  delay -> onDelay.accept(program.revision(), delay),
                  limits ->
                      meters.time(
                          "render",
                          () -> Tracer.render(tools.renderer(), source, program, types, limits)));
      return new Cached(program.digest(), types, render, null);
    } catch (FailureException e) {
      if (!e.failure().permanent()) {
        throw e;
      }
      return new Cached(program.digest(), types, null, e.failure());
    }
  }
}
