package dev.kiln.engine.eval;

import dev.kiln.engine.eval.Body.Action;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.value.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Compiles the statements of a module or a schema to steps. */
final class BodyCompiler {
  /** The test that a step depends on, or -1, and the outcome with which it runs. */
  private record Guard(int test, boolean branch) {}

  private static final Guard ALWAYS = new Guard(-1, true);

  private final Slots slots;
  private final Action bareValue;
  private final List<Body.Step> steps = new ArrayList<>();
  private final List<Body.Deprecation> deprecations = new ArrayList<>();

  private BodyCompiler(Slots slots, Action bareValue) {
    this.slots = slots;
    this.bareValue = bareValue;
  }

  static Body module(Executable executable) {
    BodyCompiler compiler = new BodyCompiler(new Slots(executable), Action.OUTPUT);
    compiler.block(executable.module.statements(), ALWAYS);
    return compiler.body(new Parameters(List.of()), List.of(), -1, null);
  }

  static Body schema(Executable executable, SchemaType type) {
    Stmt.Schema syntax = type.syntax();
    Slots slots = new Slots(executable);
    BodyCompiler compiler = new BodyCompiler(slots, Action.EFFECT);
    Parameters parameters = LambdaCompiler.parameters(syntax.parameters(), slots);
    Stmt.IndexSignature index = syntax.index();
    int key = index == null || index.name() == null ? -1 : slots.declaredBy(index.name());
    compiler.decorators(syntax.decorators(), "");
    compiler.block(syntax.body(), ALWAYS);
    return compiler.body(
        parameters,
        syntax.checks().stream().map(check -> Assignments.condition(check, slots)).toList(),
        key,
        index == null ? null : ExpressionCompiler.optional(index.value(), slots));
  }

  private Body body(
      Parameters parameters, List<Assertion> checks, int key, @Nullable Node indexDefault) {
    return new Body(
        List.copyOf(steps),
        slots.frameSize(),
        slots.attributeNames(),
        parameters,
        checks,
        List.copyOf(deprecations),
        key,
        indexDefault);
  }

  private void block(List<Stmt> statements, Guard guard) {
    statements.forEach(statement -> statement(statement, guard));
  }

  private void statement(Stmt statement, Guard guard) {
    Span span = statement.span();
    switch (statement) {
      case Stmt.Attribute attribute -> attribute(attribute, guard);
      case Stmt.Assign assign -> assign(assign, guard);
      case Stmt.Update update ->
          store(
              Action.UPDATE,
              update.target(),
              Assignments.updated(update, slots),
              span,
              guard,
              true);
      case Stmt.Unify unify ->
          store(Action.UPDATE, unify.name(), Assignments.updated(unify, slots), span, guard, true);
      case Stmt.Evaluate(_, Expr.Call call) ->
          add(Action.EFFECT, ExpressionCompiler.compile(call, slots), span, guard);
      case Stmt.Evaluate(_, Expr.Instantiation made) when bareValue == Action.OUTPUT ->
          add(Action.DISPLACE, ExpressionCompiler.compile(made, slots), span, guard);
      case Stmt.Evaluate evaluate ->
          add(bareValue, ExpressionCompiler.compile(evaluate.value(), slots), span, guard);
      case Stmt.Assert assertion ->
          add(Action.EFFECT, Assignments.assertion(assertion, slots), span, guard);
      case Stmt.If branch -> {
        int test = steps.size();
        add(Action.TEST, ExpressionCompiler.compile(branch.condition(), slots), span, guard);
        block(branch.then(), new Guard(test, true));
        block(branch.otherwise(), new Guard(test, false));
      }
      case Stmt.Import _, Stmt.TypeAlias _, Stmt.Schema _ -> {}
    }
  }

  private void attribute(Stmt.Attribute attribute, Guard guard) {
    String name = attribute.name().name();
    decorators(attribute.decorators(), name);
    if (attribute.value() != null) {
      Node value =
          switch (attribute.merge()) {
            case OVERRIDE -> ExpressionCompiler.compile(attribute.value(), slots);
            case UNION -> Assignments.merged(attribute.name(), attribute.value(), slots);
            case INSERT -> Assignments.extended(attribute, attribute.value(), slots);
          };
      Op op =
          new Op(
              attribute.merge() == Merge.UNION ? Merge.UNION : Merge.OVERRIDE,
              null,
              attribute.span());
      boolean updates =
          attribute.merge() != Merge.OVERRIDE || OwnValue.isIn(attribute.value(), name);
      steps.add(new Body.Step(Action.DEFAULT, name, value, op, guard.test, guard.branch, updates));
    }
  }

  private void assign(Stmt.Assign assign, Guard guard) {
    Node value = Assignments.value(assign, slots);
    if (assign.targets().size() == 1) {
      Expr target = assign.targets().getFirst();
      store(
          Action.ASSIGN,
          target,
          value,
          assign.span(),
          guard,
          OwnValue.isIn(assign.value(), Stmt.rootOf(target).name()));
      return;
    }
    // The value is a test that always passes, so that each target waits for it.
    int held = slots.temporary();
    Guard evaluated = new Guard(steps.size(), true);
    Node keep =
        frame -> {
          frame.locals[held] = value.eval(frame);
          return true;
        };
    add(Action.TEST, keep, assign.span(), guard);
    for (Expr target : assign.targets()) {
      store(Action.ASSIGN, target, Assignments.local(held), assign.span(), evaluated, false);
    }
  }

  private void store(
      Action whole, Expr target, Node value, Span span, Guard guard, boolean updates) {
    boolean part = !(target instanceof Expr.Name);
    steps.add(
        new Body.Step(
            part ? Action.AMEND : whole,
            Stmt.rootOf(target).name(),
            Assignments.replacing(target, value, slots),
            new Op(Merge.OVERRIDE, null, span),
            guard.test,
            guard.branch,
            part || updates));
  }

  private void add(Action action, Node value, Span span, Guard guard) {
    Op op = new Op(Merge.OVERRIDE, null, span);
    steps.add(new Body.Step(action, "", value, op, guard.test, guard.branch, false));
  }

  private void decorators(List<Stmt.Decorator> decorators, String attribute) {
    for (Stmt.Decorator decorator : decorators) {
      if (decorator.name().name().equals("deprecated")) {
        deprecations.add(
            new Body.Deprecation(
                attribute,
                CallCompiler.arguments(decorator.arguments(), slots),
                decorator.name().span()));
      }
    }
  }
}
