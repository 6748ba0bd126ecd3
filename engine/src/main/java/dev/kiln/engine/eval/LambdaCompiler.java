package dev.kiln.engine.eval;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Nil;
import java.util.List;

/** Compiles lambdas. Unlike a schema's, their statements simply run in order. */
final class LambdaCompiler {
  private final Slots slots;

  private LambdaCompiler(Slots slots) {
    this.slots = slots;
  }

  static Node compile(Expr.Lambda lambda, Slots outer) {
    Slots slots = outer.ofLambda();
    Parameters parameters = parameters(lambda.parameters(), slots);
    Node body = new LambdaCompiler(slots).block(lambda.body());
    Type result = slots.executable.module.typeOf(lambda.result());
    Closure.Code code =
        new Closure.Code(
            parameters,
            slots.executable.traced ? Tracer.body(body) : body,
            result,
            slots.frameSize(),
            slots.captures(),
            lambda.span());
    return frame -> new Closure(code, frame);
  }

  /** Gives parameters the first slots of a frame, which must have none yet. */
  static Parameters parameters(List<Expr.Parameter> written, Slots slots) {
    written.forEach(parameter -> slots.declaredBy(parameter.name()));
    return new Parameters(
        written.stream()
            .map(parameter ->
                new Parameters.Parameter(
                    parameter.name().name(),
                    slots.executable.module.typeOf(parameter.type()),
                    ExpressionCompiler.optional(parameter.fallback(), slots),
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
      Node condition = ExpressionCompiler.compile(branch.condition(), slots);
      Node then = block(branch.then());
      Node otherwise = block(branch.otherwise());
      return frame -> (condition.holds(frame) ? then : otherwise).eval(frame);
    }
    if (statement instanceof Stmt.Evaluate evaluate) {
      return ExpressionCompiler.compile(evaluate.value(), slots);
    }
    if (statement instanceof Stmt.Import) {
      return Constant.UNDEFINED;
    }
    if (statement instanceof Stmt.Assert assertion) {
      return Assignments.assertion(assertion, slots);
    }
    return ExpressionCompiler.placed(statement.span(), assignment(statement));
  }

  private Node assignment(Stmt statement) {
    if (!(statement instanceof Stmt.Assign assign)) {
      Expr target =
          statement instanceof Stmt.Update update
              ? update.target()
              : ((Stmt.Unify) statement).name();
      return store(target, Assignments.updated(statement, slots));
    }
    if (assign.value() instanceof Expr.Lambda
        && assign.targets().size() == 1
        && assign.targets().getFirst() instanceof Expr.Name name) {
      int slot = slots.declaredBy(name);
      Node value = store(name, Assignments.value(assign, slots));
      return frame -> {
        Closure closure = (Closure) value.eval(frame);
        closure.assignedTo(slot);
        return closure;
      };
    }
    Node value = Assignments.value(assign, slots);
    for (Expr target : assign.targets()) {
      value = store(target, value);
    }
    return value;
  }

  /** Returns a node that assigns a value and gives it. */
  private Node store(Expr target, Node value) {
    if (target instanceof Expr.Name name) {
      int slot = slots.declaredBy(name);
      Node given = slots.executable.traced ? Tracer.local(slot, value) : value;
      return frame -> {
        Object assigned = given.eval(frame);
        frame.locals[slot] = assigned;
        return assigned;
      };
    }
    int held = slots.temporary();
    Variable root = slots.variable(Stmt.rootOf(target));
    Node changed = Assignments.replacing(target, Assignments.local(held), slots);
    return frame -> {
      Object assigned = value.eval(frame);
      frame.locals[held] = assigned;
      root.store(frame, changed.eval(frame), target.span());
      return assigned;
    };
  }
}
