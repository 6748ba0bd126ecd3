package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.resolve.Symbol;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Keys;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compiles one config: <code>{a = 1, b.c: 2, **more}</code>. */
final class ConfigCompiler {
  /** Adds entries to the dict that is being built. */
  @FunctionalInterface
  private interface Entries {
    void addTo(DictBuilder dict, Frame frame);
  }

  /** An entry. Its key is {@code fixed} if that is known before the run. */
  private record Single(@Nullable String fixed, Node key, Node value, Op op) {}

  private final Slots slots;
  private final Span span;

  /** The slots of the keys that later entries use. */
  private final Set<Integer> used = new LinkedHashSet<>();

  private ConfigCompiler(Slots slots, Span span) {
    this.slots = slots;
    this.span = span;
  }

  /** Compiles the config of a dict or of an instance. */
  static Node config(Expr.Config config, Slots slots) {
    ConfigCompiler compiler = new ConfigCompiler(slots, config.span());
    Node node =
        compiler.isFlat(config.entries())
            ? compiler.flat(config.entries())
            : compiler.merging(config.entries());
    return slots.executable.traced ? Tracer.config(config, node) : node;
  }

  /** Returns a computed key, which must be a string. */
  static String key(Object value) {
    if (value instanceof String text) {
      return text;
    }
    throw new KclError("a key must be a string, not " + Values.describe(value))
        .hint(
            value instanceof Nil
                ? "look for a misspelt or missing name"
                : "write `str(key)`, or quote it if the name itself is meant");
  }

  /** Adds an entry whose key is computed. */
  static void addComputed(DictBuilder dict, Node key, Node value, Op op, Frame frame) {
    Span place = requireNonNull(op.span());
    String name;
    try {
      name = key(key.eval(frame));
    } catch (KclError error) {
      throw error.at(place);
    }
    Op own = frame.run.privateKeys.operatorOf(name, op);
    frame.run.entries.merge(dict, name, value.eval(frame), own, place);
  }

  private Single single(Member.Entry entry) {
    Span place = entry.key().span();
    List<Expr.Name> path = entry.path();
    boolean variable = !path.isEmpty() && slots.bindings.isVariableKey(path.getFirst());
    Node value = ExpressionCompiler.compile(entry.value(), slots);
    if (path.isEmpty() || (variable && entry.index() != null)) {
      Node key = ExpressionCompiler.compile(entry.key(), slots);
      return new Single(null, key, value, new Op(entry.merge(), null, place));
    }
    Op op = new Op(entry.merge(), entry.index(), place).asBare(entry.bare());
    for (Expr.Name inner : path.subList(1, path.size()).reversed()) {
      value = nested(inner, value, op, place);
      op = new Op(Merge.UNION, null, place).asBare(entry.bare());
    }
    String first = path.getFirst().name();
    return variable
        ? new Single(null, slots.variable(path.getFirst()), value, op)
        : new Single(first, new Constant(first), value, op);
  }

  /** Returns the dict that one inner name of a dotted key stands for. */
  private static Node nested(Expr.Name name, Node value, Op op, Span place) {
    return literal(Keys.of(List.of(name.name())), new Node[] {value}, new Op[] {op}, place);
  }

  /** Tells whether a config's keys are all fixed and different, and no entry uses another. */
  private boolean isFlat(List<Member> members) {
    Set<Symbol> keys = new HashSet<>();
    for (Member member : members) {
      Symbol key =
          member instanceof Member.Entry entry && entry.index() == null
              ? slots.bindings.keyOf(entry)
              : null;
      if (key == null || key.isRead() || !keys.add(key)) {
        return false;
      }
    }
    return true;
  }

  private Node flat(List<Member> members) {
    List<String> keys = new ArrayList<>();
    Node[] values = new Node[members.size()];
    Op[] ops = new Op[members.size()];
    for (int i = 0; i < values.length; i++) {
      Single single = single((Member.Entry) members.get(i));
      keys.add(requireNonNull(single.fixed));
      values[i] = single.value;
      ops[i] = single.op;
    }
    return literal(Keys.of(keys), values, ops, span);
  }

  private static Node literal(Keys keys, Node[] nodes, Op[] ops, Span origin) {
    return frame -> new Dict(frame.budget, keys, Node.evalAll(nodes, frame), ops, origin);
  }

  private Node merging(List<Member> members) {
    Entries entries = block(members);
    int[] keySlots = used.stream().mapToInt(Integer::intValue).toArray();
    int capacity = members.size();
    Span origin = span;
    return frame -> {
      for (int slot : keySlots) {
        frame.locals[slot] = null;
      }
      DictBuilder dict = new DictBuilder(frame.budget, capacity);
      entries.addTo(dict, frame);
      return dict.build(origin);
    };
  }

  private Entries block(List<Member> members) {
    Entries[] all = members.stream().map(this::member).toArray(Entries[]::new);
    return (dict, frame) -> {
      for (Entries entries : all) {
        entries.addTo(dict, frame);
      }
    };
  }

  private Entries member(Member member) {
    if (member instanceof Member.Entry entry) {
      Single single = single(entry);
      String key = single.fixed;
      if (key == null) {
        return (dict, frame) -> addComputed(dict, single.key, single.value, single.op, frame);
      }
      Symbol symbol = requireNonNull(slots.bindings.keyOf(entry));
      int slot = symbol.isRead() ? slots.of(symbol) : -1;
      if (slot >= 0) {
        used.add(slot);
      }
      Span place = entry.key().span();
      return (dict, frame) -> {
        frame.run.entries.merge(dict, key, single.value.eval(frame), single.op, place);
        if (slot >= 0) {
          frame.locals[slot] = dict.value(dict.indexOf(key));
        }
      };
    }
    if (member instanceof Member.If branch) {
      Node operand = ExpressionCompiler.compile(branch.condition(), slots);
      Entries then = block(branch.then());
      Entries otherwise = block(branch.otherwise());
      return (dict, frame) -> (operand.holds(frame) ? then : otherwise).addTo(dict, frame);
    }
    Expr unpacked = ((Member.Spread) member).value();
    Node operand = ExpressionCompiler.compile(unpacked, slots);
    Span place = unpacked.span();
    return (dict, frame) -> spread(dict, operand.eval(frame), frame.run, place);
  }

  private static void spread(DictBuilder dict, Object value, Run run, Span place) {
    if (value instanceof Dict entries) {
      try {
        run.entries.mergeAll(dict, entries, place);
      } catch (KclError error) {
        throw error.note("it is unpacked here", place);
      }
    } else if (!(value instanceof Nil)) {
      throw new KclError("`**` takes a dict or an instance, not " + Values.describe(value), place);
    }
  }
}
