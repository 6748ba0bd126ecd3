package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Follows the values of a run that is to be explained. Such a run has code of its own, in which
 * each expression reports here. Any other run has no tracer, and none of these nodes.
 */
final class Tracer {
  /** An expression of a traced run. */
  record Traced(Expr expr, Node node) implements Node {
    @Override
    public Object eval(Frame frame) {
      return of(frame).evaluate(this, frame);
    }
  }

  /** A method of a string, with that string. */
  private record Method(Function function, Setting self) implements Function {
    @Override
    public Object call(Run run, Arguments arguments, Span site) {
      return function.call(run, arguments, site);
    }
  }

  private static final int MOST_INPUTS = 16;

  final Links links;
  final Histories histories;
  final DataFiles dataFiles;
  final Enclosures enclosures;
  final Superseded superseded;
  private final Run run;
  private final BuiltinResults results;

  /** The value that each condition of an {@code if} had, or {@code Undefined} if it ran again. */
  private final Map<Span, Object> tested = new HashMap<>();

  private final Map<String, List<Span>> arguments;

  /** What the parts of the expressions in progress have given. */
  private final List<Setting> operands = new ArrayList<>();

  private int nesting;
  private Links.@Nullable Calls calls;

  /** The innermost call expression in progress. */
  private @Nullable Span site;

  /** The argument that the call in progress gives, if it is one of {@code option}. */
  private @Nullable Setting argument;

  Tracer(Run run, Superseded superseded, Map<String, List<Span>> arguments, Budget budget) {
    this.run = run;
    this.superseded = superseded;
    this.arguments = arguments;
    links = new Links(text -> run.undefinedTexts.isFollowed(text) || run.privateKeys.isTaken(text));
    histories = new Histories(budget, links);
    results = new BuiltinResults(links, budget);
    dataFiles = new DataFiles(links, budget);
    enclosures = new Enclosures(run.executables);
  }

  /** Returns the value of a condition, if it was tested only once. */
  Object tested(Span condition) {
    return tested.getOrDefault(condition, Nil.UNDEFINED);
  }

  /** Returns the value of an entry for a loop's variable, which then has the entry's history. */
  Object entry(Dict dict, int position, Span loop) {
    return taken(new Setting(dict.value(position), dict.op(position)), loop);
  }

  /**
   * Returns the key of an entry for a loop's variable. What the entry overrode had the same key.
   */
  Object key(Dict dict, int position, Span loop) {
    return taken(new Setting(dict.key(position), Op.UNION.at(dict.op(position).span())), loop);
  }

  private Object taken(Setting source, Span loop) {
    return links.attach(source.value(), new Links.Link(loop, calls, List.of(source), null));
  }

  private static Tracer of(Frame frame) {
    return Objects.requireNonNull(frame.run.tracer);
  }

  /**
   * Returns the node of an expression. The compiler tells a name that never changes by its class.
   */
  static Node expression(Expr expr, Node node) {
    return node instanceof Variable.Fixed ? node : new Traced(expr, node);
  }

  /** Returns the node that an ordinary run has in the place of this one. */
  static Node bare(Node node) {
    return node instanceof Traced traced ? bare(traced.node) : node;
  }

  /** Returns the node of a lambda's body. */
  static Node body(Node body) {
    return frame -> {
      Tracer tracer = of(frame);
      Links.Calls outer = tracer.calls;
      tracer.calls = tracer.site == null ? outer : new Links.Calls(tracer.site, outer);
      try {
        return body.eval(frame);
      } finally {
        tracer.calls = outer;
      }
    };
  }

  /** Returns the node of a value that is assigned to a variable of a lambda. */
  static Node local(int slot, Node value) {
    return frame -> {
      Object given = value.eval(frame);
      Object old = frame.locals[slot];
      return old == null ? given : of(frame).histories.replacing(given, new Setting(old));
    };
  }

  /** Returns the node of a config, whose entries may have taken others out of the syntax. */
  static Node config(Expr.Config config, Node node) {
    return frame -> {
      Tracer tracer = of(frame);
      List<Member> replaced = new ArrayList<>();
      tracer.collectReplaced(config.entries(), replaced);
      Object dict = node.eval(frame);
      return replaced.isEmpty()
          ? dict
          : tracer.histories.over(dict, new Unevaluated(new Expr.Config(config.span(), replaced)));
    };
  }

  private void collectReplaced(List<Member> members, List<Member> into) {
    for (Member member : members) {
      if (member instanceof Member.Entry entry) {
        into.addAll(superseded.of(entry.key().span()));
      } else if (member instanceof Member.If branch) {
        collectReplaced(branch.then(), into);
        collectReplaced(branch.otherwise(), into);
      }
    }
  }

  /** Returns what a step of a module or a schema leaves in its variable. */
  Setting assigned(Body.Step step, Object value, Setting old) {
    Setting given = new Setting(value, step.op());
    for (Member.Entry entry : superseded.of(Objects.requireNonNull(step.op().span())).reversed()) {
      given = histories.assigned(given, Unevaluated.of(entry), false);
    }
    return histories.assigned(given, old, step.updates());
  }

  /** Notes that {@code option} gives an argument, in the place of its default. */
  void argument(String name, Object fallback) {
    Op op = null;
    for (Span place : arguments.getOrDefault(name, List.of())) {
      Op later = new Op(Merge.OVERRIDE, null, place);
      op = op == null ? later.after(fallback, Op.UNION, false) : later.after(Nil.NONE, op, false);
    }
    argument = op == null ? null : new Setting(Nil.NONE, op);
  }

  private Object evaluate(Traced traced, Frame frame) {
    int mark = operands.size();
    Links.Calls outerCalls = calls;
    Span outerSite = site;
    Setting result;
    nesting++;
    try {
      if (traced.expr instanceof Expr.Call) {
        site = traced.expr.span();
      } else if (traced.node instanceof Variable) {
        // The statements that a read starts are no part of the reader's calls.
        calls = null;
      }
      Object value = traced.node.eval(frame);
      calls = outerCalls;
      result = result(traced, value, operands.subList(mark, operands.size()), frame);
    } finally {
      calls = outerCalls;
      site = outerSite;
      nesting--;
      argument = null;
      operands.subList(mark, operands.size()).clear();
    }
    if (enclosures.isCondition(traced.expr.span())) {
      tested.merge(traced.expr.span(), result.value(), (_, _) -> Nil.UNDEFINED);
    }
    if (nesting > 0) {
      operands.add(result);
    }
    return result.value();
  }

  /**
   * Returns the value of an expression, with the operator of the variable or entry that it reads.
   */
  private Setting result(Traced traced, Object value, List<Setting> parts, Frame frame) {
    Expr expr = traced.expr;
    Object first = parts.isEmpty() ? Nil.UNDEFINED : parts.getFirst().value();
    if (traced.node instanceof Variable variable) {
      return read(expr, new Setting(value, operatorOf(variable, frame)));
    } else if (expr instanceof Expr.Select
        && first instanceof String
        && value instanceof Function method) {
      // A method is made from the string that it is called on.
      return new Setting(new Method(method, parts.getFirst()));
    } else if (expr instanceof Expr.Select select) {
      return read(expr, partOf(first, select.name().name(), value));
    } else if (expr instanceof Expr.Index && !(first instanceof String) && !parts.isEmpty()) {
      return read(expr, partOf(first, parts.getLast().value(), value));
    } else if (choosesOperand(expr)) {
      return parts.isEmpty() || links.of(value) != null
          ? new Setting(value)
          : new Setting(value, parts.getLast().op());
    } else if (expr instanceof Expr.Conditional) {
      // The branch that was taken comes before the condition.
      return new Setting(links.attach(value, link(expr, parts.reversed())));
    } else if (!(expr instanceof Expr.Call)) {
      return new Setting(links.attach(value, link(expr, parts)));
    } else if (first instanceof Closure) {
      return new Setting(links.attach(value, link(expr, List.of(new Setting(value)))));
    }
    return new Setting(
        results.stamped(value, link(expr, argument != null ? List.of(argument) : parts)));
  }

  private Setting read(Expr expr, Setting source) {
    Object value = links.attach(source.value(), link(expr, List.of(source)));
    return links.of(value) != null ? new Setting(value) : source;
  }

  private static Setting partOf(Object whole, Object key, Object value) {
    List<Setting> found = Histories.parts(whole, key);
    return new Setting(value, found.isEmpty() ? Op.UNION : found.getFirst().op());
  }

  private static boolean choosesOperand(Expr expr) {
    return expr instanceof Expr.Parenthesized
        || expr instanceof Expr.Cast
        || (expr instanceof Expr.Binary both
            && (both.operator() == Operator.AND || both.operator() == Operator.OR));
  }

  private Op operatorOf(Variable variable, Frame frame) {
    return switch (variable) {
      case Variable.Local local ->
          frame.locals[local.slot()] != null ? Op.UNION : operatorOf(local.outer(), frame);
      case Variable.Attribute attribute -> {
        int slot = frame.attributes[attribute.number()];
        InstanceScope self = Objects.requireNonNull(frame.self);
        yield slot >= 0
            ? self.ops[slot]
            : attribute.open() && self.extra(attribute.name()) != null
                ? Op.UNION
                : operatorOf(attribute.outer(), frame);
      }
      case Variable.Global global -> run.scope(global.module()).ops[global.slot()];
      case Variable.Fixed _ -> Op.UNION;
    };
  }

  private Links.Link link(Expr expr, List<Setting> parts) {
    List<Setting> inputs = new ArrayList<>();
    for (Setting part : parts.subList(0, Math.min(parts.size(), MOST_INPUTS))) {
      if (part.value() instanceof Method method) {
        inputs.add(method.self);
      } else if (part.op().span() != null || links.of(part.value()) != null) {
        inputs.add(part);
      }
    }
    Op.Earlier earlier = null;
    for (Member.Entry entry : superseded.of(expr.span()).reversed()) {
      if (entry.path().isEmpty()) {
        Setting item = Unevaluated.of(entry);
        earlier = new Op.Earlier(item.value(), item.op(), false, earlier);
      }
    }
    return new Links.Link(expr.span(), calls, List.copyOf(inputs), earlier);
  }
}
