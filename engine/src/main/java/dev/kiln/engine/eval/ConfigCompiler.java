package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.LoopKeys;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Keys;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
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

  private final Names names;
  private final Expr.Config config;
  private final Span span;
  private final IdentityHashMap<Member.Entry, Single> compiled = new IdentityHashMap<>();
  private final IdentityHashMap<Member, Node> operands = new IdentityHashMap<>();

  private ConfigCompiler(Names names, Expr.Config config) {
    this.names = names;
    this.config = config;
    span = config.span();
  }

  /** Compiles a dict's config or an instance's, as the kind says. */
  static Node config(Expr.Config config, Names.Kind kind, Names outer) {
    ConfigCompiler compiler = new ConfigCompiler(outer.inner(kind), config);
    // Which keys need slots is known only when all the values are compiled.
    compiler.compileValues(config.entries());
    Map<String, Integer> used = compiler.names.used();
    Node flat = used.isEmpty() ? compiler.flat(config.entries()) : null;
    return flat != null ? flat : compiler.merging(config.entries(), used);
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

  private void compileValues(List<Member> members) {
    for (Member member : members) {
      switch (member) {
        case Member.Entry entry -> compiled.put(entry, single(entry));
        case Member.Spread spread ->
            operands.put(spread, ExpressionCompiler.compile(spread.value(), names));
        case Member.If branch -> {
          operands.put(branch, ExpressionCompiler.compile(branch.condition(), names));
          compileValues(branch.then());
          compileValues(branch.otherwise());
        }
        case Member.Item _ -> throw new IllegalArgumentException("an item in a config");
      }
    }
  }

  private Single single(Member.Entry entry) {
    Span place = entry.key().span();
    List<Expr.Name> path = entry.path();
    boolean variable = entry.bare() && names.isLoopVariable(path.getFirst().name());
    KclError doubt = LoopKeys.doubt(entry, config, names::isLoopVariable);
    Node value =
        doubt == null
            ? ExpressionCompiler.compile(entry.value(), names)
            : _ -> {
              throw requireNonNull(LoopKeys.doubt(entry, config, names::isLoopVariable));
            };
    if (path.isEmpty() || (variable && entry.index() != null)) {
      Node key = ExpressionCompiler.compile(entry.key(), names);
      return new Single(null, key, value, new Op(entry.merge(), null, place));
    }
    Op op = new Op(entry.merge(), entry.index(), place).asBare(entry.bare());
    for (Expr.Name inner : path.subList(1, path.size()).reversed()) {
      value = nested(inner.name(), value, op, place);
      op = new Op(Merge.UNION, null, place).asBare(entry.bare());
    }
    String first = path.getFirst().name();
    if (variable) {
      return new Single(null, names.resolve(first), value, op);
    }
    names.offer(first);
    return new Single(first, new Constant(first), value, op);
  }

  /** Returns the dict that one inner name of a dotted key stands for. */
  private Node nested(String name, Node value, Op op, Span place) {
    if (!names.isLoopVariable(name)) {
      return literal(Keys.of(List.of(name)), new Node[] {value}, new Op[] {op}, place);
    }
    Node key = names.resolve(name);
    return frame -> {
      DictBuilder dict = new DictBuilder(frame.budget, 1);
      addComputed(dict, key, value, op, frame);
      return dict.build(place);
    };
  }

  /** Returns the node of a config whose keys are all fixed and different, or else null. */
  private @Nullable Node flat(List<Member> members) {
    Set<String> keys = new LinkedHashSet<>();
    Node[] values = new Node[members.size()];
    Op[] ops = new Op[members.size()];
    for (int i = 0; i < values.length; i++) {
      Single single = members.get(i) instanceof Member.Entry entry ? compiled.get(entry) : null;
      if (single == null
          || single.fixed == null
          || single.op.index() != null
          || !keys.add(single.fixed)) {
        return null;
      }
      values[i] = single.value;
      ops[i] = single.op;
    }
    return literal(Keys.of(keys), values, ops, span);
  }

  private static Node literal(Keys keys, Node[] nodes, Op[] ops, Span origin) {
    return frame -> new Dict(frame.budget, keys, Node.evalAll(nodes, frame), ops, origin);
  }

  private Node merging(List<Member> members, Map<String, Integer> used) {
    Entries entries = block(members, used);
    int[] slots = used.values().stream().mapToInt(Integer::intValue).toArray();
    int capacity = members.size();
    Span origin = span;
    return frame -> {
      for (int slot : slots) {
        frame.locals[slot] = null;
      }
      DictBuilder dict = new DictBuilder(frame.budget, capacity);
      entries.addTo(dict, frame);
      return dict.build(origin);
    };
  }

  private Entries block(List<Member> members, Map<String, Integer> used) {
    Entries[] all = members.stream().map(member -> member(member, used)).toArray(Entries[]::new);
    return (dict, frame) -> {
      for (Entries entries : all) {
        entries.addTo(dict, frame);
      }
    };
  }

  private Entries member(Member member, Map<String, Integer> used) {
    if (member instanceof Member.Entry entry) {
      Single single = requireNonNull(compiled.get(entry));
      String key = single.fixed;
      if (key == null) {
        return (dict, frame) -> addComputed(dict, single.key, single.value, single.op, frame);
      }
      int slot = used.getOrDefault(key, -1);
      Span place = entry.key().span();
      return (dict, frame) -> {
        frame.run.entries.merge(dict, key, single.value.eval(frame), single.op, place);
        if (slot >= 0) {
          frame.locals[slot] = dict.value(dict.indexOf(key));
        }
      };
    }
    Node operand = requireNonNull(operands.get(member));
    if (member instanceof Member.If branch) {
      Entries then = block(branch.then(), used);
      Entries otherwise = block(branch.otherwise(), used);
      return (dict, frame) -> (operand.holds(frame) ? then : otherwise).addTo(dict, frame);
    }
    Span place = ((Member.Spread) member).value().span();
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
