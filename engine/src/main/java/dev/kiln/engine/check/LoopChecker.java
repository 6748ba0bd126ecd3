package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Infers the types of lists, comprehensions and quantifiers. */
final class LoopChecker {
  /** What a loop's variables are: its only one, or the first and the second of two. */
  private record Items(Type only, Type first, Type second) {
    static final Items UNKNOWN = new Items(Basic.ANY, Basic.ANY, Basic.ANY);
  }

  private final Checker checker;

  LoopChecker(Checker checker) {
    this.checker = checker;
  }

  Type list(Expr.ListOf list, Type context) {
    return new Type.ListOf(items(list.items(), itemOf(context)));
  }

  private static Type itemOf(Type context) {
    return context instanceof Type.ListOf list ? list.item() : Basic.ANY;
  }

  private Type items(List<Member> members, Type context) {
    List<Type> types = new ArrayList<>();
    for (Member member : members) {
      types.add(
          switch (member) {
            case Member.Item item -> checker.expressions.infer(item.value(), context);
            case Member.Spread spread -> unpacked(spread.value(), context);
            case Member.If branch -> branch(branch, context);
            case Member.Entry _ -> throw new IllegalArgumentException("an entry in a list");
          });
    }
    return checker.lattice.join(types);
  }

  /** As in the reference, a branch that is not there is an empty list, whose items are anything. */
  private Type branch(Member.If branch, Type context) {
    checker.expressions.infer(branch.condition());
    return checker.inBranch(() ->
        checker.lattice.join(items(branch.then(), context), items(branch.otherwise(), context)));
  }

  private Type unpacked(Expr operand, Type context) {
    Type type =
        checker.expressions.infer(
            operand, context == Basic.ANY ? context : new Type.ListOf(context));
    Items items = itemsOf(type);
    if (type == Basic.NONE) {
      return type;
    } else if (items != null && checker.operators.operand(type) != Basic.STR) {
      return items.only;
    }
    return checker.mistake(
        new KclError(
            "`*` takes a list or a dict, not " + checker.lattice.widen(type), operand.span()),
        operand,
        false);
  }

  Type comprehension(Expr.ListComprehension list, Type context) {
    list.clauses().forEach(this::clause);
    return new Type.ListOf(inTurn(list.item(), itemOf(context)));
  }

  Type comprehension(Expr.DictComprehension dict, Type context) {
    dict.clauses().forEach(this::clause);
    Type key = checker.configs.key(dict.entry().key());
    Type value =
        inTurn(dict.entry().value(), context instanceof Type.DictOf of ? of.value() : Basic.ANY);
    return new Type.DictOf(key, value);
  }

  /**
   * A loop may take no turn, so what its body has wrong for the context is not certain to matter.
   */
  private Type inTurn(Expr body, Type context) {
    return context == Basic.ANY
        ? checker.expressions.infer(body)
        : checker.inDoubt(() -> checker.expressions.infer(body, context));
  }

  Type quantifier(Expr.Quantifier quantifier) {
    Type source = clause(quantifier.clause());
    Type body = checker.expressions.infer(quantifier.body());
    return switch (quantifier.word()) {
      case "map" -> new Type.ListOf(body);
      case "filter" ->
          source instanceof Type.ListOf || source instanceof Type.DictOf ? source : Basic.ANY;
      default -> Basic.BOOL;
    };
  }

  /** Gives a loop's variables their types, and returns the type of its source. */
  private Type clause(Expr.Clause clause) {
    Type source = checker.expressions.infer(clause.source());
    Items items = itemsOf(source);
    if (items == null) {
      boolean certain =
          Types.members(source).stream()
              .allMatch(member -> member != Basic.NONE && itemsOf(member) == null);
      checker.mistake(
          new KclError(
              "cannot loop over " + (source == Basic.NONE ? source : checker.lattice.widen(source)),
              clause.source().span()),
          clause.source(),
          certain,
          clause.source());
      items = Items.UNKNOWN;
    }
    if (clause.names().size() == 2) {
      bind(clause.names().getFirst(), items.first, clause);
    }
    bind(clause.names().getLast(), clause.names().size() == 2 ? items.second : items.only, clause);
    checker.expressions.inferIfPresent(clause.condition());
    return source;
  }

  private void bind(Expr.Name name, Type type, Expr.Clause clause) {
    Variables.Variable variable = checker.variables.declaredBy(name);
    variable.type = checker.lattice.widen(type);
    variable.source = clause.source();
    checker.module.types.put(name, variable.type);
  }

  /** Returns null if some value of the type has no items. */
  private @Nullable Items itemsOf(Type type) {
    return switch (Types.basic(type)) {
      case Basic basic when basic == Basic.ANY -> Items.UNKNOWN;
      case Basic basic when basic == Basic.STR -> new Items(Basic.STR, Basic.INT, Basic.STR);
      case Type.ListOf list -> new Items(list.item(), Basic.INT, list.item());
      case Type.DictOf dict -> new Items(dict.key(), dict.key(), dict.value());
      case SchemaType schema -> {
        SchemaType.Index index = schema.shape().index();
        yield new Items(Basic.STR, Basic.STR, index == null ? Basic.ANY : index.value());
      }
      case Type.Constructor _ -> Items.UNKNOWN;
      case Type.Union union -> {
        List<Items> all =
            union.members().stream().map(this::itemsOf).filter(Objects::nonNull).toList();
        yield all.size() < union.members().size()
            ? null
            : new Items(join(all, Items::only), join(all, Items::first), join(all, Items::second));
      }
      default -> null;
    };
  }

  private Type join(List<Items> all, Function<Items, Type> part) {
    return checker.lattice.join(all.stream().map(part).toList());
  }
}
