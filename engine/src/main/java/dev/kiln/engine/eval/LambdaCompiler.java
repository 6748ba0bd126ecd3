package dev.kiln.engine.eval;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Nil;
import java.util.List;

/** Compiles lambdas. Unlike a schema's, their statements simply run in order. */
final class LambdaCompiler {
  private final Names names;

  private LambdaCompiler(Names names) {
    this.names = names;
  }

  static Node compile(Expr.Lambda lambda, Names outer) {
    Names names = outer.inner(Names.Kind.LAMBDA);
    Parameters parameters = parameters(lambda.parameters(), names);
    Node body = new LambdaCompiler(names).block(lambda.body());
    Type result = names.executable.module.typeOf(lambda.result());
    Closure.Code code =
        new Closure.Code(
            parameters, body, result, names.frameSize(), names.captures(), lambda.span());
    return frame -> new Closure(code, frame);
  }

  /** Declares parameters in a scope whose frame has no slots yet. */
  static Parameters parameters(List<Expr.Parameter> written, Names names) {
    written.forEach(parameter -> names.declare(parameter.name().name()));
    return new Parameters(
        written.stream()
            .map(parameter ->
                new Parameters.Parameter(
                    parameter.name().name(),
                    names.executable.module.typeOf(parameter.type()),
                    ExpressionCompiler.optional(parameter.fallback(), names),
                    parameter.name().span()))
            .toList());
  }

  /** Compiles statements to a node that gives the value of the last. */
  private Node block(List<Stmt> statements) {
    if (statements.size() == 1) {
      return statement(statements.getFirst());
    }
    Node[] nodes = statements.stream().map(this::statement).toArray(Node[]::new);
    return frame -> {
      Object value = Nil.UNDEFINED;
      for (Node node : nodes) {
        value = node.eval(frame);
      }
      return value;
    };
  }

  private Node statement(Stmt statement) {
    if (statement instanceof Stmt.If branch) {
      Node condition = ExpressionCompiler.compile(branch.condition(), names);
      Node then = block(branch.then());
      Node otherwise = block(branch.otherwise());
      return frame -> (condition.holds(frame) ? then : otherwise).eval(frame);
    }
    if (statement instanceof Stmt.Evaluate evaluate) {
      return ExpressionCompiler.compile(evaluate.value(), names);
    }
    if (statement instanceof Stmt.Import) {
      return Constant.UNDEFINED;
    }
    if (statement instanceof Stmt.Assert assertion) {
      return Assignments.assertion(assertion, names);
    }
    return ExpressionCompiler.placed(statement.span(), assignment(statement));
  }

  private Node assignment(Stmt statement) {
    if (!(statement instanceof Stmt.Assign assign)) {
      Expr target =
          statement instanceof Stmt.Update update
              ? update.target()
              : ((Stmt.Unify) statement).name();
      return store(target, Assignments.updated(statement, names));
    }
    if (assign.value() instanceof Expr.Lambda
        && assign.targets().size() == 1
        && assign.targets().getFirst() instanceof Expr.Name name) {
      int slot = names.slotOf(name.name());
      Node value = store(name, Assignments.value(assign, names));
      return frame -> {
        Closure closure = (Closure) value.eval(frame);
        closure.assignedTo(slot);
        return closure;
      };
    }
    Node value = Assignments.value(assign, names);
    for (Expr target : assign.targets()) {
      value = store(target, value);
    }
    return value;
  }

  /** Returns a node that assigns a value and gives it. */
  private Node store(Expr target, Node value) {
    if (target instanceof Expr.Name name) {
      int slot = names.slotOf(name.name());
      return frame -> {
        Object assigned = value.eval(frame);
        frame.locals[slot] = assigned;
        return assigned;
      };
    }
    int held = names.temporary();
    Variable root = names.resolve(Stmt.rootOf(target).name());
    Node changed = Assignments.replacing(target, Assignments.local(held), names);
    return frame -> {
      Object assigned = value.eval(frame);
      frame.locals[held] = assigned;
      root.store(frame, changed.eval(frame));
      return assigned;
    };
  }
}
