package dev.kiln.engine.check;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.resolve.Bindings;
import dev.kiln.engine.resolve.Imports;
import dev.kiln.engine.resolve.Lookup;
import dev.kiln.engine.resolve.Resolver;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Lattice;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks one module: declares its names, has them resolved, and infers a type for each expression.
 * Its parts find each other here. The inference follows the reference's, so that the two find the
 * same mistakes; {@link Policy} says which of them stop a run.
 */
public final class Checker {
  final CheckedModule module;
  final Bindings bindings;
  final Library library;
  final Budget budget;
  final Lattice lattice;
  final Imports imports;
  final Variables variables;
  final Policy policy;
  final Annotations annotations;
  final Globals globals;
  final ExpressionChecker expressions;
  final MemberChecker members;
  final OperatorChecker operators;
  final LoopChecker loops;
  final ConfigChecker configs;
  final CallChecker calls;
  final StatementChecker statements;

  /** How many mistakes have been found, whatever came of them. */
  int found;

  /** Whether the code that is being checked is inside a schema. */
  boolean inSchema;

  private final boolean own;
  private int branches;
  private int doubts;

  private Checker(
      LoadedModule loaded,
      Function<LoadedModule.Edge, Namespace> targets,
      Library library,
      Budget budget) {
    this.module = new CheckedModule(loaded, targets);
    this.bindings = module.bindings();
    this.library = library;
    this.budget = budget;
    this.own = loaded.own();
    lattice = new Lattice(budget);
    imports = module.imports();
    variables = new Variables(bindings);
    policy = new Policy(module, variables);
    annotations = new Annotations(this);
    globals = new Globals(this);
    expressions = new ExpressionChecker(this);
    members = new MemberChecker(this);
    operators = new OperatorChecker(this);
    loops = new LoopChecker(this);
    configs = new ConfigChecker(this);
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
    checker.run();
    return checker.module;
  }

  private void run() {
    globals.declare();
    annotations.resolveAliases();
    new SchemaShapes(this).defineAll();
    globals.typeInAdvance();
    var resolver =
        new Resolver(
            bindings, new Lookup(module, library.builtins(), imports), new Heard(), budget);
    var schemas = new SchemaChecker(this);
    for (Stmt statement : module.statements()) {
      if (!(statement instanceof Stmt.Schema syntax)) {
        resolver.topLevel(statement);
        statements.check(statement);
        continue;
      }
      SchemaType schema = requireNonNull(module.schemas.get(syntax.name().name()));
      // A schema that is defined twice is checked only by its last definition.
      if (schema.syntax().span().equals(syntax.span())) {
        resolver.schema(schema);
        schemas.check(schema);
      }
    }
    globals.publish();
  }

  private final class Heard implements Resolver.Listener {
    @Override
    public void undefined(Expr.Name name, List<String> candidates) {
      String text = name.name();
      String hint =
          library.moduleNames().contains(text)
              ? "add `import " + text + "` at the top of the file"
              : Spelling.hint(text, candidates);
      report(new KclError("`" + text + "` is not defined", name.span()).hint(hint));
    }

    @Override
    public void differs(Difference difference, Span span) {
      Checker.this.differs(difference, span);
    }
  }

  /** Checks code that a run may not reach. */
  <T> T inBranch(Supplier<T> check) {
    branches++;
    T result = check.get();
    branches--;
    return result;
  }

  /** Checks code against a type that is only inferred, so that no mistake in it is certain. */
  <T> T inDoubt(Supplier<T> check) {
    doubts++;
    T result = check.get();
    doubts--;
    return result;
  }

  /** Records a wrong type, and returns the type that keeps it from causing more. */
  Type mistake(KclError error, @Nullable Expr site, boolean certain, Expr... witnesses) {
    found++;
    budget.checkClock();
    var mistake = new Mistake(error, site, certain && doubts == 0, List.of(witnesses));
    Policy.Verdict verdict = policy.judge(mistake, branches > 0);
    if (verdict == Policy.Verdict.ERROR) {
      return report(error);
    }
    if (verdict == Policy.Verdict.ERROR_IF_REACHED) {
      module.faults.putIfAbsent(requireNonNull(site), error);
    }
    if (module.mistakes.size() < KclError.MOST_SHOWN) {
      module.mistakes.add(error);
    }
    return Basic.ANY;
  }

  /** Records that the program is malformed, whatever a run would do. */
  Type report(KclError error) {
    found++;
    // Finding an error's hint takes far longer than a step.
    budget.checkClock();
    if (module.errors.size() < KclError.MOST_SHOWN) {
      module.errors.add(error);
    }
    return Basic.ANY;
  }

  Type report(String message, Span span) {
    return report(new KclError(message, span));
  }

  void warn(String message, Span span) {
    if (own && module.warnings.size() < KclError.MOST_SHOWN) {
      module.warnings.add(Diagnostic.warning(message, span.place()));
    }
  }

  void differs(Difference difference, Span span) {
    if (own && module.warnings.size() < KclError.MOST_SHOWN) {
      module.warnings.add(difference.at(span));
    }
  }

  static KclError noMember(Namespace module, Expr.Name name) {
    return new KclError(
            "the module `" + module.name() + "` has no member `" + name.name() + "`", name.span())
        .hint(Spelling.hint(name.name(), module.names()));
  }

  /** Returns a member or a type of another module, or reports that there is none. */
  Type imported(Namespace from, Expr.Name name, @Nullable Type member) {
    if (member == null) {
      return report(noMember(from, name));
    }
    if (name.name().startsWith("_")) {
      warn("`" + name.name() + "` is private to the module `" + from.name() + "`", name.span());
    }
    return member;
  }
}
