package dev.kiln.engine.check;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.Type;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Checks one module. Its parts find each other here.
 *
 * <p>A type error is reported only where it is certain (see {@link Types#mayFit}); whatever the
 * checker cannot know is {@code any}, and the run checks it.
 */
public final class Checker {

  final CheckedModule module;
  final Library library;
  final Budget budget;
  final Imports imports;
  final Annotations annotations;
  final Globals globals;
  final ExpressionChecker expressions;
  final CollectionChecker collections;
  final CallChecker calls;
  final StatementChecker statements;
  private final boolean own;

  private Checker(
      LoadedModule loaded,
      Function<LoadedModule.Edge, Namespace> targets,
      Library library,
      Budget budget) {
    this.module = new CheckedModule(loaded);
    module.warnings.addAll(loaded.warnings());
    this.library = library;
    this.budget = budget;
    this.own = loaded.own();
    imports = new Imports(loaded, targets, module.errors);
    annotations = new Annotations(this);
    globals = new Globals(this);
    expressions = new ExpressionChecker(this);
    collections = new CollectionChecker(this);
    calls = new CallChecker(this);
    statements = new StatementChecker(this);
  }

  /** Checks a module, given what each of its imports names. */
  public static CheckedModule check(
      LoadedModule loaded,
      Function<LoadedModule.Edge, Namespace> targets,
      Library library,
      Budget budget) {
    Checker checker = new Checker(loaded, targets, library, budget);
    checker.globals.declare();
    checker.annotations.resolveAliases();
    new SchemaShapes(checker).defineAll();
    checker.globals.checkAll();
    SchemaChecker schemas = new SchemaChecker(checker);
    checker.module.schemas.values().forEach(schemas::check);
    return checker.module;
  }

  /** Records an error, and returns the type that keeps it from causing more. */
  Type report(KclError error) {
    // Finding an error's hint takes far longer than a step.
    budget.checkClock();
    if (module.errors.size() < KclError.MOST_SHOWN) {
      module.errors.add(error);
    }
    return Type.Basic.ANY;
  }

  Type report(String message, Span span) {
    return report(new KclError(message, span));
  }

  void warn(String message, Span span) {
    if (own && module.warnings.size() < KclError.MOST_SHOWN) {
      module.warnings.add(Diagnostic.warning(message, span.place()));
    }
  }

  /** Returns a member or a type of another module, or reports that there is none. */
  Type imported(Namespace from, Expr.Name name, @Nullable Type found) {
    if (found == null) {
      return report(
          new KclError(
                  "the module `" + from.name() + "` has no member `" + name.name() + "`",
                  name.span())
              .hint(Spelling.hint(name.name(), from.names())));
    }
    if (name.name().startsWith("_")) {
      warn("`" + name.name() + "` is private to the module `" + from.name() + "`", name.span());
    }
    return found;
  }
}
