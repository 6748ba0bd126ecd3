package dev.kiln.engine.eval;

import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;

/** Compiles the parts of statements that modules, schemas and lambdas share. */
final class Assignments {
  private Assignments() {}

  static Node local(int slot) {
    return new Variable.Local(slot, Variable.Fixed.UNDEFINED);
  }

  /** Compiles the value of an assignment, as the type that it is annotated with. */
  static Node value(Stmt.Assign assign, Slots slots) {
    Node value = ExpressionCompiler.compile(assign.value(), slots);
    if (assign.type() == null) {
      return value;
    }
    Type type = slots.executable.module.typeOf(assign.type());
    String what = "`" + assign.targets().getFirst().span().text() + "`";
    Span span = assign.span();
    return frame -> frame.run.coercion.convert(value.eval(frame), type, span, what);
  }

  /** Compiles the new value of the target of an update or a unification. */
  static Node updated(Stmt statement, Slots slots) {
    Span span = statement.span();
    if (statement instanceof Stmt.Update update) {
      return ExpressionCompiler.binary(
          update.operator(),
          ExpressionCompiler.compile(update.target(), slots),
          ExpressionCompiler.compile(update.value(), slots),
          span);
    }
    Stmt.Unify unify = (Stmt.Unify) statement;
    Node fault = ExpressionCompiler.fault(unify.value(), slots);
    return fault != null ? fault : CallCompiler.unification(unify, slots);
  }

  /** Compiles {@code name: type += value}, which adds to what the attribute has so far. */
  static Node extended(Stmt.Attribute attribute, Expr expr, Slots slots) {
    Node old = slots.variable(attribute.name());
    Node value = ExpressionCompiler.compile(expr, slots);
    Span span = attribute.span();
    return frame -> {
      Object start = old.eval(frame);
      if (start instanceof Nil) {
        return value.eval(frame);
      }
      if (Values.truthy(start)) {
        frame.run.differs(Difference.APPEND_WITH_TYPE, span);
      }
      return Arithmetic.apply(Operator.ADD, start, value.eval(frame), frame.run, span);
    };
  }

  /** Compiles a value that is merged into what a variable has so far. */
  static Node merged(Expr.Name name, Expr expr, Slots slots) {
    Node old = slots.variable(name);
    Node value = ExpressionCompiler.compile(expr, slots);
    Op op = new Op(Merge.UNION, null, name.span());
    return frame ->
        frame.run.defaults.apply(
            name.name(), old.eval(frame), Op.UNION, value.eval(frame), op, expr.span());
  }

  /** Compiles the new value of a target's variable, given the new value of the target. */
  static Node replacing(Expr target, Node value, Slots slots) {
    if (target instanceof Expr.Name) {
      return value;
    }
    Expr holder =
        target instanceof Expr.Select select ? select.target() : ((Expr.Index) target).target();
    Node key =
        target instanceof Expr.Select select
            ? new Constant(select.name().name())
            : ExpressionCompiler.compile(((Expr.Index) target).index(), slots);
    Node whole = ExpressionCompiler.compile(holder, slots);
    Span span = target.span();
    Node changed =
        frame -> {
          Object part = value.eval(frame);
          return Access.with(
              whole.eval(frame),
              key.eval(frame),
              target instanceof Expr.Select,
              part,
              frame.run,
              span);
        };
    return replacing(holder, ExpressionCompiler.placed(span, changed), slots);
  }

  static Assertion condition(Stmt.Condition condition, Slots slots) {
    return new Assertion(
        ExpressionCompiler.compile(condition.test(), slots),
        ExpressionCompiler.optional(condition.guard(), slots),
        ExpressionCompiler.optional(condition.message(), slots),
        condition.test().span());
  }

  static Node assertion(Stmt.Assert statement, Slots slots) {
    Assertion assertion = condition(statement.condition(), slots);
    Span span = statement.span();
    return frame -> {
      KclError failure = assertion.failure(frame, "an assertion");
      if (failure != null) {
        throw failure.at(span);
      }
      return Nil.UNDEFINED;
    };
  }
}
