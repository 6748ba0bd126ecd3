package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.render.Evaluation;
import dev.kiln.operator.render.Lanes;
import dev.kiln.operator.render.Loader;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Trace;
import dev.kiln.operator.report.Faults;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Topic;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.schema.ClusterTypes;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * Fetches one generation of a source, and renders it if something that the last run read has
 * changed. Runs never overlap.
 */
final class CachingRenderer {
  /**
   * What the last run gave.
   *
   * @param inputs a digest of all that it could have read
   * @param trace what it did read, if it succeeded and that is known
   */
  private record Cached(
      String inputs,
      @Nullable Trace trace,
      ClusterTypes.View types,
      @Nullable Render render,
      @Nullable Failure failure) {
    boolean holdsFor(KclSource source, Program program) {
      return inputs.equals(digest(program)) || (trace != null && trace.holdsFor(source, program));
    }

    /** Returns this as the result of a program for which it holds. */
    Cached at(Program program) {
      return new Cached(
          digest(program), trace, types, render == null ? null : render.at(program), failure);
    }

    static String digest(Program program) {
      return Digests.key(program.revision(), program.digest(), program.values().digest());
    }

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
  private final Supplier<ClusterTypes> clusterTypes;
  private final Meters meters;
  private final KclSource source;
  private final @Nullable String pinned;
  private final Consumer<Topic> dependsOn;
  private final BiConsumer<String, Lanes.Delay> onDelay;
  private final ReferenceWatch.Reader references;
  private final LookupWatches.Subscription lookups;
  private final EarlierDraws draws;
  private final AtomicBoolean stale = new AtomicBoolean();
  private @Nullable Cached cached;
  private volatile boolean polled;
  private volatile boolean feedsItself;

  /**
   * Prepares to render.
   *
   * @param onDelay is told the revision whose render is late, and why
   */
  CachingRenderer(
      RenderLoop.Context context,
      KclSource source,
      @Nullable String pinned,
      LookupWatches.Subscription lookups,
      EarlierDraws draws,
      Consumer<Topic> dependsOn,
      BiConsumer<String, Lanes.Delay> onDelay) {
    this.lookups = lookups;
    this.draws = draws;
    tools = context.tools();
    clusterTypes =
        source.getSpec().kubeConfig() == null ? tools::types : () -> context.links().types(source);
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

  /** Tells whether the last run looked up an object that it rendered. */
  boolean feedsItself() {
    return feedsItself;
  }

  /** Has the next run ask whether the cluster's types that the program imports have changed. */
  void doubtTypes() {
    stale.set(true);
  }

  /** Returns nothing if the thread was interrupted. */
  Optional<RenderResult> run(Duration maxAge, Instant asOf) {
    Loader loader =
        new Loader(tools.sources(), source, references, lookups.reader()).maxAge(maxAge);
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
      render = result.render() == null ? null : result.render().warning(lookups.warnings());
      feedsItself =
          render != null
              && source.getSpec().kubeConfig() == null
              && program.values().includeAnyOf(render);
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
            && last.holdsFor(source, program)
            && !(stale.getAndSet(false) && last.hasOtherTypes());
    meters.cache("render", hit ? 1 : 0, hit ? 0 : 1);
    Cached result = last != null && hit ? last.at(program) : renderAfresh(program);
    // This registers only after the run, when it is known that types were used. A CRD that changed
    // during the run is announced once more a little later, so that change is not missed.
    if (result.types().used()) {
      dependsOn.accept(Topic.at(Links.key(source), new Topic.Kinds()));
    }
    cached = result;
    return result;
  }

  private Cached renderAfresh(Program program) throws InterruptedException {
    ClusterTypes.View types = clusterTypes.get().view();
    try {
      Evaluation evaluation =
          tools
              .lanes()
              .run(
                  source.getMetadata().getNamespace(),
                  delay -> onDelay.accept(program.revision(), delay),
                  limits ->
                      meters.time(
                          "render",
                          () ->
                              Evaluation.of(
                                  tools.renderer(), source, program, types, limits, draws)));
      draws.remember(evaluation.render().inputs().draw());
      return new Cached(
          Cached.digest(program), evaluation.trace(), types, evaluation.render(), null);
    } catch (FailureException e) {
      if (!e.failure().permanent()) {
        throw e;
      }
      return new Cached(Cached.digest(program), null, types, null, e.failure());
    }
  }
}
