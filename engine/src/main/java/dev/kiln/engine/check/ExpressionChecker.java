package dev.kiln.engine.check;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the types of expressions, and the names in them. */
final class ExpressionChecker {
  private final Checker checker;

  ExpressionChecker(Checker checker) {
    this.checker = checker;
  }

  /** Checks that an expression can have a type, and returns the type that it has. */
  Type expect(Expr expr, Type wanted, Env env) {
    Type type =
        switch (expr) {
          case Expr.Parenthesized inner -> expect(inner.inner(), wanted, env);
          case Expr.Config config -> checker.collections.config(config, wanted, env);
          case Expr.ListOf list -> checker.collections.list(list, wanted, env);
          case Expr.Conditional choice -> conditional(choice, wanted, env);
          case Expr.Instantiation made -> checker.calls.instantiation(made, wanted, env);
          default -> infer(expr, env);
        };
    if (Types.mayFit(type, wanted)) {
      return type;
    }
    boolean exact = Types.members(wanted).stream().anyMatch(Type.Exactly.class::isInstance);
    return checker.report(
        "expected " + wanted + ", found " + (exact ? type : Types.widen(type)), expr.span());
  }

  /**
   * Holds an expression to a type only if it is written out as data. This is for places that the
   * reference leaves to the run, where an instance of any schema passes.
   */
  Type expectIfData(Expr expr, Type wanted, Env env) {
    boolean data =
        expr instanceof Expr.Literal || expr instanceof Expr.Config || expr instanceof Expr.ListOf;
    return expect(expr, data ? wanted : Basic.ANY, env);
  }

  void inferIfPresent(@Nullable Expr expr, Env env) {
    if (expr != null) {
      infer(expr, env);
    }
  }

  Type infer(Expr expr, Env env) {
    checker.budget.work(1);
    return switch (expr) {
      case Expr.Name name -> name(name, env);
      case Expr.Literal literal -> new Type.Exactly(literal.value());
      case Expr.Select select -> select(select, env);
      case Expr.Config config -> checker.collections.config(config, Basic.ANY, env);
      case Expr.ListOf list -> checker.collections.list(list, Basic.ANY, env);
      case Expr.Call call -> checker.calls.call(call, env);
      case Expr.Instantiation made -> checker.calls.instantiation(made, Basic.ANY, env);
      case Expr.Nothing _ -> Basic.NONE;
      case Expr.Quantity quantity -> new Type.Amount(quantity.amount(), quantity.unit());
      case Expr.Interpolation text -> {
        text.pieces().forEach(piece -> infer(piece.value(), env));
        yield Basic.STR;
      }
      case Expr.Parenthesized inner -> infer(inner.inner(), env);
      case Expr.ListComprehension list -> checker.collections.comprehension(list, env);
      case Expr.DictComprehension dict -> checker.collections.comprehension(dict, env);
      case Expr.Quantifier quantifier -> checker.collections.quantifier(quantifier, env);
      case Expr.Lambda lambda -> checker.statements.lambda(lambda, env);
      case Expr.Unary unary -> unary(unary, env);
      case Expr.Binary binary ->
          binary(binary.operator(), infer(binary.left(), env), binary.right(), binary.span(), env);
      case Expr.Comparison comparison -> comparison(comparison, env);
      case Expr.Conditional choice -> conditional(choice, Basic.ANY, env);
      case Expr.Cast cast -> cast(cast, env);
      case Expr.Index index -> index(index, env);
      case Expr.Slice slice -> {
        inferIfPresent(slice.from(), env);
        inferIfPresent(slice.to(), env);
        inferIfPresent(slice.step(), env);
        Type target = Types.widen(infer(slice.target(), env));
        yield target == Basic.STR || target instanceof Type.ListOf ? target : Basic.ANY;
      }
    };
  }

  /** Only a literal is held to the wanted type: the condition may narrow any other branch's. */
  private Type conditional(Expr.Conditional choice, Type wanted, Env env) {
    infer(choice.condition(), env);
    return Types.union(
        Stream.of(choice.then(), choice.otherwise())
            .map(branch -> expect(branch, branch instanceof Expr.Literal ? wanted : Basic.ANY, env))
            .toList());
  }

  private Type name(Expr.Name name, Env env) {
    String text = name.name();
    Env owner = env.owner(text);
    if (owner != null) {
      return requireNonNull(owner.names().get(text));
    }
    Type type =
        checker.module.variables.containsKey(text)
            ? checker.globals.typeOf(text)
            : checker.module.member(text);
    if (type == null) {
      type = checker.library.builtins().member(text);
    }
    if (env.open() && !(type instanceof Type.Constructor)) {
      return Basic.ANY;
    }
    if (type != null) {
      return type;
    }
    if (checker.imports.find(name) != null) {
      // As a value a module is nothing, so that `alias = alias` in a config does no harm.
      return Basic.ANY;
    }
    List<String> names = env.visible();
    names.addAll(checker.module.names());
    names.addAll(checker.imports.names());
    names.addAll(checker.library.builtins().names());
    names.addAll(List.of("True", "False", "None", "Undefined"));
    String hint =
        checker.library.moduleNames().contains(text)
            ? "add `import " + text + "`"
            : Spelling.hint(text, names);
    return checker.report(new KclError("`" + text + "` is not defined", name.span()).hint(hint));
  }

  private Type select(Expr.Select select, Env env) {
    String name = select.name().name();
    Namespace from = moduleOf(select, env);
    if (from != null) {
      if (select.safe()) {
        checker.report("a module is always there: write `.` for `?.`", select.span());
      }
      checker.module.qualified.put(select, from);
      return checker.imported(from, select.name(), from.member(name));
    }
    Type target = Types.widen(infer(select.target(), env));
    checker.module.listsInstances |=
        name.equals("instances")
            && !(target instanceof SchemaType || target instanceof Type.DictOf);
    return member(target, select.name());
  }

  /** An import that has the member wins over an attribute or a key, but not over a variable. */
  private @Nullable Namespace moduleOf(Expr.Select select, Env env) {
    if (!(select.target() instanceof Expr.Name alias)) {
      return null;
    }
    Namespace from = checker.imports.find(alias);
    Env owner = env.owner(alias.name());
    if (owner != null && (owner.kind() == Env.Kind.LOOP || owner.kind() == Env.Kind.LAMBDA)) {
      return null;
    }
    boolean local = owner != null;
    if (from == null || !(local || env.open() || checker.module.member(alias.name()) != null)) {
      return from;
    }
    boolean imported = checker.imports.inFile(alias) != null;
    return !select.safe() && (imported || env.open()) && from.member(select.name().name()) != null
        ? from
        : null;
  }

  private Type member(Type target, Expr.Name member) {
    String name = member.name();
    if (target instanceof SchemaType schema) {
      Type type = schema.typeOfKey(name);
      return type != null ? type : checker.report(schema.noAttribute(name).at(member.span()));
    }
    if (target instanceof Type.Constructor made) {
      return name.equals("instances")
          ? new Type.Function(
              List.of(new Type.Parameter("full_pkg", Basic.BOOL, true)), false, Type.LIST)
          : checker.report(
              new KclError(made + " has no member `" + name + "`", member.span())
                  .hint("a schema's name has only `instances()`"));
    }
    if (target == Basic.STR) {
      Namespace methods = checker.library.stringMethods();
      Type type = methods.member(name);
      return type != null
          ? type
          : checker.report(
              new KclError("a string has no method `" + name + "`", member.span())
                  .hint(Spelling.hint(name, methods.names())));
    }
    return target instanceof Type.DictOf dict && !name.equals("len") ? dict.value() : Basic.ANY;
  }

  private Type index(Expr.Index index, Env env) {
    Type target = Types.widen(infer(index.target(), env));
    if (target instanceof Type.ListOf || target == Basic.STR) {
      expect(index.index(), Basic.INT, env);
      return target instanceof Type.ListOf list ? list.item() : target;
    }
    Type key = infer(index.index(), env);
    if (key instanceof Type.Exactly(String name) && target instanceof SchemaType) {
      return member(target, new Expr.Name(index.index().span(), name));
    }
    if ((target instanceof Type.DictOf || target instanceof SchemaType)
        && !Types.mayFit(key, Basic.STR)) {
      return checker.report("a key is a string, not " + Types.widen(key), index.index().span());
    }
    if (target == Basic.INT || target == Basic.FLOAT || target == Basic.BOOL) {
      return checker.report("a value of the type " + target + " has no items", index.span());
    }
    return target instanceof Type.DictOf dict ? dict.value() : Basic.ANY;
  }

  private Type unary(Expr.Unary unary, Env env) {
    Type operand = Types.widen(infer(unary.operand(), env));
    if (unary.operator().equals("not")) {
      // The reference knows no more than this, and programs that rely on that must run.
      return operand == Basic.ANY ? operand : Basic.BOOL;
    }
    if (OperatorTypes.isKnown(operand) && !Types.mayFit(operand, Basic.FLOAT)) {
      return checker.report(
          "`" + unary.operator() + "` does not apply to " + operand, unary.span());
    }
    return operand == Basic.INT ? operand : Basic.ANY;
  }

  Type binary(Operator operator, Type left, Expr rightExpr, Span span, Env env) {
    Type right = infer(rightExpr, env);
    Type type = OperatorTypes.result(operator, Types.widen(left), Types.widen(right));
    return type != null
        ? type
        : checker.report(
            "`%s` does not apply to %s and %s"
                .formatted(operator.symbol(), Types.widen(left), Types.widen(right)),
            span);
  }

  private Type comparison(Expr.Comparison comparison, Env env) {
    List<Expr> operands = comparison.operands();
    List<Type> types = operands.stream().map(each -> Types.widen(infer(each, env))).toList();
    for (int i = 0; i < comparison.operators().size(); i++) {
      Operator operator = comparison.operators().get(i);
      // The reference knows less of what the library returns, and lets such a comparison pass.
      boolean called =
          operands.get(i) instanceof Expr.Call || operands.get(i + 1) instanceof Expr.Call;
      if (!called && !OperatorTypes.compares(operator, types.get(i), types.get(i + 1))) {
        checker.report(
            "`%s` does not apply to %s and %s"
                .formatted(operator.symbol(), types.get(i), types.get(i + 1)),
            comparison.span());
      }
    }
    return Basic.BOOL;
  }

  private Type cast(Expr.Cast cast, Env env) {
    Type from = infer(cast.value(), env);
    Type to = checker.annotations.resolve(cast.type());
    if (!Types.mayFit(from, to) && !Types.mayFit(to, from)) {
      checker.report("a value of the type " + Types.widen(from) + " is never " + to, cast.span());
    }
    // As with `not`, the reference learns nothing of a value that it knew nothing of.
    return from == Basic.ANY ? from : to;
  }
}
