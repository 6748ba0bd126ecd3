package dev.kiln.tools.lint;

import static java.util.stream.Collectors.toSet;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.compile.Inspection;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.eval.Executable;
import dev.kiln.engine.module.ImportGraph;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.KclError;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Finds all that a strict run of one program would refuse or warn of, and its needless imports. */
public final class Linter {
  /**
   * What was found in one program.
   *
   * @param named whether someone chose its entries, or else they are just the files of a folder
   * @param entries the labels of its entry files
   * @param imported the labels of the user's own files that it imports
   */
  public record Report(
      boolean named, Set<String> entries, Set<String> imported, List<Diagnostic> diagnostics) {}

  private Linter() {}

  /** Lints a request's program. It fails only if the program cannot be loaded at all. */
  public static Result<Report> lint(Engine engine, Request request) {
    return engine.inspect(request, layout -> report(layout.loaded().get()));
  }

  /**
   * Returns the errors and warnings of a program that is loaded and checked.
   *
   * @param checked what the compiler gave for the graph's modules
   */
  public static List<Diagnostic> diagnostics(ImportGraph graph, List<Executable> checked) {
    List<Diagnostic> found = new ArrayList<>();
    graph.errors().forEach(error -> found.add(error.diagnostic()));
    graph.missing().forEach(error -> found.add(error.diagnostic()));
    addLimited(graph.warnings(), found);
    for (int i = 0; i < checked.size(); i++) {
      CheckedModule module = checked.get(i).module();
      addLimited(module.errors().stream().map(KclError::diagnostic).toList(), found);
      addLimited(module.mistakes().stream().map(KclError::diagnostic).toList(), found);
      addLimited(module.warnings(), found);
      if (module.isOwn()) {
        found.addAll(ImportRules.check(graph.modules().get(i), module.bindings()));
      }
    }
    return found.stream().distinct().toList();
  }

  /** Adds findings of which the engine keeps only so many, and says so where it has stopped. */
  private static void addLimited(List<Diagnostic> ofOneKind, List<Diagnostic> found) {
    found.addAll(ofOneKind);
    if (ofOneKind.size() >= KclError.MOST_SHOWN) {
      found.add(
          Diagnostic.warning(
              "there may be more: only the first "
                  + KclError.MOST_SHOWN
                  + " findings of a kind are shown",
              ofOneKind.getLast().place()));
    }
  }

  private static Report report(Inspection program) {
    ImportGraph graph = program.graph();
    return new Report(
        program.named(),
        labels(graph, LoadedModule::isMain),
        labels(graph, module -> module.own() && !module.isMain()),
        diagnostics(graph, program.compiler().apply(graph.modules())));
  }

  private static Set<String> labels(ImportGraph graph, Predicate<LoadedModule> among) {
    return graph.modules().stream()
        .filter(among)
        .flatMap(module -> module.files().stream())
        .map(file -> file.source().label())
        .collect(toSet());
  }
}
