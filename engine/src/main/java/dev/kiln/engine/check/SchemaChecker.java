package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Stmt.Flavor;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.SchemaType.Attribute;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.TypeBuilder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks the body of a schema, mixin, protocol or rule. */
final class SchemaChecker {
  private static final Map<String, Type.Function> DECORATORS =
      Map.of(
          "deprecated",
          new Type.Function(
              List.of(
                  new Type.Parameter("version", Type.Basic.STR, true),
                  new Type.Parameter("reason", Type.Basic.STR, true),
                  new Type.Parameter("strict", Type.Basic.BOOL, true)),
              false,
              Type.Basic.ANY),
          "info",
          new Type.Function(List.of(), true, Type.Basic.ANY));

  private final Checker checker;

  SchemaChecker(Checker checker) {
    this.checker = checker;
  }

  void check(SchemaType schema) {
    Stmt.Schema syntax = schema.syntax();
    checker.inSchema = true;
    checker.variables.startSchema();
    checker.statements.parameters(syntax.parameters());
    decorators(syntax.decorators());
    if (syntax.host() != null && !schema.is(Flavor.MIXIN) && !schema.is(Flavor.RULE)) {
      checker.report("only a mixin or a rule can be `for` a protocol", syntax.host().span());
    }
    if (schema.is(Flavor.PROTOCOL) && !schema.name().endsWith("Protocol")) {
      checker.report("a protocol's name must end in `Protocol`", syntax.name().span());
    }
    if (schema.is(Flavor.PROTOCOL)
        && !(syntax.checks().isEmpty()
            && syntax.parameters().isEmpty()
            && syntax.mixins().isEmpty())) {
      checker.report("a protocol can only declare attributes", syntax.span());
    }
    if (!schema.name().equals("None") && TypeBuilder.basic(schema.name()) != null) {
      checker.report("`" + schema.name() + "` is a built-in type", syntax.name().span());
    }
    parameters(syntax);
    if (syntax.index() != null) {
      index(schema, syntax.index());
    }
    Map<String, Attribute> above = new HashMap<>();
    for (Stmt statement : syntax.body()) {
      if (statement instanceof Stmt.Attribute attribute) {
        attribute(schema, attribute, above);
      } else if (schema.is(Flavor.PROTOCOL)) {
        checker.report("a protocol can only declare attributes", statement.span());
      } else {
        checker.statements.check(statement);
      }
    }
    syntax.checks().forEach(checker.statements::condition);
    checker.inSchema = false;
  }

  private void parameters(Stmt.Schema syntax) {
    for (Expr.Parameter parameter : syntax.parameters()) {
      for (Stmt statement : Stmt.flatten(syntax.body())) {
        for (Expr.Name name : Stmt.assigned(statement)) {
          if (name.name().equals(parameter.name().name())) {
            checker.report(
                new KclError(
                        "`" + name.name() + "` names both a parameter and an attribute",
                        parameter.name().span())
                    .note("the attribute is here", name.span()));
          }
        }
      }
    }
  }

  /** {@code above} has the attributes that the schema's own body has declared so far. */
  private void attribute(
      SchemaType schema, Stmt.Attribute attribute, Map<String, Attribute> above) {
    decorators(attribute.decorators());
    String name = attribute.name().name();
    Type type = checker.annotations.resolve(attribute.type());
    if (attribute.value() != null) {
      checker.expressions.expect(attribute.value(), type);
    }
    var declared = new Attribute(type, !attribute.optional(), true, attribute.name().span());
    redeclaration(attribute, type, above.put(name, declared), schema);
    for (SchemaType parent : schema.shape().parents()) {
      redeclaration(attribute, type, parent.shape().attributes().get(name), parent);
    }
  }

  private void redeclaration(
      Stmt.Attribute attribute, Type type, @Nullable Attribute earlier, SchemaType owner) {
    if (earlier == null) {
      return;
    }
    String problem = null;
    boolean certain = true;
    if (!checker.lattice.fits(type, earlier.type())
        || (type == Type.Basic.ANY && earlier.type() != Type.Basic.ANY)) {
      certain = !checker.lattice.mayFit(type, earlier.type());
      problem = "cannot change its type from " + earlier.type() + " to " + type;
    } else if (earlier.required() && attribute.optional()) {
      problem = "is required in " + owner.name() + ", and cannot become optional";
    }
    if (problem != null) {
      checker.mistake(
          new KclError(
                  "the attribute `" + attribute.name().name() + "` " + problem, attribute.span())
              .note("it is first declared here", earlier.span()),
          null,
          certain);
    }
  }

  private void index(SchemaType schema, Stmt.IndexSignature index) {
    if (index.name() != null) {
      checker.variables.declaredBy(index.name()).type = Type.Basic.STR;
    }
    Type type = checker.annotations.resolve(index.type());
    if (!checker.lattice.mayFit(Type.Basic.STR, checker.annotations.resolve(index.key()))) {
      checker.report(
          new KclError("the keys of an index signature are strings", index.key().span())
              .note("it is in this schema", schema.syntax().span()));
    }
    if (index.value() != null) {
      checker.expressions.expect(index.value(), type);
    }
    schema
        .shape()
        .attributes()
        .forEach((name, attribute) -> {
          KclError error = null;
          if (index.name() != null && index.name().name().equals(name)) {
            error = new KclError("`" + name + "` names both an attribute and the index's key");
          } else if (!index.othersOnly() && !checker.lattice.fits(attribute.type(), type)) {
            error =
                new KclError(
                        "the attribute `%s` has the type %s, but the index signature wants %s"
                            .formatted(name, attribute.type(), type))
                    .hint("write `[...str]` to leave declared attributes alone");
          }
          if (error != null) {
            boolean certain =
                (index.name() != null && index.name().name().equals(name))
                    || !checker.lattice.mayFit(attribute.type(), type);
            checker.mistake(
                error.at(index.span()).note("it is declared here", attribute.span()),
                null,
                certain);
          }
        });
  }

  private void decorators(List<Stmt.Decorator> decorators) {
    for (Stmt.Decorator decorator : decorators) {
      Expr.Name name = decorator.name();
      Type.Function signature = DECORATORS.get(name.name());
      if (signature == null) {
        checker.report(
            new KclError("there is no decorator `" + name.name() + "`", name.span())
                .hint(Spelling.hint(name.name(), DECORATORS.keySet())));
      } else {
        checker.calls.arguments(name.name(), signature, decorator.arguments(), null, name.span());
      }
    }
  }
}
