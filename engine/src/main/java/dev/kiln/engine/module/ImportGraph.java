package dev.kiln.engine.module;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.LfsPointer;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.TreePaths;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Loads the entry files and all that they import. */
public final class ImportGraph {
  private static final Pattern SNAKE_CASE = Pattern.compile("[^\\p{Lu}]*");

  /** What following an import counts as, so that the clock is read once in sixteen. */
  private static final int IMPORT_WORK = 1 << 10;

  private final ModuleSearch search;
  private final BiFunction<String, Blob, ParsedFile> parser;
  private final Budget budget;
  private final long maxSourceBytes;
  private final List<LoadedModule> modules = new ArrayList<>();
  private final Map<Location.Key, Integer> loaded = new HashMap<>();
  private final List<Visit> chain = new ArrayList<>();
  private final Map<String, Location> locations = new HashMap<>();
  private final List<KclError> errors = new ArrayList<>();
  private final List<KclError> missing = new ArrayList<>();
  private final List<Diagnostic> warnings = new ArrayList<>();
  private long sourceBytes;

  private record Visit(Found.Stored module, Span statement) {}

  /** Takes a parser of labelled files, which may have a cache. */
  public ImportGraph(
      ModuleSearch search,
      BiFunction<String, Blob, ParsedFile> parser,
      Budget budget,
      long maxSourceBytes) {
    this.search = search;
    this.parser = parser;
    this.budget = budget;
    this.maxSourceBytes = maxSourceBytes;
  }

  /** Loads entry files as the main module. */
  public void loadMain(List<Location> entries) {
    String label = entries.stream().map(Location::label).collect(Collectors.joining(", "));
    load(LoadedModule.MAIN, label, true, entries);
  }

  /** Loads one module by itself, as an import of it would. */
  public void loadModule(Found.Stored module) {
    Location at = module.location();
    load(module.name(), at.label(), at.area().own(), search.filesOf(module));
  }

  /** Returns the modules, each after those that it imports. */
  public List<LoadedModule> modules() {
    return modules;
  }

  /** Returns where the loaded files came from, by label. */
  public Map<String, Location> locations() {
    return locations;
  }

  /** Returns the errors of imports that name nothing. */
  public List<KclError> missing() {
    return missing;
  }

  /** Returns all other errors. */
  public List<KclError> errors() {
    return errors;
  }

  public List<Diagnostic> warnings() {
    return warnings;
  }

  private void load(String name, String label, boolean own, List<Location> files) {
    List<ParsedFile> parsed = new ArrayList<>();
    List<LoadedModule.Edge> edges = new ArrayList<>();
    List<Object> content = new ArrayList<>();
    for (Location file : files) {
      String fileLabel = file.label();
      Blob blob = read(file, fileLabel);
      content.add(fileLabel);
      content.add(blob);
      ParsedFile syntax =
          file.path().endsWith(".data") ? data(fileLabel, blob) : parser.apply(fileLabel, blob);
      parsed.add(syntax);
      locations.put(fileLabel, file);
      errors.addAll(syntax.errors());
      Location folder = file.parent();
      for (Stmt.Import statement : syntax.imports()) {
        budget.work(IMPORT_WORK);
        follow(file, folder, statement, edges);
      }
    }
    modules.add(new LoadedModule(name, label, own, content, parsed, edges, List.of()));
  }

  private Blob read(Location file, String label) {
    budget.checkClock();
    Blob blob = file.file().orElse(null);
    if (blob == null) {
      throw new KclError(label + " is gone");
    }
    var start = new Span(new SourceFile(label, ""), 0, 0);
    LfsPointer.refuse(label, blob.buffer(), start);
    sourceBytes += blob.size();
    if (sourceBytes > maxSourceBytes) {
      throw KclError.limit("the program passed the source limit of " + maxSourceBytes + " bytes")
          .at(start);
    }
    return blob;
  }

  private static ParsedFile data(String label, Blob blob) {
    Span span = new SourceFile(label, "").at(1, 1);
    return new ParsedFile(
        span.file(),
        List.of(),
        List.of(
            constant(span, "data", blob.text()),
            constant(span, "base64", Base64.getEncoder().encodeToString(blob.bytes()))),
        List.of(),
        blob.size() * 3L);
  }

  private static Stmt constant(Span span, String name, String value) {
    return new Stmt.Assign(
        span, List.of(new Expr.Name(span, name)), null, new Expr.Literal(span, value));
  }

  private void follow(
      Location file, Location folder, Stmt.Import statement, List<LoadedModule.Edge> edges) {
    Found found;
    try {
      found = search.first(folder, statement.dots(), statement.path());
    } catch (NotFound notFound) {
      missing.add(notFound.error().at(statement.span()));
      found = new Found.Unusable(statement.module());
    } catch (KclError error) {
      errors.add(error.at(statement.span()));
      found = new Found.Unusable(statement.module());
    }
    int target = -1;
    if (found instanceof Found.Stored module) {
      if (file.area().own()) {
        warn(file, statement, module);
      }
      Diagnostic doubt = search.doubt(folder, statement, module);
      // A generated folder has the same import in each of its files.
      if (doubt != null
          && warnings.stream().map(Diagnostic::message).noneMatch(doubt.message()::equals)) {
        warnings.add(doubt);
      }
      target = visit(module, statement.span());
      found = target < 0 ? new Found.Unusable(module.name()) : found;
    }
    edges.add(new LoadedModule.Edge(statement, found, target));
  }

  private int visit(Found.Stored module, Span statement) {
    Location.Key key = module.location().key();
    Integer known = loaded.putIfAbsent(key, -1);
    if (known != null) {
      if (known < 0) {
        errors.add(cycle(module, statement));
      }
      return known;
    }
    chain.add(new Visit(module, statement));
    loadModule(module);
    chain.removeLast();
    loaded.put(key, modules.size() - 1);
    return modules.size() - 1;
  }

  private KclError cycle(Found.Stored module, Span statement) {
    List<Visit> loop =
        chain.stream()
            .dropWhile(visit -> !visit.module.location().key().equals(module.location().key()))
            .toList();
    String names = loop.stream().map(v -> v.module.name() + " -> ").collect(Collectors.joining());
    KclError error = new KclError("the imports form a cycle: " + names + module.name(), statement);
    loop.forEach(v -> error.note("`" + v.module.name() + "` is imported here", v.statement));
    return error;
  }

  private void warn(Location file, Stmt.Import statement, Found.Stored module) {
    Location part = module.location();
    for (String name : statement.path().reversed()) {
      part = part.parent();
      boolean inside =
          part.area().tree().equals(file.area().tree())
              && TreePaths.within(part.path(), file.path());
      if (name.startsWith("_") && !inside) {
        warn(statement, "the module `" + name + "` is private to its parent package");
      }
      if (module.location().area().own() && !SNAKE_CASE.matcher(name).matches()) {
        warn(statement, "the module name `" + name + "` is not in snake_case");
      }
    }
  }

  private void warn(Stmt.Import statement, String message) {
    if (warnings.size() < KclError.MOST_SHOWN) {
      warnings.add(Diagnostic.warning(message, statement.span().place()));
    }
  }
}
