package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.format.Placer;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Quantity;
import dev.kiln.engine.value.ValueSet;
import dev.kiln.engine.value.Values;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All that changes while a program runs. It belongs to one thread, and ends with the run. */
public final class Run {
  /** Documents of exported data that replace the result, and the line between them. */
  public record Stream(KclList documents, String separator, Span site) {
    public static final String SEPARATOR = "---";
  }

  final Budget budget;
  final Environment environment;
  final Coercion coercion = new Coercion(this);
  final Instantiator instantiator = new Instantiator(this);
  final Requirements requirements;
  final Registry registry;
  final PrivateKeys privateKeys = new PrivateKeys();
  final UndefinedTexts undefinedTexts;

  /** Null unless the run is to be explained. */
  @Nullable Tracer tracer;

  /** Null unless instances are being made of data that is validated. */
  @Nullable Validation validation;

  /** Merges for {@code a | b}. */
  final Merger unions = new Merger(this, Merger.Mode.UNION);

  /** Merges the entries of one config. */
  final Merger entries = new Merger(this, Merger.Mode.ENTRIES);

  /** Merges a config into a schema's default, which it may contradict. */
  final Merger defaults = new Merger(this, Merger.Mode.DEFAULTS);

  /** Does the same again, into a value that may have been made from the first merge. */
  final Merger repeats = new Merger(this, Merger.Mode.REPEATS);

  private final IdentityHashMap<Namespace, ModuleScope> modules = new IdentityHashMap<>();
  final List<Executable> executables;
  private final Consumer<Diagnostic> warnings;
  private final Set<Span> warned = new HashSet<>();
  private long unconditional;
  private @Nullable Stream stream;

  /** The error of a stream that replaced another. It stops only a run whose result is wanted. */
  private @Nullable KclError dropped;

  /** Prepares to run modules, each of which comes after those that it imports. */
  public Run(
      List<Executable> executables,
      Environment environment,
      Budget budget,
      Consumer<Diagnostic> warnings) {
    this.warnings = warnings;
    this.executables = executables;
    this.environment = environment;
    this.budget = budget;
    requirements = new Requirements(budget);
    undefinedTexts = new UndefinedTexts(budget);
    registry = new Registry(this, executables.stream().anyMatch(e -> e.module.listsInstances()));
  }

  /**
   * Makes this a traced run, before it starts. Its modules must have been compiled for that.
   *
   * @param arguments the places that give each argument; the last has won
   * @param own pays for the trace, so that the program has as much left as in an ordinary run
   */
  public void trace(Superseded superseded, Map<String, List<Span>> arguments, Budget own) {
    tracer = new Tracer(this, superseded, arguments, own);
  }

  /** Returns what gives the values of data files their places, or null if the run is not traced. */
  public @Nullable DataFiles dataFiles() {
    return tracer == null ? null : tracer.dataFiles;
  }

  /** Returns what hears the places of the values that a call reads, if the run is traced. */
  public @Nullable Placer placer(Span call) {
    return tracer == null ? null : tracer.dataFiles.placer(call);
  }

  /** Notes, if the run is traced, that {@code option} gives an argument and not its default. */
  public void tookArgument(String name, Object fallback) {
    if (tracer != null) {
      tracer.argument(name, fallback);
    }
  }

  /** Runs every module's statements. */
  public void initialize() {
    initializeImports();
    initializeLast();
    if (tracer != null && tracer.links.isFull()) {
      warnings.accept(
          Diagnostic.warning(
              "the program computes too many values to follow them all, so some inputs may be missing",
              null));
    }
  }

  /** Runs all modules but the last, whose statements then run only if something reads them. */
  void initializeImports() {
    for (int i = 0; i < executables.size(); i++) {
      ModuleScope scope = new ModuleScope(this, executables.get(i));
      modules.put(scope.executable.module, scope);
      if (i < executables.size() - 1) {
        scope.runAll();
      }
    }
  }

  void initializeLast() {
    scope(executables.getLast().module).runAll();
  }

  /** Returns what the last module gives: its variables, merged into its bare expressions. */
  public Object result() {
    return scope(executables.getLast().module).result(stream);
  }

  /** Returns a variable of the last module, or null if it has none of that name. */
  public @Nullable Object variable(String name) {
    Executable last = executables.getLast();
    int slot = last.variables.indexOf(name);
    return slot < 0 ? null : scope(last.module).read(slot);
  }

  ModuleScope scope(Namespace module) {
    return requireNonNull(modules.get(module));
  }

  Schema schema(SchemaType type) {
    return scope(type.owner()).executable.schema(type);
  }

  public Budget budget() {
    return budget;
  }

  public Environment environment() {
    return environment;
  }

  /** Returns the documents that replace the result, if the program gave any. */
  public @Nullable Stream stream() {
    if (dropped != null) {
      throw dropped;
    }
    return stream;
  }

  public void stream(Stream documents) {
    budget.retain(Values.weight(documents.documents));
    if (stream != null && dropped == null && !containsAll(documents, stream)) {
      dropped =
          new KclError(
                  "this `yaml_stream` would drop the documents of an earlier one", documents.site)
              .hint("call it once, with one list of all the documents")
              .note("the earlier one is here", stream.site);
    }
    stream = documents;
  }

  private boolean containsAll(Stream later, Stream earlier) {
    ValueSet kept = ValueSet.of(later.documents, budget);
    return earlier.documents.asList().stream().allMatch(document -> kept.find(document) != null);
  }

  /** Returns an export that warns where the reference would keep or drop another key. */
  public Export export(boolean sortKeys, Export.Hidden hidden, boolean dropNone) {
    return new Export(
        sortKeys,
        hidden,
        dropNone,
        this::differs,
        tracer == null ? Quantity::value : tracer.links::number);
  }

  public UndefinedTexts undefinedTexts() {
    return undefinedTexts;
  }

  /** Warns once that the reference gives another value at a place. */
  public void differs(Difference difference, @Nullable Span span) {
    if (span != null && warned.size() < KclError.MOST_SHOWN && warned.add(span)) {
      warnings.accept(difference.at(span));
    }
  }

  /** Does the same for a case that is only likely to differ, and so only in the user's own code. */
  void differsInOwnCode(Difference difference, @Nullable Span span) {
    if (span != null && environment.isOwn().test(span.file())) {
      differs(difference, span);
    }
  }

  /** Warns about a place, also if there are other warnings about it. */
  void warnAlways(String message, Span span) {
    if (unconditional++ < KclError.MOST_SHOWN) {
      warnings.accept(Diagnostic.warning(message, span.place()));
    }
  }

  /** Warns once about a place, if it is in the user's own code. */
  void warn(String message, Span span) {
    if (warned.size() < KclError.MOST_SHOWN
        && environment.isOwn().test(span.file())
        && warned.add(span)) {
      warnings.accept(Diagnostic.warning(message, span.place()));
    }
  }
}
