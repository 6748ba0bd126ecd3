package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Types;
import java.util.List;

/** Checks statements, and the lambdas that hold them. */
final class StatementChecker {
  private final Checker checker;

  StatementChecker(Checker checker) {
    this.checker = checker;
  }

  /** Checks a statement of a schema or a lambda. */
  void check(Stmt statement, Env env) {
    if (statement instanceof Stmt.If branch) {
      checker.expressions.infer(branch.condition(), env);
      branch.then().forEach(inner -> check(inner, env));
      branch.otherwise().forEach(inner -> check(inner, env));
    } else {
      simple(statement, env);
    }
  }

  /** Checks a statement that has no block, and returns the type of its value. */
  Type simple(Stmt statement, Env env) {
    ExpressionChecker expressions = checker.expressions;
    return switch (statement) {
      case Stmt.Assign assign -> assign(assign, env);
      case Stmt.Update update -> {
        Type old = expressions.infer(update.target(), env);
        Type type = expressions.binary(update.operator(), old, update.value(), update.span(), env);
        if (update.target() instanceof Expr.Name name) {
          bind(name, Type.Basic.ANY, env);
        }
        yield type;
      }
      case Stmt.Unify unify -> {
        Type type = expressions.infer(unify.value(), env);
        bind(unify.name(), type, env);
        yield type;
      }
      case Stmt.Evaluate evaluate -> expressions.infer(evaluate.value(), env);
      case Stmt.Assert assertion -> {
        condition(assertion.condition(), env);
        yield Type.Basic.ANY;
      }
      default -> Type.Basic.ANY;
    };
  }

  private Type assign(Stmt.Assign assign, Env env) {
    Type wanted = checker.annotations.resolve(assign.type());
    for (Expr target : assign.targets()) {
      if (!(target instanceof Expr.Name name)) {
        Type held = checker.expressions.infer(target, env);
        wanted = assign.type() == null && target instanceof Expr.Select ? held : wanted;
      } else if (env.kind() == Env.Kind.SCHEMA && assign.type() == null) {
        wanted = env.names().getOrDefault(name.name(), wanted);
      } else if (env.kind() == Env.Kind.LAMBDA && assign.value() instanceof Expr.Lambda) {
        bind(name, Type.Basic.ANY, env);
      } else if (env.kind() == Env.Kind.LAMBDA
          && assign.value() instanceof Expr.Literal
          && assign.type() == null
          && env.names().get(name.name()) instanceof Type.Basic kept) {
        wanted = kept;
      }
    }
    Type type = checker.expressions.expect(assign.value(), wanted, env);
    for (Expr target : assign.targets()) {
      if (target instanceof Expr.Name name) {
        bind(name, assign.type() != null ? wanted : Types.widen(type), env);
      }
    }
    return type;
  }

  /** A lambda's variable has a known type only until it is assigned again. */
  private static void bind(Expr.Name name, Type type, Env env) {
    if (env.kind() == Env.Kind.LAMBDA) {
      env.names().put(name.name(), env.owner(name.name()) == null ? type : Type.Basic.ANY);
    }
  }

  void condition(Stmt.Condition condition, Env env) {
    checker.expressions.infer(condition.test(), env);
    checker.expressions.inferIfPresent(condition.guard(), env);
    if (condition.message() != null) {
      checker.expressions.expectIfData(condition.message(), Type.Basic.STR, env);
    }
  }

  void defaults(List<Expr.Parameter> parameters, Env env) {
    for (Expr.Parameter parameter : parameters) {
      if (parameter.fallback() != null) {
        checker.expressions.expectIfData(
            parameter.fallback(), checker.annotations.resolve(parameter.type()), env);
      }
    }
  }

  Type lambda(Expr.Lambda lambda, Env outer) {
    List<Type.Parameter> parameters = checker.annotations.parameters(lambda.parameters());
    Type result = checker.annotations.resolve(lambda.result());
    Env env = outer.inner(Env.Kind.LAMBDA);
    parameters.forEach(parameter -> env.names().put(parameter.name(), parameter.type()));
    defaults(lambda.parameters(), env);
    List<Stmt> body = lambda.body();
    for (int i = 0; i < body.size(); i++) {
      if (i == body.size() - 1 && body.get(i) instanceof Stmt.Evaluate last) {
        checker.expressions.expect(last.value(), result, env);
      } else {
        check(body.get(i), env);
      }
    }
    if (!body.isEmpty() && body.getLast() instanceof Stmt.If branch) {
      checker.report(
          new KclError("a lambda cannot end with an `if` statement", branch.span())
              .hint("end it with its result, such as `a if condition else b`"));
    }
    return new Type.Function(parameters, false, result);
  }
}
