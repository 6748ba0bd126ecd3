package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.List;

/** Checks calls and instantiations. */
final class CallChecker {
  private static final Type.Function UNKNOWN = new Type.Function(List.of(), true, Basic.ANY);

  private final Checker checker;

  CallChecker(Checker checker) {
    this.checker = checker;
  }

  Type call(Expr.Call call, Env env) {
    Type callee = Types.widen(checker.expressions.infer(call.callee(), env));
    Type.Function signature =
        switch (callee) {
          case Type.Function function -> function;
          case Type.Constructor made -> constructor(made.schema());
          default -> UNKNOWN;
        };
    boolean builtin =
        call.callee() instanceof Expr.Name name
            && checker.library.builtins().member(name.name()) != null;
    if (!(callee instanceof Type.Function || callee instanceof Type.Constructor)
        && !builtin
        && OperatorTypes.isKnown(callee)
        && !(callee instanceof SchemaType)) {
      checker.report("a value of the type " + callee + " cannot be called", call.callee().span());
    }
    arguments(nameOf(call.callee()), signature, call.arguments(), call.span(), env);
    return signature.result();
  }

  Type instantiation(Expr.Instantiation made, Type wanted, Env env) {
    Type named = checker.expressions.infer(made.schema(), env);
    Type.Function signature =
        named instanceof Type.Constructor constructor ? constructor(constructor.schema()) : UNKNOWN;
    Type type = named instanceof SchemaType ? named : signature.result();
    if (type == Basic.ANY && !Types.mayFit(named, Type.DICT)) {
      checker.report("`" + nameOf(made.schema()) + "` is not a schema", made.schema().span());
    }
    arguments(nameOf(made.schema()), signature, made.arguments(), made.span(), env);
    checker.collections.config(made.config(), type, env);
    if (named instanceof Type.Constructor(SchemaType schema)) {
      requireDeclared(schema, made.config(), env);
    }
    if (named instanceof Type.Constructor(SchemaType schema)
        && Types.members(wanted).stream().allMatch(member -> needsMore(member, schema))) {
      return checker.report("expected " + wanted + ", found " + schema, made.span());
    }
    return type;
  }

  /** An attribute that a schema only assigns is its own result, and no setting. */
  private void requireDeclared(SchemaType schema, Expr.Config config, Env env) {
    if (schema.shape().index() != null || !schema.is(Stmt.Flavor.SCHEMA)) {
      return;
    }
    for (Member member : config.entries()) {
      if (member instanceof Member.Entry entry && !entry.path().isEmpty()) {
        Expr.Name key = entry.path().getFirst();
        SchemaType.Attribute attribute = schema.shape().attributes().get(key.name());
        if (attribute != null && !attribute.declared() && !env.isLoopVariable(key.name())) {
          checker.report(
              new KclError(
                      "a config cannot set `" + key.name() + "`, which has no type", key.span())
                  .hint("declare it in " + schema.name() + " as `" + key.name() + ": TYPE`")
                  .note("it is assigned here", attribute.span()));
        }
      }
    }
  }

  /**
   * A value of a schema's type may be an instance of its child, but one that is made here is not.
   */
  private static boolean needsMore(Type wanted, SchemaType made) {
    return !Types.mayFit(made, wanted)
        || (wanted instanceof SchemaType child && !child.equals(made) && child.descendsFrom(made));
  }

  private static Type.Function constructor(SchemaType schema) {
    return new Type.Function(schema.shape().parameters(), false, schema);
  }

  private static String nameOf(Expr callee) {
    return switch (callee) {
      case Expr.Name name -> name.name();
      case Expr.Select select -> select.name().name();
      default -> "lambda";
    };
  }

  void arguments(
      String callee, Type.Function signature, List<Expr.Argument> arguments, Span span, Env env) {
    List<Type.Parameter> parameters = signature.parameters();
    List<String> names = parameters.stream().map(Type.Parameter::name).toList();
    boolean[] given = new boolean[parameters.size()];
    boolean complete = true;
    for (int i = 0; i < arguments.size(); i++) {
      Expr.Argument argument = arguments.get(i);
      Expr.Name keyword = argument.keyword();
      int at = keyword != null ? names.indexOf(keyword.name()) : signature.variadic() ? -1 : i;
      if (at >= 0 && at < given.length) {
        if (given[at]) {
          checker.report("`" + names.get(at) + "` is given twice", argument.value().span());
        }
        given[at] = true;
        checker.expressions.expect(argument.value(), parameters.get(at).type(), env);
        continue;
      }
      checker.expressions.infer(argument.value(), env);
      complete = false;
      if (!signature.variadic() && (keyword == null || !names.contains(""))) {
        checker.report(
            keyword == null
                ? new KclError(
                    "`%s` takes %d argument(s), not %d"
                        .formatted(callee, given.length, arguments.size()),
                    argument.value().span())
                : new KclError(
                        "`" + callee + "` has no parameter `" + keyword.name() + "`",
                        keyword.span())
                    .hint(Spelling.hint(keyword.name(), names)));
      }
    }
    for (int i = 0; complete && i < given.length; i++) {
      if (!given[i] && !parameters.get(i).optional()) {
        String name = names.get(i).isEmpty() ? "number " + (i + 1) : "`" + names.get(i) + "`";
        checker.report("`" + callee + "` needs its argument " + name, span);
      }
    }
  }
}
