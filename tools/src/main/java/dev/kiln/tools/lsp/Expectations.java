package dev.kiln.tools.lsp;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Subexpressions;
import dev.kiln.engine.syntax.TypeExpr;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Types;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The type that each place of a file wants, which tells what a config's keys are. It is read from
 * the checker's tables, and also covers what a check leaves to the run, such as the right side of
 * {@code instance | {...}} and the members of a union.
 */
final class Expectations {
  private final CheckedModule module;
  private final IdentityHashMap<Expr, List<Type>> wanted = new IdentityHashMap<>();

  Expectations(CheckedModule module, List<Stmt> statements) {
    this.module = module;
    statements.forEach(this::statement);
  }

  /** Returns the types, none of them a union, that an expression may have where it stands. */
  List<Type> of(Expr expr) {
    return wanted.getOrDefault(expr, List.of());
  }

  /** Returns the types that are wanted of what lies behind so many names of a key. */
  List<Type> behind(Expr config, Member.Entry entry, int depth) {
    List<Type> types = of(config);
    for (Expr.Name name : entry.path().subList(0, depth)) {
      types =
          parts(
              types,
              type ->
                  type instanceof SchemaType schema
                      ? schema.typeOfKey(name.name())
                      : valueOf(type));
    }
    return types;
  }

  private static List<Type> parts(List<Type> wholes, Function<Type, @Nullable Type> part) {
    return wholes.stream()
        .map(part)
        .filter(Objects::nonNull)
        .flatMap(type -> Types.members(type).stream())
        .toList();
  }

  private static @Nullable Type valueOf(Type type) {
    return switch (type) {
      case Type.DictOf dict -> dict.value();
      case SchemaType schema when schema.shape().index() != null -> schema.shape().index().value();
      default -> null;
    };
  }

  private static List<Type> items(List<Type> lists) {
    return parts(lists, type -> type instanceof Type.ListOf list ? list.item() : null);
  }

  private List<Type> written(@Nullable TypeExpr type) {
    return Types.members(module.typeIfResolved(type));
  }

  private List<Type> typeOf(Expr expr) {
    return Types.members(Meanings.typeOf(module, expr));
  }

  private void statement(Stmt statement) {
    switch (statement) {
      case Stmt.Assign assign ->
          expect(
              assign.value(),
              assign.type() != null ? written(assign.type()) : held(assign.targets().getFirst()));
      case Stmt.Update update -> expect(update.value(), typeOf(update.target()));
      case Stmt.Attribute attribute -> expect(attribute.value(), written(attribute.type()));
      case Stmt.If branch -> {
        expect(branch.condition(), List.of());
        branch.then().forEach(this::statement);
        branch.otherwise().forEach(this::statement);
      }
      case Stmt.Schema schema -> {
        parameters(schema.parameters());
        if (schema.index() != null) {
          expect(schema.index().value(), written(schema.index().type()));
        }
        schema.body().forEach(this::statement);
        schema
            .checks()
            .forEach(check ->
                Stream.of(check.test(), check.guard()).forEach(part -> expect(part, List.of())));
      }
      default -> Subexpressions.of(statement).forEach(expr -> expect(expr, List.of()));
    }
  }

  /** Returns the type that an assignment's target has apart from that assignment. */
  private List<Type> held(Expr target) {
    if (!(target instanceof Expr.Name name)) {
      return typeOf(target);
    }
    return module.bindings().find(name) instanceof Binding.Attribute attribute
        ? parts(List.of(attribute.schema()), _ -> attribute.schema().typeOfKey(name.name()))
        : typeOf(name);
  }

  private void parameters(List<Expr.Parameter> parameters) {
    parameters.forEach(parameter -> expect(parameter.fallback(), written(parameter.type())));
  }

  private void expect(@Nullable Expr expr, List<Type> types) {
    if (expr == null) {
      return;
    }
    wanted.put(expr, types);
    switch (expr) {
      case Expr.Config config -> members(config, config.entries());
      case Expr.ListOf list -> members(list, list.items());
      case Expr.Parenthesized group -> expect(group.inner(), types);
      case Expr.Cast cast -> expect(cast.value(), written(cast.type()));
      case Expr.Call call -> arguments(call.callee(), call.arguments());
      case Expr.Instantiation made -> {
        arguments(made.schema(), made.arguments());
        expect(
            made.config(),
            parts(
                typeOf(made.schema()),
                type -> type instanceof Type.Constructor named ? named.schema() : type));
      }
      case Expr.Conditional choice -> {
        expect(choice.then(), types);
        expect(choice.otherwise(), types);
      }
      case Expr.Binary binary -> {
        boolean merges =
            binary.operator() == Operator.UNION
                || binary.operator() == Operator.ADD
                || binary.operator() == Operator.OR;
        expect(binary.left(), merges ? types : List.of());
        expect(
            binary.right(),
            merges
                ? Stream.concat(types.stream(), typeOf(binary.left()).stream()).distinct().toList()
                : List.of());
      }
      case Expr.Comparison comparison ->
          expect(comparison.operands().getLast(), typeOf(comparison.operands().getFirst()));
      case Expr.ListComprehension list -> expect(list.item(), items(types));
      case Expr.DictComprehension dict ->
          expect(dict.entry().value(), parts(types, Expectations::valueOf));
      case Expr.Quantifier loop when loop.word().equals("map") -> expect(loop.body(), items(types));
      case Expr.Lambda lambda -> {
        lambda(lambda);
        return;
      }
      default -> {}
    }
    for (Expr inner : Subexpressions.of(expr).toList()) {
      if (!wanted.containsKey(inner)) {
        expect(inner, List.of());
      }
    }
  }

  private void lambda(Expr.Lambda lambda) {
    parameters(lambda.parameters());
    for (Stmt statement : lambda.body()) {
      if (statement instanceof Stmt.Evaluate result
          && result.span().equals(lambda.body().getLast().span())) {
        expect(result.value(), written(lambda.result()));
      } else {
        statement(statement);
      }
    }
  }

  private void arguments(Expr callee, List<Expr.Argument> arguments) {
    List<Type.Parameter> parameters =
        switch (Meanings.typeOf(module, callee)) {
          case Type.Function function -> function.parameters();
          case Type.Constructor made -> made.schema().shape().parameters();
          default -> List.of();
        };
    List<String> names = parameters.stream().map(Type.Parameter::name).toList();
    for (int i = 0; i < arguments.size(); i++) {
      Expr.Argument argument = arguments.get(i);
      int at = argument.keyword() == null ? i : names.indexOf(argument.keyword().name());
      expect(
          argument.value(),
          at < 0 || at >= names.size() ? List.of() : Types.members(parameters.get(at).type()));
    }
  }

  private void members(Expr collection, List<Member> members) {
    for (Member member : members) {
      switch (member) {
        case Member.Item item -> expect(item.value(), items(of(collection)));
        case Member.Spread spread -> expect(spread.value(), of(collection));
        case Member.Entry entry -> {
          List<Type> types =
              entry.path().isEmpty()
                  ? parts(of(collection), Expectations::valueOf)
                  : behind(collection, entry, entry.path().size());
          expect(
              entry.value(),
              entry.index() != null && entry.merge() != Merge.INSERT ? items(types) : types);
        }
        case Member.If branch -> {
          members(collection, branch.then());
          members(collection, branch.otherwise());
        }
      }
    }
  }
}
