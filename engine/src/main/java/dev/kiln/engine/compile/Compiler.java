package dev.kiln.engine.compile;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.check.Checker;
import dev.kiln.engine.check.Library;
import dev.kiln.engine.check.PluginNamespace;
import dev.kiln.engine.check.UnknownNamespace;
import dev.kiln.engine.compile.CodeCache.Computed;
import dev.kiln.engine.compile.CodeCache.Entry;
import dev.kiln.engine.eval.Executable;
import dev.kiln.engine.module.Found;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.stdlib.StandardLibrary;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.tree.Blob;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parses and checks the modules of one run. What the cache has for the same content and the same
 * imports is not made again.
 */
public final class Compiler {
  /** What an attribute takes in the table of each schema that declares or inherits it. */
  private static final int ATTRIBUTE_BYTES = 64;

  private record FileKey(String label, Blob blob, int nesting, boolean lenient)
      implements CodeCache.Key<ParsedFile> {}

  /** {@code imports} holds an {@link Executable} or a {@link Found} for each import. */
  private record ModuleKey(
      String name, boolean own, boolean joined, List<Object> content, List<Object> imports)
      implements CodeCache.Key<Executable> {}

  private final CodeCache cache;
  private final CodeCache.User user;
  private final Budget budget;
  private final IdentityHashMap<SourceFile, Entry<ParsedFile>> parsed = new IdentityHashMap<>();
  private final List<Entry<Executable>> modules = new ArrayList<>();
  private boolean compiled;
  private boolean traced;

  /** Takes the name that the runs of this program's revisions have in common, if there is one. */
  public Compiler(CodeCache cache, @Nullable String series, Budget budget) {
    this.cache = cache;
    this.budget = budget;
    user = new CodeCache.User(series);
  }

  /** Returns a compiler of code for a traced run. No other run shares its cache. */
  public static Compiler tracing(Budget budget) {
    var compiler = new Compiler(new CodeCache(Long.MAX_VALUE), null, budget);
    compiler.traced = true;
    return compiler;
  }

  /** Parses a file, and charges for its syntax whether or not that was cached. */
  public ParsedFile parse(String label, Blob blob, int nesting) {
    return parse(label, blob, nesting, false);
  }

  /** Parses a file that is only to be checked, with error nodes for what is broken in it. */
  public ParsedFile parseLeniently(String label, Blob blob, int nesting) {
    return parse(label, blob, nesting, true);
  }

  private ParsedFile parse(String label, Blob blob, int nesting, boolean lenient) {
    long mark = budget.bytes();
    Entry<ParsedFile> entry =
        cache.get(
            new FileKey(label, blob, nesting, lenient),
            user,
            () -> {
              SourceFile source = SourceFile.decode(label, blob);
              ParsedFile file =
                  lenient
                      ? Parser.parseLeniently(source, nesting, budget)
                      : Parser.parse(source, nesting, budget);
              return new Computed<>(file, file.weight() + blob.size(), List.of());
            });
    ParsedFile file = entry.value();
    parsed.put(file.source(), entry);
    if (budget.bytes() == mark) {
      budget.allocate(file.weight());
    }
    return file;
  }

  /**
   * Checks modules that have no syntax errors, each of which comes after its imports. A run does
   * this once.
   */
  public List<Executable> compile(List<LoadedModule> loaded) {
    return compile(loaded, true);
  }

  /**
   * Does the same for a tool that asks about each name, so the main module's unifications stay
   * apart.
   */
  public List<Executable> compileAsWritten(List<LoadedModule> loaded) {
    return compile(loaded, false);
  }

  private List<Executable> compile(List<LoadedModule> loaded, boolean join) {
    List<Executable> executables = new ArrayList<>();
    for (LoadedModule module : loaded) {
      List<Object> imports = new ArrayList<>();
      for (LoadedModule.Edge edge : module.imports()) {
        imports.add(edge.target() < 0 ? edge.found() : executables.get(edge.target()));
      }
      boolean joined = join && module.isMain();
      ModuleKey key = new ModuleKey(module.name(), module.own(), joined, module.content(), imports);
      modules.add(
          cache.get(
              key,
              user,
              () ->
                  weigh(
                      module, check(joined ? Unifications.combine(module) : module, executables))));
      executables.add(modules.getLast().value());
    }
    compiled = true;
    return executables;
  }

  /**
   * Ends the run: drops from the cache what only earlier revisions of the program used, and counts
   * what the run compiled. A run that ended before all was checked does not show which modules the
   * next revision will import, so it drops none.
   */
  public void finish() {
    cache.dropSuperseded(user, key -> compiled || key instanceof FileKey);
    for (Entry<Executable> module : modules) {
      long growth = module.value().takeGrowth();
      if (growth > 0) {
        cache.grow(module, growth);
      }
    }
  }

  private Computed<Executable> weigh(LoadedModule module, Executable executable) {
    List<Entry<?>> needs = new ArrayList<>();
    long weight = ATTRIBUTE_BYTES * executable.module().attributeCount();
    for (ParsedFile file : module.files()) {
      // Checked and compiled code takes less memory than is counted for its syntax.
      weight += file.weight();
      Entry<ParsedFile> entry = parsed.get(file.source());
      if (entry == null) {
        // A data file, or the text of an override, has no entry that counts its syntax.
        weight += file.weight();
      } else {
        needs.add(entry);
      }
    }
    for (LoadedModule.Edge edge : module.imports()) {
      if (edge.target() >= 0) {
        needs.add(modules.get(edge.target()));
      }
    }
    return new Computed<>(executable, weight, needs);
  }

  private Executable check(LoadedModule module, List<Executable> done) {
    Library library = StandardLibrary.INSTANCE;
    CheckedModule checked =
        Checker.check(
            module,
            edge ->
                switch (edge.found()) {
                  case Found.SystemModule system -> library.module(system.name());
                  case Found.PluginModule plugin -> new PluginNamespace(plugin.name());
                  case Found.Unusable unusable -> new UnknownNamespace(unusable.name());
                  case Found.Stored _ -> done.get(edge.target()).module();
                },
            library,
            budget);
    List<Executable> imported =
        module.imports().stream()
            .filter(e -> e.target() >= 0)
            .map(e -> done.get(e.target()))
            .toList();
    return new Executable(checked, imported, library, traced);
  }
}
