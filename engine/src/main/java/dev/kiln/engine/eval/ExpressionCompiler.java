package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.check.PluginNamespace;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.format.JsonWriter;
import dev.kiln.engine.format.YamlWriter;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Quantity;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.Values;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Compiles expressions to nodes. */
final class ExpressionCompiler {

  private ExpressionCompiler() {}

  static @Nullable Node optional(@Nullable Expr expr, Slots slots) {
    return expr == null ? null : compile(expr, slots);
  }

  static Node compile(Expr expr, Slots slots) {
    Node fault = fault(expr, slots);
    Node node = fault != null ? fault : sound(expr, slots);
    return slots.executable.traced ? Tracer.expression(expr, node) : node;
  }

  /**
   * An expression in a branch that the checker has found certainly wrong fails when it is reached.
   */
  static @Nullable Node fault(Expr expr, Slots slots) {
    KclError fault = slots.executable.module.faultOf(expr);
    if (fault == null) {
      return null;
    }
    return _ -> {
      throw fault.copy();
    };
  }

  private static Node sound(Expr expr, Slots slots) {
    return switch (expr) {
      case Expr.Name name -> slots.variable(name);
      case Expr.Literal literal -> literal(literal);
      case Expr.Select select -> select(select, slots);
      case Expr.Config config -> ConfigCompiler.config(config, slots);
      case Expr.ListOf list -> LoopCompiler.list(list, slots);
      case Expr.Call call -> CallCompiler.call(call, slots);
      case Expr.Instantiation made -> CallCompiler.instantiation(made, slots);
      case Expr.Nothing nothing -> nothing.undefined() ? Constant.UNDEFINED : Constant.NONE;
      case Expr.Quantity number -> new Constant(new Quantity(number.amount(), number.unit()));
      case Expr.Interpolation text -> placed(text.span(), interpolation(text, slots));
      case Expr.Parenthesized inner -> compile(inner.inner(), slots);
      case Expr.ListComprehension list -> placed(list.span(), LoopCompiler.list(list, slots));
      case Expr.DictComprehension dict -> placed(dict.span(), LoopCompiler.dict(dict, slots));
      case Expr.Quantifier loop -> placed(loop.span(), LoopCompiler.quantifier(loop, slots));
      case Expr.Lambda lambda -> LambdaCompiler.compile(lambda, slots);
      case Expr.Unary unary -> unary(unary, slots);
      case Expr.Binary power when Precedence.isDoubtful(power) -> Precedence.power(power, slots);
      case Expr.Binary binary ->
          binary(
              binary.operator(),
              compile(binary.left(), slots),
              compile(binary.right(), slots),
              binary.span());
      case Expr.Comparison comparison -> comparison(comparison, slots);
      case Expr.Conditional choice -> {
        Node condition = compile(choice.condition(), slots);
        Node then = compile(choice.then(), slots);
        Node otherwise = compile(choice.otherwise(), slots);
        yield frame -> condition.holds(frame) ? then.eval(frame) : otherwise.eval(frame);
      }
      case Expr.Cast cast -> {
        Node value = compile(cast.value(), slots);
        Type type = slots.executable.module.typeOf(cast.type());
        Span span = cast.span();
        yield placed(span, frame -> frame.run.coercion.cast(value.eval(frame), type, span));
      }
      case Expr.Broken _ -> throw new IllegalStateException("a file with errors is never run");
      case Expr.Index index -> index(index, slots);
      case Expr.Slice slice -> placed(slice.span(), slice(slice, slots));
    };
  }

  /** Gives a node's errors a place. The nodes that run most often do this themselves. */
  static Node placed(Span span, Node node) {
    return frame -> {
      try {
        return node.eval(frame);
      } catch (KclError error) {
        throw error.at(span);
      }
    };
  }

  private static Node literal(Expr.Literal literal) {
    Object value = literal.value();
    boolean wide =
        (value instanceof Long whole && whole != whole.intValue())
            || (value instanceof Double real && !Float.isFinite(real.floatValue()));
    return wide
        ? placed(literal.span(), frame -> Arithmetic.inRange(value, frame.run))
        : new Constant(value);
  }

  private static Node interpolation(Expr.Interpolation text, Slots slots) {
    Node[] pieces = text.pieces().stream().map(piece -> piece(piece, slots)).toArray(Node[]::new);
    Span[] places = text.pieces().stream().map(piece -> piece.value().span()).toArray(Span[]::new);
    return frame -> {
      UndefinedTexts undefined = frame.run.undefinedTexts;
      TextBuilder out = new TextBuilder(frame.budget);
      Span origin = null;
      for (int i = 0; i < pieces.length; i++) {
        Object value = Node.valueOf(pieces[i], frame);
        Display.append(value, out);
        if (origin == null) {
          origin = UndefinedTexts.isShownIn(value) ? places[i] : undefined.originIn(value);
        }
      }
      return undefined.mark(out.toString(), origin);
    };
  }

  private static Node piece(Expr.Piece piece, Slots slots) {
    Node value = compile(piece.value(), slots);
    if (piece.format().isEmpty()) {
      return value;
    }
    boolean json = piece.format().equals("json");
    Span place = piece.value().span();
    return frame -> {
      UndefinedTexts undefined = frame.run.undefinedTexts;
      Object given = value.eval(frame);
      Object data = Export.PLAIN.of(given, frame.budget);
      return undefined.mark(
          json ? JsonWriter.write(data, 0, frame.budget) : YamlWriter.write(data, frame.budget),
          given == Nil.UNDEFINED ? place : undefined.originIn(data));
    };
  }

  private static Node unary(Expr.Unary unary, Slots slots) {
    Node operand = compile(unary.operand(), slots);
    String operator = unary.operator();
    return operator.equals("not")
        ? frame -> !operand.holds(frame)
        : placed(unary.span(), frame -> Arithmetic.unary(operator, operand.eval(frame), frame.run));
  }

  static Node binary(Operator operator, Node left, Node right, Span span) {
    if (operator == Operator.AND || operator == Operator.OR) {
      boolean decisive = operator == Operator.OR;
      return frame -> {
        Object first = left.eval(frame);
        return Values.truthy(first) == decisive ? first : right.eval(frame);
      };
    }
    return frame -> {
      Object a = left.eval(frame);
      Object b = right.eval(frame);
      try {
        return Arithmetic.apply(operator, a, b, frame.run, span);
      } catch (KclError error) {
        throw error.note("in this `" + operator.symbol() + "`", span);
      }
    };
  }

  private static Node comparison(Expr.Comparison comparison, Slots slots) {
    Node[] operands =
        IntStream.range(0, comparison.operands().size())
            .mapToObj(i ->
                i == 0
                    ? Precedence.firstOperand(comparison, slots)
                    : compile(comparison.operands().get(i), slots))
            .toArray(Node[]::new);
    Operator[] operators = comparison.operators().toArray(Operator[]::new);
    Span span = comparison.span();
    return frame -> {
      try {
        Object left = operands[0].eval(frame);
        for (int i = 0; i < operators.length; i++) {
          Object right = operands[i + 1].eval(frame);
          if (!Arithmetic.compare(operators[i], left, right, frame.budget)) {
            return false;
          }
          if (left instanceof Quantity
              && right instanceof Quantity
              && operators[i] == Operator.EQUAL) {
            frame.run.differs(Difference.EQUAL_QUANTITIES, span);
          }
          left = right;
        }
        return true;
      } catch (KclError error) {
        throw error.at(span);
      }
    };
  }

  private static Node select(Expr.Select select, Slots slots) {
    String name = select.name().name();
    Namespace from = slots.bindings.moduleOf(select);
    if (from != null) {
      return switch (from) {
        case NativeModule system -> new Constant(requireNonNull(system.value(name)));
        case PluginNamespace plugin ->
            f -> PluginFunction.find(f.run, plugin.name(), select.name());
        default -> Slots.member(slots.executable.imported(from), name);
      };
    }
    Node target = compile(select.target(), slots);
    NativeModule methods = slots.executable.stringMethods;
    boolean safe = select.safe();
    Span span = select.name().span();
    Builtin method = methods.value(name) instanceof Builtin builtin ? builtin : null;
    return frame -> {
      Object value = Node.valueOf(target, frame);
      if (method != null && !safe && value instanceof String text) {
        return method.boundTo(text);
      }
      try {
        return safe && !Values.truthy(value) ? Nil.NONE : Access.select(value, name, methods);
      } catch (KclError error) {
        throw error.at(span);
      }
    };
  }

  private static Node index(Expr.Index index, Slots slots) {
    Node target = compile(index.target(), slots);
    Node key = compile(index.index(), slots);
    boolean safe = index.safe();
    Span span = index.span();
    return frame -> {
      Object value = target.eval(frame);
      try {
        return safe && !Values.truthy(value)
            ? Nil.NONE
            : Access.index(value, key.eval(frame), frame.budget);
      } catch (KclError error) {
        throw error.at(span);
      }
    };
  }

  private static Node slice(Expr.Slice slice, Slots slots) {
    Node target = compile(slice.target(), slots);
    Node from = Objects.requireNonNullElse(optional(slice.from(), slots), Constant.NONE);
    Node to = Objects.requireNonNullElse(optional(slice.to(), slots), Constant.NONE);
    Node step = Objects.requireNonNullElse(optional(slice.step(), slots), Constant.NONE);
    return frame -> {
      Object value = target.eval(frame);
      return slice.safe() && !Values.truthy(value)
          ? Nil.NONE
          : frame.run.undefinedTexts.derive(
              Access.slice(value, from.eval(frame), to.eval(frame), step.eval(frame), frame.budget),
              value);
    };
  }
}
