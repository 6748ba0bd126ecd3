package dev.kiln.engine.eval;

import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.resolve.Symbol;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Compiles calls and instantiations. */
final class CallCompiler {
  /** Compiled arguments. */
  @SuppressWarnings("ArrayRecordComponent")
  record Operands(Node[] nodes, List<String> keywords) {
    Arguments eval(Frame frame) {
      return nodes.length == 0
          ? Arguments.NONE
          : new Arguments(Node.evalAll(nodes, frame), keywords);
    }
  }

  /**
   * An argument such as {@code a.b}. In the reference a lambda that assigns to a part of its
   * parameter changes the caller's value. Values are immutable here, so the caller stores it back.
   */
  private record Passed(int position, Variable root, List<Expr.Name> path, boolean loopItem) {
    void takeBack(Arguments arguments, Frame frame, Span site) {
      Object changed = arguments.changed(position);
      if (changed != null) {
        if (loopItem) {
          frame.run.differs(Difference.PART_SHARED, site);
        }
        root.store(frame, replace(root.eval(frame), 1, changed, frame.run, site), site);
      }
    }

    private Object replace(Object whole, int depth, Object part, Run run, Span site) {
      if (depth == path.size() || !(whole instanceof Dict dict)) {
        return part;
      }
      String key = path.get(depth).name();
      Object inner = Objects.requireNonNullElse(dict.get(key), Nil.UNDEFINED);
      return Access.with(dict, key, true, replace(inner, depth + 1, part, run, site), run, site);
    }
  }

  private CallCompiler() {}

  private static Passed[] passed(List<Expr.Argument> arguments, Slots slots) {
    List<Passed> passed = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      List<Expr.Name> path = Expr.path(arguments.get(i).value());
      if (!path.isEmpty()) {
        passed.add(
            new Passed(
                i,
                slots.variable(path.getFirst()),
                path,
                isLoopItem(slots.bindings.of(path.getFirst()))));
      }
    }
    return passed.toArray(Passed[]::new);
  }

  private static boolean isLoopItem(Binding binding) {
    return binding instanceof Binding.Local local && local.symbol().kind() == Symbol.Kind.LOOP;
  }

  static Operands arguments(List<Expr.Argument> arguments, Slots slots) {
    Node[] nodes = new Node[arguments.size()];
    List<String> keywords = new ArrayList<>();
    for (int i = 0; i < nodes.length; i++) {
      Expr.Argument argument = arguments.get(i);
      nodes[i] = ExpressionCompiler.compile(argument.value(), slots);
      if (argument.keyword() != null) {
        keywords.add(argument.keyword().name());
      }
    }
    return new Operands(nodes, keywords);
  }

  static Node call(Expr.Call call, Slots slots) {
    Span site = call.span();
    if (call.callee() instanceof Expr.Select select
        && select.name().name().equals("len")
        && call.arguments().isEmpty()
        && slots.bindings.moduleOf(select) == null) {
      return ExpressionCompiler.placed(site, length(select, slots, site));
    }
    Node callee = callee(call.callee(), slots);
    if (isTextOfUndefined(call, callee)) {
      return new Constant(Values.describe(Nil.UNDEFINED));
    }
    Operands operands = arguments(call.arguments(), slots);
    Passed[] passed = passed(call.arguments(), slots);
    boolean safe = call.callee() instanceof Expr.Select select && select.safe();
    return frame -> {
      Object function = Node.valueOf(callee, frame);
      try {
        if (safe && function == Nil.NONE) {
          return Nil.UNDEFINED;
        } else if (function instanceof Nil) {
          throw notCallable(call.callee(), function);
        }
        Arguments arguments = operands.eval(frame);
        Object result = call(function, frame.run, arguments, site);
        for (Passed argument : passed) {
          argument.takeBack(arguments, frame, site);
        }
        return result;
      } catch (KclError error) {
        throw error.at(site);
      }
    };
  }

  /** A test for a class, and a call on one, cost much less than those of an interface. */
  private static Object call(Object function, Run run, Arguments arguments, Span site) {
    if (function instanceof Builtin.Bound method) {
      return method.call(run, arguments, site);
    }
    return function instanceof Builtin builtin
        ? builtin.call(run, arguments, site)
        : Function.of(function).call(run, arguments, site);
  }

  /** In {@code str(Undefined)} the word is meant, unlike in the text of a value that is missing. */
  private static boolean isTextOfUndefined(Expr.Call call, Node callee) {
    return callee instanceof Variable.Fixed
        && call.callee() instanceof Expr.Name name
        && name.name().equals("str")
        && call.arguments().size() == 1
        && call.arguments().getFirst().value() instanceof Expr.Nothing nothing
        && nothing.undefined();
  }

  private static KclError notCallable(Expr callee, Object value) {
    String name = callee instanceof Expr.Select select ? select.name().name() : "";
    return new KclError(
            "this calls " + Values.describe(value) + ", which is no function", callee.span())
        .hint(
            switch (name) {
              case "get" -> "a dict has no methods: write `d[key] if key in d else default`";
              case "keys", "values", "items" ->
                  "a dict has no methods: write `for key, value in d`";
              default -> "look for a misspelt name, or test it with `if` first";
            });
  }

  /** A variable hides a builtin only while it is a function, so {@code len = len(x)} works. */
  private static Node callee(Expr expr, Slots slots) {
    Node callee = ExpressionCompiler.compile(expr, slots);

    Object builtin =
        expr instanceof Expr.Name name ? slots.executable.builtins.value(name.name()) : null;
    if (builtin == null || callee instanceof Variable.Fixed) {
      return callee;
    }
    return frame -> callee.eval(frame) instanceof Function function ? function : builtin;
  }

  /** The data types' page has {@code len()} on lists and dicts, which have no other methods. */
  private static Node length(Expr.Select select, Slots slots, Span site) {
    Node target = ExpressionCompiler.compile(select.target(), slots);
    NativeModule methods = slots.executable.stringMethods;
    return frame ->
        switch (target.eval(frame)) {
          case Nil _ when select.safe() -> Nil.UNDEFINED;
          case KclList list -> (long) list.size();
          case Dict dict when !(dict.get("len") instanceof Function) -> (long) dict.size();
          case Object other ->
              Function.of(Access.select(other, "len", methods))
                  .call(frame.run, Arguments.NONE, site);
        };
  }

  static Node instantiation(Expr.Instantiation made, Slots slots) {
    return instantiation(made, Constant.UNDEFINED, slots);
  }

  /** Compiles the new value of the variable of {@code name: Schema {...}}. */
  static Node unification(Stmt.Unify unify, Slots slots) {
    return instantiation(unify.value(), slots.variable(unify.name()), slots);
  }

  private static Node instantiation(Expr.Instantiation made, Node earlier, Slots slots) {
    Node schema = ExpressionCompiler.compile(made.schema(), slots);
    Operands operands = arguments(made.arguments(), slots);
    Node config = ConfigCompiler.config(made.config(), slots);
    Span site = made.span();
    return frame -> {
      Run run = frame.run;
      Object model = schema.eval(frame);
      Arguments arguments = operands.eval(frame);
      Object old = earlier.eval(frame);
      run.requirements.open();
      try {
        Dict entries = (Dict) config.eval(frame);
        Object result =
            old instanceof Instance instance
                    && model instanceof Schema same
                    && instance.schema().descendsFrom(same.type)
                    && arguments.size() == 0
                ? reconfigure(instance, entries, run, site)
                : run.defaults.union(old, instantiate(model, arguments, entries, run, site), site);
        run.requirements.verifyIfOutermost(result);
        return result;
      } catch (KclError error) {
        throw error.note("while building this " + made.schema().span().text(), site);
      } finally {
        run.requirements.close();
      }
    };
  }

  /** Merges only what a config gives, so that defaults do not undo the earlier configs. */
  private static Object reconfigure(Instance instance, Dict config, Run run, Span site) {
    Plan plan = run.schema(instance.schema()).layout(run).plan;
    for (String key : instance.configured().asList()) {
      int slot = plan.keys.indexOf(key);
      if (config.get(key) == null && slot >= 0 && plan.firstSetter[slot] >= 0) {
        run.differs(Difference.DEFAULT_RESTORED, site);
      }
    }
    return run.defaults.dicts(instance, config, site);
  }

  private static Object instantiate(
      Object model, Arguments arguments, Dict config, Run run, Span site) {
    return switch (model) {
      case Schema schema -> run.instantiator.instantiate(schema, arguments, config, site, site);
      case Dict dict -> run.unions.dicts(dict, config, site);

      default -> throw new KclError("a config cannot follow " + Values.describe(model));
    };
  }
}
