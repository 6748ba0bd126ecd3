package dev.kiln.operator.render;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.Output;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.host.Charts;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.schema.Capabilities;
import dev.kiln.sources.schema.ClusterTypes;
import dev.kiln.sources.sops.Decryption;
import dev.kiln.sources.templating.Helm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the program of a KclSource in the engine's sandbox, and finds its objects. */
public final class Renderer {
  private static final Diagnostic NO_OBJECTS =
      Diagnostic.warning(
          "the program renders no object. An object has apiVersion, kind and metadata.name, and is in `items`, in a public top-level value or in manifests.yaml_stream. If the program is in a folder of the source, set spec.path",
          null);

  private final Engine engine;

  private final boolean strict;

  private final Helm helm = new Helm(System::getenv);

  public Renderer(Engine engine) {
    this(engine, false);
  }

  /** With {@code strict}, the checker's warnings of mistakes are errors. */
  public Renderer(Engine engine, boolean strict) {
    this.engine = engine;
    this.strict = strict;
  }

  /**
   * Returns the objects of a program.
   *
   * @param library what is searched last for an import: the cluster's types, if there is a cluster
   * @throws FailureException if the program fails, or its result is not a set of objects
   */
  public Render render(KclSource source, Program program, @Nullable Tree library, Limits limits) {
    return ownObjects(source, program, library, limits).at(program);
  }

  /** Does the same, but masks only the secrets that the run itself gave or decrypted. */
  Render ownObjects(KclSource source, Program program, @Nullable Tree library, Limits limits) {
    Optional<Failure> unreadable = Failure.ofUnreadable(source, Reason.COMPILE_ERROR);
    if (unreadable.isPresent()) {
      throw unreadable.get().exception();
    }
    return Decrypting.render(program, afresh -> objects(source, afresh, library, limits));
  }

  /** A program with charts runs twice, to find what they generate. */
  private Render objects(KclSource source, Program program, @Nullable Tree library, Limits limits) {
    Helm.Session charts = charts(source, library, limits);
    Render render = objects(source, program, library, limits, charts);
    if (charts.isStable()) {
      return render;
    }
    Render again = objects(source, program, library, limits, charts.repeat());
    List<Manifest> marked = GeneratedFields.between(render.manifests(), again.manifests());
    return render.with(marked, digest(program, marked));
  }

  private Helm.Session charts(KclSource source, @Nullable Tree library, Limits limits) {
    return helm.session(
        source.key() + " " + source.getMetadata().getUid(),
        RunSettings.targetNamespace(source),
        () ->
            library instanceof ClusterTypes.View cluster
                ? cluster.capabilities()
                : Capabilities.UNKNOWN,
        limits);
  }

  static String digest(Program program, List<Manifest> manifests) {
    return Digests.key(
        Stream.concat(
                Stream.of(program.values().salt()),
                manifests.stream().map(Manifest::digest).sorted())
            .toArray(String[]::new));
  }

  private Render objects(
      KclSource source, Program program, @Nullable Tree library, Limits limits, Charts charts) {
    KclSourceSpec spec = source.getSpec();
    return switch (run(source, program, library, limits, charts)) {
      case Result.Failure<Output> failure -> {
        List<Diagnostic> diagnostics = failure.diagnostics();
        if (failure.kind() == Result.Kind.EVALUATION_ERROR && program.hasSecrets()) {
          var decoy = new Decoy(program);
          diagnostics =
              decoy.censor(
                  diagnostics,
                  run(
                          source,
                          decoy.ofTheSameShape(),
                          library,
                          limits,
                          charts(source, library, limits))
                      .diagnostics());
        }
        throw failure(failure.kind(), diagnostics).exception();
      }
      case Result.Success<Output> success -> {
        var builder =
            new ManifestBuilder(spec, RunSettings.targetNamespace(source), program.witness());
        List<ObjectFinder.Found> found = ObjectFinder.find(success.output());
        List<Manifest> manifests =
            builder.build(success.output(), found, new Nulls(success.output(), found, library));

        OwnInputs.requireUntouched(source, manifests);

        List<Diagnostic> warnings =
            Stream.concat(builder.warning().stream(), success.diagnostics().stream()).toList();
        yield new Render(
            program.revision(),
            manifests,
            manifests.isEmpty()
                ? Stream.concat(Stream.of(NO_OBJECTS), warnings.stream()).toList()
                : warnings,
            digest(program, manifests),
            Redactor.NONE.with(builder.secrets()),
            Slips.doubt(success.output(), found).orElse(null));
      }
    };
  }

  /** Runs a program again on other secrets, to find the parts of its render that depend on them. */
  public Taint taint(
      KclSource source, Program program, Render render, @Nullable Tree library, Limits limits) {
    return program.hasSecrets()
        ? taint(source, new Decoy(program).variants(), render, library, limits)
        : Taint.NONE;
  }

  /** Does the same for the secrets that came from the cluster alone. */
  Taint taintByCluster(
      KclSource source, Program program, Render render, @Nullable Tree library, Limits limits) {
    return program.values().hasSecrets()
        ? taint(
            source,
            new Decoy(program.with((Decryption) null))
                .variants().stream().map(decoy -> decoy.with(program.decryption())).toList(),
            render,
            library,
            limits)
        : Taint.NONE;
  }

  private Taint taint(
      KclSource source,
      List<Program> variants,
      Render render,
      @Nullable Tree library,
      Limits limits) {
    List<Render> decoys = new ArrayList<>();
    for (Program decoy : variants) {
      try {
        decoys.add(render(source, decoy, library, limits));
      } catch (FailureException _) {
        // The program refuses these values. If it refuses all, nothing of it counts as public.
      }
    }
    return Taint.between(render, decoys);
  }

  /**
   * Runs a program that renders once more, with a trace. That may pass a limit, and give nothing.
   */
  public Optional<TracedRun> traced(
      KclSource source, Program program, @Nullable Tree library, Limits limits) {
    Charts charts = charts(source, library, limits);
    return run(source, program.afresh(), library, limits, charts, Request.Flag.TRACE)
            instanceof Result.Success<Output> success
        ? Optional.of(new TracedRun(success.output()))
        : Optional.empty();
  }

  /** Gives back the compiled code that no render has used for so long. */
  public void releaseIdle(Duration idle) {
    engine.releaseIdle(idle);
  }

  private Result<Output> run(
      KclSource source,
      Program stored,
      @Nullable Tree library,
      Limits limits,
      Charts charts,
      Request.Flag... flags) {
    Program program = stored.decrypted();
    KclSourceSpec spec = source.getSpec();
    Request.Builder request =
        Request.builder(program.tree())
            .series(source.key())
            .folder(TreePaths.normalize(spec.path()).orElse(""))
            .files(spec.files())
            .settings(spec.settings())
            .overrides(spec.overrides())
            .selectors(spec.selectors())
            .modulePaths(spec.modulePaths().stream().map(path -> "/" + path).toList())
            .host(program.draw().host(program.witness(), charts))
            .limits(limits);
    Stream.of(flags).forEach(request::flag);
    if (strict) {
      request.flag(Request.Flag.STRICT);
    }
    if (spec.module() != null) {
      request.module(spec.module());
    }
    if (library != null) {
      request.library(new Mount(library, ""));
    }
    program.mounts().forEach(request::mount);
    program.dependencies().forEach(request::dependency);
    Options.of(source, program)
        .forEach(
            (name, value) -> request.argument(name, Json.MAPPER.convertValue(value, Object.class)));
    try {
      return engine.run(request.build());
    } catch (SourceException e) {
      throw Loader.failure(e).exception();
    }
  }

  private static Failure failure(Result.Kind kind, List<Diagnostic> diagnostics) {
    Reason reason =
        switch (kind) {
          case MODULE_NOT_FOUND -> Reason.MODULE_NOT_FOUND;
          case COMPILE_ERROR -> Reason.COMPILE_ERROR;
          case EVALUATION_ERROR -> Reason.EVALUATION_ERROR;
          case LIMIT_EXCEEDED -> Reason.LIMIT_EXCEEDED;
          case UNREADABLE -> Reason.SOURCE_UNAVAILABLE;
        };
    Diagnostic first = diagnostics.getFirst();
    String message =
        (first.place() == null ? "" : first.place() + ": ")
            + first.message()
            + (first.hint().isEmpty() ? "" : "; " + first.hint());
    return new Failure(reason, message, diagnostics, kind != Result.Kind.UNREADABLE);
  }
}
