package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Compiles lists, comprehensions and quantifiers. */
final class LoopCompiler {
  /** Adds items to the list that is being built. */
  @FunctionalInterface
  private interface Items {
    void addTo(ListBuilder list, Frame frame);
  }

  /** One turn of a loop, at a position of its source. Returns whether to go on. */
  @FunctionalInterface
  private interface Turn {
    boolean at(int position);
  }

  /** A {@code for} clause. {@code second} is -1 if it has one variable. */
  private record Loop(Node source, int first, int second, @Nullable Node condition, Span span) {
    /** Takes a turn for each item that passes the condition. Returns whether it got to the end. */
    boolean over(Object value, Frame frame, Turn turn) {
      Dict dict = value instanceof Dict entries ? entries : null;
      KclList list = dict != null ? null : items(value, frame);
      frame.run.privateKeys.takeFrom(value);
      Tracer tracer = frame.run.tracer;
      int size = dict != null ? dict.size() : requireNonNull(list).size();
      for (int i = 0; i < size; i++) {
        frame.budget.step();
        Object item =
            dict == null
                ? requireNonNull(list).get(i)
                : tracer == null ? dict.key(i) : tracer.key(dict, i, span);
        if (second < 0) {
          frame.locals[first] = item;
        } else {
          frame.locals[first] = dict != null ? item : (Object) (long) i;
          frame.locals[second] =
              dict == null ? item : tracer == null ? dict.value(i) : tracer.entry(dict, i, span);
        }
        if ((condition == null || condition.holds(frame)) && !turn.at(i)) {
          return false;
        }
      }
      return true;
    }

    private KclList items(Object value, Frame frame) {
      try {
        return Values.items(value, frame.budget);
      } catch (KclError error) {
        throw error.at(span);
      }
    }

    boolean run(Frame frame, Turn turn) {
      Budget budget = frame.budget;
      long mark = budget.mark();
      Object value = source.eval(frame);
      long garbage = Values.garbageAfterLoop(value, budget, mark);
      boolean finished = over(value, frame, turn);
      budget.release(budget.mark() - garbage, 0);
      return finished;
    }
  }

  private LoopCompiler() {}

  private static List<Loop> loops(List<Expr.Clause> clauses, Slots slots) {
    List<Loop> loops = new ArrayList<>();
    for (Expr.Clause clause : clauses) {
      Node source = ExpressionCompiler.compile(clause.source(), slots);
      int first = slots.declaredBy(clause.names().getFirst());
      int second = clause.names().size() < 2 ? -1 : slots.declaredBy(clause.names().getLast());
      Node condition = clause.condition() == null ? null : test(clause.condition(), slots);
      loops.add(new Loop(source, first, second, condition, clause.source().span()));
    }
    return List.copyOf(loops);
  }

  /** Gives back the memory that one turn of a loop took, but for what its value may hold. */
  private static Node tidy(Node node) {
    return frame -> {
      Budget budget = frame.budget;
      long mark = budget.mark();
      return Values.keepOnly(node.eval(frame), budget, mark);
    };
  }

  private static Node test(Expr condition, Slots slots) {
    Node node = ExpressionCompiler.compile(condition, slots);
    return frame -> {
      long mark = frame.budget.mark();
      return Values.keepOnly(node.holds(frame), frame.budget, mark);
    };
  }

  private static boolean nested(List<Loop> loops, int depth, Frame frame, Turn innermost) {
    return loops
        .get(depth)
        .run(
            frame,
            depth == loops.size() - 1
                ? innermost
                : _ -> nested(loops, depth + 1, frame, innermost));
  }

  static Node list(Expr.ListOf list, Slots slots) {
    if (list.items().stream().allMatch(Member.Item.class::isInstance)) {
      Node[] nodes =
          list.items().stream()
              .map(item -> ExpressionCompiler.compile(((Member.Item) item).value(), slots))
              .toArray(Node[]::new);
      List<Member> written = list.items();
      return frame -> {
        Object[] values = Node.evalAll(nodes, frame);
        for (int i = 0; i < values.length; i++) {
          if (values[i] == Nil.UNDEFINED) {
            return KclList.withGap(
                frame.budget, values, ((Member.Item) written.get(i)).value().span());
          }
        }
        return KclList.of(frame.budget, values);
      };
    }
    Items items = block(list.items(), slots);
    int capacity = list.items().size();
    return frame -> {
      ListBuilder built = new ListBuilder(frame.budget, capacity);
      items.addTo(built, frame);
      return built.build();
    };
  }

  private static Items block(List<Member> members, Slots slots) {
    Items[] all = members.stream().map(member -> member(member, slots)).toArray(Items[]::new);
    return (list, frame) -> {
      for (Items items : all) {
        items.addTo(list, frame);
      }
    };
  }

  private static Items member(Member member, Slots slots) {
    if (member instanceof Member.Item item) {
      Node value = ExpressionCompiler.compile(item.value(), slots);
      Span place = item.value().span();
      return (list, frame) -> list.add(value.eval(frame), place);
    }
    if (member instanceof Member.If branch) {
      Node condition = ExpressionCompiler.compile(branch.condition(), slots);
      Items then = block(branch.then(), slots);
      Items otherwise = block(branch.otherwise(), slots);
      return (list, frame) -> (condition.holds(frame) ? then : otherwise).addTo(list, frame);
    }
    Expr operand = ((Member.Spread) member).value();
    Node value = ExpressionCompiler.compile(operand, slots);
    Span span = operand.span();
    return (list, frame) -> {
      Object whole = value.eval(frame);
      if (whole instanceof KclList || whole instanceof Dict) {
        frame.run.privateKeys.takeFrom(whole);
        KclList items = Values.items(whole, frame.budget);
        list.addAll(items, 0, items.size());
      } else if (whole == Nil.UNDEFINED) {
        list.gap(span);
      } else if (whole != Nil.NONE) {
        throw new KclError("`*` takes a list or a dict, not " + Values.describe(whole), span);
      }
    };
  }

  static Node list(Expr.ListComprehension list, Slots slots) {
    return collect(list.clauses(), list.item(), slots);
  }

  private static Node collect(List<Expr.Clause> clauses, Expr each, Slots slots) {
    List<Loop> loops = loops(clauses, slots);
    Node item = ExpressionCompiler.compile(each, slots);
    Span place = each.span();
    return frame -> {
      ListBuilder built = new ListBuilder(frame.budget);
      nested(
          loops,
          0,
          frame,
          _ -> {
            long mark = frame.budget.mark();
            built.add(Values.keepOnly(item.eval(frame), frame.budget, mark), place);
            return true;
          });
      return built.build();
    };
  }

  static Node dict(Expr.DictComprehension dict, Slots slots) {
    List<Loop> loops = loops(dict.clauses(), slots);
    Node key = tidy(ExpressionCompiler.compile(dict.entry().key(), slots));
    Node value = tidy(ExpressionCompiler.compile(dict.entry().value(), slots));
    Op op = new Op(dict.entry().merge(), null, dict.entry().key().span());
    Span span = dict.span();
    return frame -> {
      DictBuilder built = new DictBuilder(frame.budget, 4);
      nested(
          loops,
          0,
          frame,
          _ -> {
            ConfigCompiler.addComputed(built, key, value, op, frame);
            return true;
          });
      return built.build(span);
    };
  }

  static Node quantifier(Expr.Quantifier quantifier, Slots slots) {
    List<Expr.Clause> clauses = List.of(quantifier.clause());
    if (quantifier.word().equals("map")) {
      return collect(clauses, quantifier.body(), slots);
    }
    Expr.Clause clause = quantifier.clause();
    Expr holds = quantifier.body();
    if (quantifier.word().equals("filter") && clause.condition() != null) {
      // The guard says which items are tested. The others stay.
      Span span = quantifier.span();
      holds = new Expr.Conditional(span, clause.condition(), holds, new Expr.Literal(span, true));
      clauses = List.of(new Expr.Clause(clause.names(), clause.source(), null));
    }
    Loop loop = loops(clauses, slots).getFirst();
    Node body = test(holds, slots);
    return switch (quantifier.word()) {
      case "all" -> frame -> loop.run(frame, _ -> body.holds(frame));
      case "any" -> frame -> !loop.run(frame, _ -> !body.holds(frame));
      default -> frame -> filter(loop, body, frame);
    };
  }

  private static Object filter(Loop loop, Node test, Frame frame) {
    Object source = loop.source.eval(frame);
    if (source instanceof Dict dict) {
      DictBuilder kept = new DictBuilder(frame.budget, 4);
      loop.over(
          dict,
          frame,
          i -> {
            if (test.holds(frame)) {
              kept.add(dict.key(i), dict.value(i), dict.op(i));
            }
            return true;
          });
      return kept.build(dict.origin());
    }
    KclList items = loop.items(source, frame);
    ListBuilder kept = new ListBuilder(frame.budget);
    loop.over(
        items,
        frame,
        i -> {
          if (test.holds(frame)) {
            kept.add(items.get(i));
          }
          return true;
        });
    return kept.build();
  }
}
