package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Checks statements, and the lambdas that hold them. */
final class StatementChecker {
  private final Checker checker;
  private final IdentityHashMap<Expr.Lambda, Type.Function> signatures = new IdentityHashMap<>();

  StatementChecker(Checker checker) {
    this.checker = checker;
  }

  /** Checks a statement, and returns the type of its value. */
  Type check(Stmt statement) {
    return switch (statement) {
      case Stmt.Assign assign -> assign(assign);
      case Stmt.Update update -> update(update);
      case Stmt.Unify unify -> unify(unify);
      case Stmt.Evaluate evaluate -> checker.expressions.infer(evaluate.value());
      case Stmt.Assert assertion -> condition(assertion.condition());
      case Stmt.If branch -> {
        checker.expressions.infer(branch.condition());
        yield checker.inBranch(() -> {
          branch.then().forEach(this::check);
          branch.otherwise().forEach(this::check);
          return Basic.ANY;
        });
      }
      case Stmt.Import nested -> {
        Namespace known = checker.imports.inFile(nested.alias());
        if (known == null || !("." + known.name()).endsWith("." + nested.path().getLast())) {
          checker.warn(
              "an import in a block binds no name: move it to the top of the file", nested.span());
        }
        yield Basic.ANY;
      }
      case Stmt.Attribute _, Stmt.TypeAlias _, Stmt.Schema _ -> Basic.ANY;
    };
  }

  private Type assign(Stmt.Assign assign) {
    Expr first = assign.targets().getFirst();
    Type type;
    if (assign.type() != null) {
      type = annotated(assign, checker.annotations.resolve(assign.type()));
    } else if (first instanceof Expr.Name name) {
      type = reassigned(name, assign.value());
    } else {
      type = partAssigned(first, assign.value());
    }
    for (Expr target : assign.targets()) {
      if (target instanceof Expr.Name name) {
        learn(name, type, assign.value(), assign.span());
      } else if (!target.span().equals(first.span()) || assign.type() != null) {
        checker.expressions.infer(target);
      }
    }
    return type;
  }

  private Type annotated(Stmt.Assign assign, Type declared) {
    checker.expressions.expect(assign.value(), declared);
    Variables.Variable variable =
        assign.targets().getFirst() instanceof Expr.Name name
            ? checker.variables.target(name)
            : null;
    if (variable != null) {
      if (!checker.lattice.fits(declared, variable.type)) {
        boolean global =
            checker.bindings.declaredBy((Expr.Name) assign.targets().getFirst()) == null;
        checker.mistake(
            retyped(assign.targets().getFirst(), variable, declared.toString(), assign.span()),
            assign.value(),
            global && !checker.lattice.mayFit(declared, variable.type));
      }
      variable.type = declared;
      variable.source = null;
      variable.origin = assign.span();
    }
    return declared;
  }

  private static KclError retyped(
      Expr target, Variables.Variable variable, String taken, Span span) {
    return new KclError(
            "`%s` has the type %s, and cannot take %s"
                .formatted(target.span().text(), variable.type, taken),
            span)
        .note("it gets its type here", variable.origin);
  }

  private Type reassigned(Expr.Name name, Expr value) {
    Variables.Variable variable = checker.variables.target(name);
    if (variable == null || variable.origin == null) {
      return checker.expressions.infer(value);
    }
    Supplier<Type> check = () -> checker.expressions.expect(value, variable.type, variable.origin);
    return isBinding(name, variable, value) ? check.get() : checker.inDoubt(check);
  }

  /**
   * Tells whether a value that breaks a variable's type is an error. The run would not mind it, so
   * this holds only for a declared type, and for the plainest cases of an inferred one.
   */
  private boolean isBinding(Expr.Name name, Variables.Variable variable, Expr value) {
    if (variable.source == null) {
      return true;
    }
    boolean global = checker.bindings.declaredBy(name) == null && !checker.inSchema;
    boolean plain =
        global
            ? !(variable.type instanceof Type.DictOf && value instanceof Expr.Config)
            : value instanceof Expr.Literal;
    return plain && checker.policy.isStated(variable.source);
  }

  /** Lets a variable that has no type yet take that of a value. */
  private void learn(Expr.Name name, Type type, Expr value, Span span) {
    Variables.Variable variable = checker.variables.target(name);
    if (variable == null) {
      return;
    }
    if (variable.type == Basic.ANY || variable.origin == null) {
      variable.type = checker.lattice.widen(type);
      variable.source = value;
      variable.origin = span;
    } else if (variable.source != null) {
      variable.type = checker.lattice.withFieldsOf(variable.type, type);
    }
  }

  private Type partAssigned(Expr target, Expr value) {
    Type held = checker.expressions.infer(target);
    Expr holder =
        target instanceof Expr.Select select ? select.target() : ((Expr.Index) target).target();
    Supplier<Type> check = () -> checker.expressions.expect(value, checker.lattice.widen(held));
    boolean declared =
        checker.module.typeOf(holder) instanceof SchemaType && checker.policy.isStated(holder);
    Type type = declared ? checker.expressions.expect(value, held) : checker.inDoubt(check);
    List<Expr.Name> path = Expr.path(target);
    Variables.Variable root = path.size() == 2 ? checker.variables.of(path.getFirst()) : null;
    if (root != null && root.source != null) {
      var added =
          new Type.DictOf(
              Basic.STR, Basic.ANY, Map.of(path.getLast().name(), checker.lattice.widen(type)));
      root.type = checker.lattice.withFieldsOf(root.type, added);
    }
    return type;
  }

  private Type update(Stmt.Update update) {
    Type old = checker.expressions.infer(update.target());
    checker.expressions.infer(update.value());
    Type type =
        checker.operators.apply(
            update.operator(), update.target(), update.value(), update.value(), update.span());
    Variables.Variable variable =
        update.target() instanceof Expr.Name name ? checker.variables.of(name) : null;
    Type kept = variable != null && variable.source == null ? old : checker.lattice.widen(old);
    if (!checker.lattice.fits(type, kept)) {
      KclError error =
          new KclError(
                  "`%s` has the type %s, and cannot take %s"
                      .formatted(update.target().span().text(), kept, checker.lattice.widen(type)),
                  update.span())
              .note("it gets its type here", variable == null ? null : variable.origin);
      Type given = checker.module.typeOf(update.value());
      boolean certain =
          variable != null
              && checker.bindings.declaredBy((Expr.Name) update.target()) == null
              && !checker.inSchema
              && (update.value() instanceof Expr.Literal || update.value() instanceof Expr.ListOf)
              && !checker.lattice.mayFit(given, kept);
      checker.mistake(error, update.value(), certain, update.target(), update.value());
    }
    if (update.target() instanceof Expr.Name name && old != Basic.ANY) {
      learn(name, type, update.value(), update.span());
    }
    return type;
  }

  private Type unify(Stmt.Unify unify) {
    if (checker.globals.isShared(unify.name().name())) {
      checker.calls.partial.add(unify.value());
    }
    Type type = checker.expressions.infer(unify.value());
    Variables.Variable variable = checker.variables.target(unify.name());
    if (variable != null && (variable.source != null || variable.origin == null)) {
      variable.type = type;
      variable.source = unify.value();
      variable.origin = unify.span();
    }
    return type;
  }

  Type condition(Stmt.Condition condition) {
    checker.expressions.infer(condition.test());
    checker.expressions.inferIfPresent(condition.guard());
    Expr message = condition.message();
    if (message instanceof Expr.Literal
        || message instanceof Expr.Config
        || message instanceof Expr.ListOf) {
      checker.expressions.expect(message, Basic.STR);
    } else if (message != null) {
      checker.inDoubt(() -> checker.expressions.expect(message, Basic.STR));
    }
    return Basic.ANY;
  }

  /** Gives parameters their types, and checks their defaults. */
  void parameters(List<Expr.Parameter> parameters) {
    for (Expr.Parameter parameter : parameters) {
      Variables.Variable variable = checker.variables.declaredBy(parameter.name());
      variable.type = checker.annotations.resolve(parameter.type());
      variable.origin = parameter.name().span();
    }
    for (Expr.Parameter parameter : parameters) {
      Expr fallback = parameter.fallback();
      if (fallback instanceof Expr.Literal
          || fallback instanceof Expr.Config
          || fallback instanceof Expr.ListOf) {
        checker.expressions.expect(fallback, checker.annotations.resolve(parameter.type()));
      } else {
        checker.expressions.inferIfPresent(fallback);
      }
    }
  }

  /** Returns what a lambda's head says of it. */
  Type.Function signature(Expr.Lambda lambda) {
    return signatures.computeIfAbsent(
        lambda,
        _ ->
            new Type.Function(
                checker.annotations.parameters(lambda.parameters()),
                false,
                checker.annotations.resolve(lambda.result())));
  }

  Type lambda(Expr.Lambda lambda) {
    Type.Function signature = signature(lambda);
    parameters(lambda.parameters());
    Type result = Basic.ANY;
    for (Stmt statement : lambda.body()) {
      boolean last = statement.span().equals(lambda.body().getLast().span());
      if (last && statement instanceof Stmt.Evaluate evaluate) {
        result =
            checker.expressions.expect(
                evaluate.value(),
                signature.result(),
                lambda.result() == null ? null : lambda.span());
        continue;
      }
      result = check(statement);
      if (last && (statement instanceof Stmt.If || statement instanceof Stmt.Import)) {
        checker.report(
            new KclError(
                    "a lambda cannot end with an `"
                        + (statement instanceof Stmt.If ? "if" : "import")
                        + "` statement",
                    statement.span())
                .hint("end it with its result, such as `a if condition else b`"));
      } else if (last && !checker.lattice.fits(result, signature.result())) {
        checker.mistake(
            checker
                .expressions
                .mismatch(result, signature.result(), statement.span())
                .note("the type is given here", lambda.span()),
            lambda,
            false);
      }
    }
    return lambda.result() != null
        ? signature
        : new Type.Function(signature.parameters(), false, result, true);
  }
}
