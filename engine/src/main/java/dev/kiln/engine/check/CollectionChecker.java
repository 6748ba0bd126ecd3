package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Checks lists, configs and loops, each member against the type that is wanted of it. */
final class CollectionChecker {
  /** A list with more kinds of item than this is a list of anything. */
  private static final int MAX_ITEM_TYPES = 8;

  private final Checker checker;

  CollectionChecker(Checker checker) {
    this.checker = checker;
  }

  Type list(Expr.ListOf list, Type wanted, Env env) {
    Type item =
        only(wanted, Type.ListOf.class::isInstance) instanceof Type.ListOf of
            ? of.item()
            : Basic.ANY;
    List<Type> found = new ArrayList<>();
    items(list.items(), item, /* conditional= */ false, env, found);
    if (item != Basic.ANY || found.isEmpty()) {
      return new Type.ListOf(item);
    }
    Type all = Types.union(found);
    return Types.members(all).size() > MAX_ITEM_TYPES ? Type.LIST : new Type.ListOf(all);
  }

  private void items(
      List<Member> members, Type wanted, boolean conditional, Env env, List<Type> found) {
    for (Member member : members) {
      switch (member) {
        case Member.Item item when conditional ->
            found.add(Types.widen(checker.expressions.expectIfData(item.value(), wanted, env)));
        case Member.Item item ->
            found.add(Types.widen(checker.expressions.expect(item.value(), wanted, env)));
        case Member.Spread spread -> {
          checker.expressions.infer(spread.value(), env);
          found.add(Basic.ANY);
        }
        case Member.If branch -> {
          checker.expressions.infer(branch.condition(), env);
          items(branch.then(), wanted, /* conditional= */ true, env, found);
          items(branch.otherwise(), wanted, /* conditional= */ true, env, found);
        }
        case Member.Entry _ -> throw new IllegalArgumentException("an entry in a list");
      }
    }
  }

  /** Returns the one member of a type that passes a test, or {@code any} if that is not clear. */
  private static Type only(Type type, Predicate<Type> test) {
    if (!(type instanceof Type.Union union)) {
      return test.test(type) ? type : Basic.ANY;
    }
    List<Type> passed = union.members().stream().filter(test.or(Basic.ANY::equals)).toList();
    return passed.size() == 1 ? passed.getFirst() : Basic.ANY;
  }

  private static Type mapping(Type type) {
    return only(type, t -> t instanceof SchemaType || t instanceof Type.DictOf);
  }

  Type config(Expr.Config config, Type wanted, Env env) {
    entries(config.entries(), mapping(wanted), env.inner(Env.Kind.CONFIG));
    return Type.DICT;
  }

  private void entries(List<Member> members, Type holder, Env env) {
    for (Member member : members) {
      switch (member) {
        case Member.Entry entry -> entry(entry, holder, env);
        case Member.Spread spread -> {
          Type type = checker.expressions.infer(spread.value(), env);
          if (!Types.mayFit(type, Type.DICT)) {
            checker.report("only a dict or an instance can follow `**`", spread.value().span());
          }
        }
        case Member.If branch -> {
          checker.expressions.infer(branch.condition(), env);
          entries(branch.then(), holder, env);
          entries(branch.otherwise(), holder, env);
        }
        case Member.Item _ -> throw new IllegalArgumentException("an item in a config");
      }
    }
  }

  private void entry(Member.Entry entry, Type holder, Env env) {
    boolean computed =
        entry.path().isEmpty()
            || (entry.bare()
                && entry.path().stream().anyMatch(key -> env.isLoopVariable(key.name())));
    if (computed) {
      if (entry.path().size() <= 1) {
        key(entry.key(), env);
      }
      checker.expressions.infer(entry.value(), env);
      return;
    }
    Type wanted = holder;
    SchemaType.Attribute attribute = null;
    for (Expr.Name key : entry.path()) {
      attribute =
          mapping(wanted) instanceof SchemaType of ? of.shape().attributes().get(key.name()) : null;
      wanted = valueType(wanted, key);
    }
    int known = checker.module.errors.size();
    boolean item = entry.index() != null && entry.merge() != Merge.INSERT;
    Type found = checker.expressions.expect(entry.value(), item ? Basic.ANY : wanted, env);
    if (attribute != null && found == Basic.ANY && checker.module.errors.size() == known + 1) {
      checker.module.errors.getLast().note("the attribute is declared here", attribute.span());
    }
    if (entry.merge() == Merge.INSERT
        && (entry.value() instanceof Expr.Nothing || !Types.mayFit(found, Type.LIST))) {
      checker.report("only a list can follow `+=` in a config", entry.value().span());
    }
    env.names().put(entry.path().getFirst().name(), Basic.ANY);
  }

  private Type valueType(Type holder, Expr.Name key) {
    if (!Types.mayFit(Type.DICT, holder)) {
      return checker.report(
          "expected " + holder + ", found a dict with the key `" + key.name() + "`", key.span());
    }
    if (mapping(holder) instanceof SchemaType schema) {
      Type type = schema.typeOfKey(key.name());
      return type != null ? type : checker.report(schema.noAttribute(key.name()).at(key.span()));
    }
    if (!(mapping(holder) instanceof Type.DictOf dict)) {
      return Basic.ANY;
    }
    return Types.mayFit(new Type.Exactly(key.name()), dict.key())
        ? dict.value()
        : checker.report(
            "expected a key of the type " + dict.key() + ", found `" + key.name() + "`",
            key.span());
  }

  private void key(Expr key, Env env) {
    Type type = checker.expressions.infer(key, env);
    if (key instanceof Expr.Nothing || !Types.mayFit(type, Basic.STR)) {
      checker.report(
          new KclError("a key must be a string, not " + key.span().text(), key.span())
              .hint(key instanceof Expr.Name ? "put it in quotes if it is not the variable" : ""));
    }
  }

  Type comprehension(Expr.ListComprehension list, Env outer) {
    Env env = loops(list.clauses(), outer);
    return new Type.ListOf(Types.widen(checker.expressions.infer(list.item(), env)));
  }

  Type comprehension(Expr.DictComprehension dict, Env outer) {
    Env env = loops(dict.clauses(), outer);
    key(dict.entry().key(), env);
    checker.expressions.infer(dict.entry().value(), env);
    return Type.DICT;
  }

  Type quantifier(Expr.Quantifier quantifier, Env outer) {
    checker.expressions.infer(quantifier.body(), loops(List.of(quantifier.clause()), outer));
    return switch (quantifier.word()) {
      case "map" -> Type.LIST;
      case "filter" -> Basic.ANY;
      default -> Basic.BOOL;
    };
  }

  private Env loops(List<Expr.Clause> clauses, Env outer) {
    Env env = outer;
    for (Expr.Clause clause : clauses) {
      Type source = Types.widen(checker.expressions.infer(clause.source(), env));
      env = env.inner(Env.Kind.LOOP);
      boolean pair = clause.names().size() == 2;
      Type first = Basic.ANY;
      Type last = Basic.ANY;
      if (source instanceof Type.ListOf list) {
        first = Basic.INT;
        last = list.item();
      } else if (source instanceof Type.DictOf dict && pair) {
        last = dict.value();
      } else if (source == Basic.INT || source == Basic.FLOAT || source == Basic.BOOL) {
        checker.report("cannot loop over " + source, clause.source().span());
      }
      env.names().put(clause.names().getFirst().name(), first);
      env.names().put(clause.names().getLast().name(), last);
      checker.expressions.inferIfPresent(clause.condition(), env);
    }
    return env;
  }
}
