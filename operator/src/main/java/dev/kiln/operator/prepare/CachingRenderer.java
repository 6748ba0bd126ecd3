package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.engine.Limits;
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
import dev.kiln.sources.schema.ClusterTypes;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * Fetches one generation of a source, and renders it if something that the last run read has
 * changed. Runs never overlap.
 */
final class CachingRenderer {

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
  private volatile @Nullable LastRun last;

  /** The last run that gave objects, which may be of an earlier generation. */
  private volatile @Nullable KnownRender known;

  private volatile boolean polled;
  private volatile boolean feedsItself;

  /**
   * Prepares to render.
   *
   * @param resuming whether an earlier process has acted on this spec and request
   * @param onDelay is told the revision whose render is late, and why
   */
  CachingRenderer(
      RenderLoop.Context context,
      KclSource source,
      @Nullable String pinned,
      boolean resuming,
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
    references =
        context.references().new Reader(source.getMetadata().getNamespace(), dependsOn, resuming);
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

  /** Takes over from the same source's earlier generation or request. A failure is tried again. */
  void succeed(CachingRenderer earlier) {
    known = earlier.known;
    doubtTypes();
  }

  /** Returns what the last run read, if that is known. */
  Optional<Trace> trace() {
    return switch (last) {
      case null -> Optional.empty();
      case LastRun.Rendered rendered -> rendered.known().recording().trace();
      case LastRun.Failed failed -> Optional.ofNullable(failed.trace());
    };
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
      LastRun result = render(program);
      render =
          result instanceof LastRun.Rendered rendered
              ? rendered.render().warning(lookups.warnings())
              : null;
      feedsItself =
          render != null
              && source.getSpec().kubeConfig() == null
              && program.values().includeAnyOf(render);
      failure = result instanceof LastRun.Failed failed ? failed.failure() : null;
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

  private LastRun render(Program program) throws InterruptedException {
    boolean doubt = stale.getAndSet(false);
    LastRun result;
    try {
      var given = LastRun.Given.of(program);
      Optional<LastRun> recalled = recall(program, given, doubt);
      meters.cache("render", recalled.isPresent() ? 1 : 0, 0);
      result = recalled.isPresent() ? recalled.get() : renderOrShare(program, given);
    } catch (RuntimeException | Error e) {
      // What is kept of earlier runs has yet to be held against the present types.
      doubtTypes();
      throw e;
    }

    // This registers only after the run, when it is known that types were used. A CRD that changed
    // during the run is announced once more a little later, so that change is not missed.
    if (result.types().used()) {
      dependsOn.accept(Topic.at(Links.key(source), new Topic.Kinds()));
    }
    last = result;
    known = result instanceof LastRun.Rendered rendered ? rendered.known() : null;
    return result;
  }

  /** Returns the result of a program, if this source's own last run proves it. */
  private Optional<LastRun> recall(Program program, LastRun.Given given, boolean doubt) {
    return switch (last) {
      case LastRun.Failed failed ->
          failed.holdsFor(source, program, given, doubt) ? Optional.of(failed) : Optional.empty();
      case LastRun.Rendered rendered when rendered.given().equals(given) ->
          doubt && KnownRender.haveChanged(rendered.types())
              ? Optional.empty()
              : Optional.of(rendered);
      case null, default ->
          Optional.ofNullable(known).flatMap(own -> replay(own, program, given, doubt));
    };
  }

  private Optional<LastRun> replay(
      KnownRender other, Program program, LastRun.Given given, boolean doubt) {
    return other
        .replay(source, program, clusterTypes, doubt)
        .map(replayed -> LastRun.Rendered.of(given, replayed, source, program));
  }

  private LastRun renderOrShare(Program program, LastRun.Given given) throws InterruptedException {
    ClusterTypes cluster = clusterTypes.get();
    ClusterTypes.View types = cluster.view();
    var failedTrace = new AtomicReference<@Nullable Trace>();
    var ran = new AtomicBoolean();
    try (SharedRenders.Turn turn = tools.shared().await(source, given.values())) {
      Supplier<Optional<LastRun>> shared =
          () -> turn.offer().flatMap(other -> replay(other, program, given, true));
      Function<Limits, LastRun> run =
          limits -> {
            ran.set(true);
            failedTrace.set(null);
            Evaluation evaluation =
                meters.time(
                    "render",
                    () ->
                        Evaluation.of(
                            tools.renderer(),
                            source,
                            program,
                            types,
                            limits,
                            draws,
                            failedTrace::set));
            draws.remember(evaluation.render().inputs().draw());
            var made = new KnownRender(evaluation.recording(), cluster, types);
            turn.share(made);
            return new LastRun.Rendered(given, made, evaluation.render());
          };
      Optional<LastRun> found = shared.get();
      return found.isPresent()
          ? found.get()
          : tools
              .lanes()
              .run(
                  source.getMetadata().getNamespace(),
                  delay -> {
                    // Those who wait for this render have to queue too, or their status would not
                    // say why they are late.
                    turn.close();
                    onDelay.accept(program.revision(), delay);
                  },
                  limits -> shared.get().orElseGet(() -> run.apply(limits)));
    } catch (FailureException e) {
      if (!e.failure().permanent()) {
        throw e;
      }
      // A run that was cut short has not asked all of its questions, and may fit the next time.
      boolean cutShort = e.failure().reason() == Reason.LIMIT_EXCEEDED;
      return new LastRun.Failed(given, cutShort ? null : failedTrace.get(), types, e.failure());
    } finally {
      meters.cache("render", ran.get() ? 0 : 1, ran.get() ? 1 : 0);
    }
  }
}
