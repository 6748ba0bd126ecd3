package dev.kiln.engine;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.compile.CodeCache;
import dev.kiln.engine.compile.Compiler;
import dev.kiln.engine.compile.Inspection;
import dev.kiln.engine.compile.Layout;
import dev.kiln.engine.compile.Overrides;
import dev.kiln.engine.compile.Unifications;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.eval.Closure;
import dev.kiln.engine.eval.Executable;
import dev.kiln.engine.eval.Run;
import dev.kiln.engine.eval.Superseded;
import dev.kiln.engine.module.Found;
import dev.kiln.engine.module.ImportGraph;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.module.ModuleSearch;
import dev.kiln.engine.module.NotFound;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.value.Arguments;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** One request, from its tree to its result. It runs on one thread, under one budget. */
final class Job {
  private static final String TEST_SUFFIX = "_test.k";

  /** Ends the job with errors. */
  private static final class Stop extends Exception {
    private static final long serialVersionUID = 1;

    final Result.Kind kind;
    final transient List<KclError> errors;

    Stop(Result.Kind kind, List<KclError> errors) {
      super(null, null, false, false);
      this.kind = kind;
      this.errors = errors;
    }
  }

  @FunctionalInterface
  private interface Work<T> {
    T on(Program program) throws Stop, NotFound;
  }

  private final Compiler compiler;
  private final Request request;
  private final Budget budget;
  private final Superseded superseded = new Superseded();
  private final Set<Diagnostic> warnings = new LinkedHashSet<>();
  private Result.Kind stage = Result.Kind.COMPILE_ERROR;

  Job(CodeCache cache, Request request) {
    this.request = request;
    budget = request.limits.start();
    compiler = isTraced() ? Compiler.tracing(budget) : new Compiler(cache, request.series, budget);
  }

  private boolean isTraced() {
    return request.flags.contains(Request.Flag.TRACE);
  }

  Result<Output> run() {
    return attempt(program -> {
      ImportGraph graph = load(program);
      Run run = start(program, graph);
      Object result = request.module == null ? run.result() : call(run, graph, "main");
      return Documents.of(program, run, result);
    });
  }

  Result<List<String>> listTests() {
    return attempt(program -> {
      ImportGraph graph = loadTests(program);
      compile(program, graph);
      return graph.modules().getLast().files().stream()
          .filter(file -> file.source().label().endsWith(TEST_SUFFIX))
          .flatMap(file -> file.statements().stream())
          .filter(s -> s instanceof Stmt.Assign assign && assign.value() instanceof Expr.Lambda)
          .flatMap(statement -> Stmt.assigned(statement).stream().map(Expr.Name::name))
          .filter(name -> name.startsWith("test_"))
          .toList();
    });
  }

  Result<String> test(String name) {
    return attempt(program -> {
      ImportGraph graph = loadTests(program);
      call(start(program, graph), graph, name);
      return name;
    });
  }

  Result<List<String>> find(String name) {
    return attempt(program -> {
      ModuleSearch search = new ModuleSearch(program.searchPath());
      List<Found> all = search(search, program, name, true);
      if (search(search, program, name, false).getFirst() instanceof Found.Stored module) {
        ImportGraph graph = graph(search);
        graph.loadModule(module);
        try {
          compile(program, graph);
        } catch (Stop stop) {
          throw new Stop(Result.Kind.COMPILE_ERROR, stop.errors);
        }
      }
      return all.stream().map(Found::where).toList();
    });
  }

  Result<Map<String, List<String>>> graph() {
    return attempt(program -> {
      ImportGraph graph = load(program);
      requireSound(graph);
      Map<String, Set<String>> imports = new LinkedHashMap<>();
      for (LoadedModule module : graph.modules().reversed()) {
        Set<String> names = imports.computeIfAbsent(module.name(), _ -> new LinkedHashSet<>());
        module.imports().forEach(edge -> names.add(edge.found().name()));
      }
      Map<String, List<String>> lists = new LinkedHashMap<>();
      imports.forEach((module, names) -> lists.put(module, List.copyOf(names)));
      return Collections.unmodifiableMap(lists);
    });
  }

  <T> Result<T> inspect(Function<Layout, T> tool) {
    return attempt(program -> {
      var search = new ModuleSearch(program.searchPath());
      List<Location> entries = program.entries();
      return tool.apply(new Layout(entries, search, () -> inspection(program, entries, search)));
    });
  }

  private Inspection inspection(Program program, List<Location> entries, ModuleSearch search) {
    int nesting = request.limits.nesting();
    var graph =
        new ImportGraph(
            search,
            (label, blob) -> compiler.parseLeniently(label, blob, nesting),
            budget,
            request.limits.sourceBytes());
    graph.loadMain(entries);
    return new Inspection(
        graph,
        program.namesEntries(),
        modules ->
            compiler.compile(
                Overrides.apply(modules, program.overrides(), nesting, budget, superseded)),
        () -> compiler.compileAsWritten(graph.modules()),
        program.environment(graph),
        budget);
  }

  private <T> Result<T> attempt(Work<T> work) {
    try {
      T output = work.on(new Program(request, budget));
      return new Result.Success<>(output, warnings.stream().limit(KclError.MOST_SHOWN).toList());
    } catch (Stop stop) {
      return failure(stop.kind, stop.errors);
    } catch (NotFound missing) {
      return failure(Result.Kind.MODULE_NOT_FOUND, List.of(missing.error()));
    } catch (KclError error) {
      return failure(stage, List.of(error));
    } catch (StackOverflowError _) {
      return failure(stage, List.of(KclError.tooDeep()));
    } catch (OutOfMemoryError _) {
      return failure(
          stage, List.of(KclError.limit("the program passed the memory limit of the JVM")));
    } catch (UncheckedIOException e) {
      return failure(
          Result.Kind.UNREADABLE, List.of(new KclError("cannot read the program: " + reason(e))));
    } catch (RuntimeException e) {
      return failure(stage, List.of(KclError.internal(e)));
    } finally {
      compiler.finish();
    }
  }

  /** An exception that only wraps its cause has the cause's class in its message. */
  private static String reason(UncheckedIOException e) {
    Throwable cause = requireNonNull(e.getCause());
    return String.valueOf(
        cause.toString().equals(e.getMessage()) ? cause.getMessage() : e.getMessage());
  }

  private <T> Result<T> failure(Result.Kind kind, List<KclError> errors) {
    List<Diagnostic> shown = errors.stream().map(KclError::diagnostic).toList();
    // A mistake that the run has reached is an error now, and needs no warning beside it.
    Stream<Diagnostic> others =
        warnings.stream()
            .filter(warning ->
                shown.stream().noneMatch(error -> Objects.equals(error.place(), warning.place())));
    Stream<Diagnostic> all = Stream.concat(shown.stream(), others);
    return new Result.Failure<>(
        errors.stream().anyMatch(KclError::isLimit) ? Result.Kind.LIMIT_EXCEEDED : kind,
        all.distinct().limit(KclError.MOST_SHOWN).toList());
  }

  private ImportGraph graph(ModuleSearch search) {
    Limits limits = request.limits;
    return new ImportGraph(
        search,
        (label, blob) -> compiler.parse(label, blob, limits.nesting()),
        budget,
        limits.sourceBytes());
  }

  private ImportGraph load(Program program) throws Stop, NotFound {
    ModuleSearch search = new ModuleSearch(program.searchPath());
    ImportGraph graph = graph(search);
    if (request.module == null) {
      graph.loadMain(program.entries());
    } else if (search(search, program, request.module, false).getFirst()
        instanceof Found.Stored module) {
      graph.loadModule(module);
    } else {
      throw new KclError("`" + request.module + "` is built in, and has no `main` to launch");
    }
    return graph;
  }

  private ImportGraph loadTests(Program program) {
    ImportGraph graph = graph(new ModuleSearch(program.searchPath()));
    Location folder = program.rooted(program.home);
    List<Location> files = new ArrayList<>(folder.packageFiles());
    files.addAll(folder.files(name -> name.endsWith(TEST_SUFFIX)));
    graph.loadMain(files);
    return graph;
  }

  private static List<Found> search(ModuleSearch search, Program program, String name, boolean all)
      throws NotFound {
    String bare = name.replaceFirst("^\\.+", "");
    List<String> path = List.of(bare.split("\\.", -1));
    if (!path.stream().allMatch(Parser::isIdentifier)) {
      throw new KclError("`" + name + "` cannot name a module")
          .hint("a module's name is KCL identifiers joined by dots");
    }
    return search.find(program.rooted(program.home), name.length() - bare.length(), path, all);
  }

  private void requireSound(ImportGraph graph) throws Stop {
    warnings.addAll(graph.warnings());
    List<KclError> errors =
        Stream.concat(graph.errors().stream(), graph.missing().stream()).toList();
    if (!errors.isEmpty()) {
      throw new Stop(graph.errors().isEmpty() ? Result.Kind.MODULE_NOT_FOUND : stage, errors);
    }
  }

  private List<Executable> compile(Program program, ImportGraph graph) throws Stop {
    requireSound(graph);
    if (isTraced() && graph.modules().getLast().isMain()) {
      Unifications.note(graph.modules().getLast(), superseded);
    }
    List<Executable> executables =
        compiler.compile(
            Overrides.apply(
                graph.modules(),
                program.overrides(),
                request.limits.nesting(),
                budget,
                superseded));
    List<KclError> errors = new ArrayList<>();
    for (Executable executable : executables) {
      errors.addAll(executable.module().errors());
      if (program.has(Request.Flag.STRICT)) {
        errors.addAll(executable.module().mistakes());
      } else if (executable.module().isOwn()) {
        executable.module().mistakes().forEach(mistake -> warnings.add(mistake.warning()));
      }
      warnings.addAll(executable.module().warnings());
    }
    if (!errors.isEmpty()) {
      throw new Stop(stage, errors);
    }
    return executables;
  }

  private Run start(Program program, ImportGraph graph) throws Stop {
    Run run = new Run(compile(program, graph), program.environment(graph), budget, warnings::add);
    if (isTraced()) {
      program.overridePlaces().forEach(superseded::placeOverride);
      run.trace(superseded, program.argumentPlaces(), request.limits.start());
    }
    stage = Result.Kind.EVALUATION_ERROR;
    run.initialize();
    return run;
  }

  private static Object call(Run run, ImportGraph graph, String name) throws Stop {
    if (!(run.variable(name) instanceof Closure lambda)) {
      LoadedModule module = graph.modules().getLast();
      String message =
          "the module `%s` (%s) has no lambda `%s`".formatted(module.name(), module.label(), name);
      throw new Stop(Result.Kind.COMPILE_ERROR, List.of(new KclError(message)));
    }
    return lambda.call(run, Arguments.NONE, lambda.span());
  }
}
