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
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks calls and instantiations. */
final class CallChecker {
  private static final Type.Function UNKNOWN = new Type.Function(List.of(), true, Basic.ANY);

  private final Checker checker;

  /**
   * The instantiations that others are merged with, which need not have each required attribute.
   */
  final Set<Expr> partial = Collections.newSetFromMap(new IdentityHashMap<>());

  CallChecker(Checker checker) {
    this.checker = checker;
  }

  Type call(Expr.Call call) {
    Type callee = Types.basic(checker.expressions.infer(call.callee()));
    Type.Function signature =
        switch (callee) {
          case Type.Function function -> function;
          case Type.Constructor made -> constructor(made.schema());
          default -> announced(call.callee());
        };
    // A variable hides a builtin only while it is a function.
    boolean builtin =
        call.callee() instanceof Expr.Name name
            && checker.library.builtins().member(name.name()) != null;
    if (!(callee instanceof Type.Constructor)
        && !builtin
        && callee != Basic.ANY
        && callee != Basic.NONE
        && Types.members(callee).stream().noneMatch(Type.Function.class::isInstance)) {
      checker.mistake(
          new KclError(
              "a value of the type " + checker.lattice.widen(callee) + " cannot be called",
              call.callee().span()),
          call,
          !(callee instanceof Type.Union || callee instanceof SchemaType),
          call.callee());
    }
    arguments(nameOf(call.callee()), signature, call.arguments(), call, call.span());
    return signature.result();
  }

  private Type.Function announced(Expr callee) {
    Variables.Variable variable =
        callee instanceof Expr.Name name ? checker.variables.of(name) : null;
    return variable == null || variable.announced == null
        ? UNKNOWN
        : new Type.Function(variable.announced.parameters(), false, Basic.ANY);
  }

  Type instantiation(Expr.Instantiation made) {
    boolean whole = !partial.contains(made);
    Type named = checker.expressions.infer(made.schema());
    Type.Function signature =
        named instanceof Type.Constructor constructor ? constructor(constructor.schema()) : UNKNOWN;
    Type type = named instanceof SchemaType ? named : signature.result();
    if (type == Basic.ANY && !checker.lattice.mayFit(named, Type.DICT)) {
      checker.mistake(
          new KclError("`" + nameOf(made.schema()) + "` is not a schema", made.schema().span()),
          made,
          true,
          made.schema());
    }
    arguments(nameOf(made.schema()), signature, made.arguments(), made, made.span());
    int known = checker.found;
    checker.expressions.infer(made.config(), type);
    if (whole
        && checker.found == known
        && !checker.inSchema
        && named instanceof Type.Constructor(SchemaType schema)) {
      requireAttributes(schema, made);
    }
    return type;
  }

  /**
   * As the reference does, this looks only at a plain config, and at the schema's own attributes.
   */
  private void requireAttributes(SchemaType schema, Expr.Instantiation made) {
    Set<String> given = new HashSet<>();
    for (Member member : made.config().entries()) {
      if (!(member instanceof Member.Entry entry) || checker.bindings.keyOf(entry) == null) {
        return;
      }
      given.add(entry.path().getFirst().name());
    }
    SchemaType.Shape shape = schema.shape();
    if (shape.index() != null || !shape.mixins().isEmpty() || !schema.standsAlone()) {
      return;
    }
    List<Stmt.Attribute> missing = new ArrayList<>();
    for (Stmt statement : schema.syntax().body()) {
      if (statement instanceof Stmt.Attribute attribute
          && !attribute.optional()
          && attribute.value() == null
          && !given.contains(attribute.name().name())
          && !isGivenElsewhere(schema, attribute.name().name())) {
        missing.add(attribute);
      }
    }
    if (!missing.isEmpty()) {
      String names =
          missing.stream().map(each -> each.name().name()).collect(Collectors.joining("`, `"));
      KclError error =
          new KclError(schema.name() + " needs a value for `" + names + "`", made.span());
      missing.forEach(each ->
          error.note(
              "`" + each.name().name() + "` is declared here, as required", each.name().span()));
      checker.mistake(error, made, false);
    }
  }

  private static boolean isGivenElsewhere(SchemaType schema, String name) {
    return schema.shape().parents().stream()
            .anyMatch(parent -> parent.shape().attributes().containsKey(name))
        || Stmt.flatten(schema.syntax().body()).stream()
            .filter(statement ->
                !(statement instanceof Stmt.Attribute attribute) || attribute.value() != null)
            .anyMatch(statement ->
                Stmt.assigned(statement).stream().anyMatch(each -> each.name().equals(name)));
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

  /** Checks arguments against a signature. {@code site} is null for those of a decorator. */
  void arguments(
      String callee,
      Type.Function signature,
      List<Expr.Argument> arguments,
      @Nullable Expr site,
      Span span) {
    List<Type.Parameter> parameters = signature.parameters();
    List<String> names = parameters.stream().map(Type.Parameter::name).toList();
    boolean[] given = new boolean[parameters.size()];
    boolean complete = true;
    for (int i = 0; i < arguments.size(); i++) {
      Expr.Argument argument = arguments.get(i);
      Expr.Name keyword = argument.keyword();
      Span place = argument.value().span();
      int at = keyword != null ? names.indexOf(keyword.name()) : signature.variadic() ? -1 : i;
      if (at >= 0 && at < given.length) {
        if (given[at]) {
          checker.mistake(
              new KclError("`" + names.get(at) + "` is given twice", place), site, true);
        }
        given[at] = true;
        checker.expressions.expect(argument.value(), parameters.get(at).type());
        continue;
      }
      checker.expressions.infer(argument.value());
      complete = false;
      if (!signature.variadic()) {
        KclError error =
            keyword == null
                ? new KclError(
                    "`%s` takes %d argument(s), not %d"
                        .formatted(callee, given.length, arguments.size()),
                    place)
                : new KclError(
                        "`" + callee + "` has no parameter `" + keyword.name() + "`",
                        keyword.span())
                    .hint(Spelling.hint(keyword.name(), names));
        // A function's type has no names for its parameters, though the function has.
        checker.mistake(
            error.note("in this call", span), site, keyword == null || !names.contains(""));
      }
    }
    for (int i = 0; complete && i < given.length; i++) {
      if (!given[i] && !parameters.get(i).optional()) {
        String name = names.get(i).isEmpty() ? "number " + (i + 1) : "`" + names.get(i) + "`";
        checker.mistake(
            new KclError("`" + callee + "` needs its argument " + name, span), site, true);
      }
    }
  }
}
