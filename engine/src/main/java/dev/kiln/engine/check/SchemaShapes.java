package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Stmt.Flavor;
import dev.kiln.engine.syntax.TypeExpr;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.SchemaType.Attribute;
import dev.kiln.engine.type.Type;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Gives each schema of a module its parents, mixins and attributes. */
final class SchemaShapes {
  private final Checker checker;
  private final Set<SchemaType> done = new HashSet<>();
  private final Set<SchemaType> open = new LinkedHashSet<>();

  SchemaShapes(Checker checker) {
    this.checker = checker;
  }

  void defineAll() {
    checker.module.schemas.values().forEach(this::define);
  }

  private void define(SchemaType schema) {
    if (!schema.owner().equals(checker.module) || !done.add(schema)) {
      return;
    }
    open.add(schema);
    Stmt.Schema syntax = schema.syntax();
    Flavor parentFlavor = schema.is(Flavor.RULE) ? Flavor.RULE : Flavor.SCHEMA;
    List<SchemaType> parents = related(syntax.parents(), parentFlavor, schema);
    List<SchemaType> mixins = related(syntax.mixins(), Flavor.MIXIN, schema);
    List<SchemaType> host =
        related(
            syntax.host() == null ? List.of() : List.of(syntax.host()), Flavor.PROTOCOL, schema);
    open.remove(schema);

    Map<String, Attribute> attributes = new LinkedHashMap<>();
    SchemaType.Index index = null;
    for (SchemaType parent : parents) {
      attributes.putAll(parent.shape().attributes());
      index = parent.shape().index();
    }
    for (Stmt statement : Stmt.flatten(syntax.body())) {
      add(statement, attributes);
    }
    for (SchemaType mixin : mixins) {
      mixin.shape().attributes().forEach((name, added) -> mixIn(name, added, attributes));
      index = index == null ? mixin.shape().index() : index;
    }
    checker.budget.allocate(attributes.size(), 48);
    if (syntax.index() != null) {
      index =
          new SchemaType.Index(
              checker.annotations.resolve(syntax.index().key()),
              checker.annotations.resolve(syntax.index().type()));
    }
    schema.define(
        new SchemaType.Shape(
            parents,
            mixins,
            host.isEmpty() ? null : host.getFirst(),
            checker.annotations.parameters(syntax.parameters()),
            attributes,
            index));
  }

  private static void mixIn(String name, Attribute added, Map<String, Attribute> attributes) {
    if (added.declared() || !attributes.containsKey(name)) {
      attributes.put(name, added);
    }
  }

  private void add(Stmt statement, Map<String, Attribute> attributes) {
    if (!(statement instanceof Stmt.Attribute attribute)) {
      for (Expr.Name name : Stmt.assigned(statement)) {
        attributes.putIfAbsent(
            name.name(), new Attribute(Type.Basic.ANY, false, false, name.span()));
      }
      return;
    }
    Type type = checker.annotations.resolve(attribute.type());
    attributes.put(
        attribute.name().name(),
        new Attribute(type, !attribute.optional(), true, attribute.name().span()));
  }

  private List<SchemaType> related(List<TypeExpr.Named> names, Flavor wanted, SchemaType user) {
    List<SchemaType> found = new ArrayList<>();
    for (TypeExpr.Named name : names) {
      Type type = checker.annotations.resolve(name);
      if (type instanceof SchemaType other && serves(other, wanted, user)) {
        if (open.contains(other)) {
          checker.report(cycle(other, name.span()));
        } else {
          define(other);
          found.add(other);
          if (other.isPartlyUnknown()) {
            user.markPartlyUnknown();
          }
        }
      } else if (checker.imports.find(name.path().getFirst()) instanceof UnknownNamespace) {
        user.markPartlyUnknown();
      } else if (type != Type.Basic.ANY) {
        String word = wanted.name().toLowerCase(Locale.ROOT);
        checker.report(
            new KclError("`" + name.span().text() + "` is not a " + word, name.span())
                .hint(wanted == Flavor.MIXIN ? "a mixin's name ends in `Mixin`" : ""));
      }
    }
    return List.copyOf(found);
  }

  private static boolean serves(SchemaType other, Flavor wanted, SchemaType user) {
    return switch (wanted) {
      case MIXIN -> other.is(Flavor.MIXIN) && other.name().endsWith("Mixin");
      case RULE -> other.is(Flavor.RULE);
      case PROTOCOL -> other.is(Flavor.PROTOCOL) || other.name().endsWith("Protocol");
      case SCHEMA -> other.standsAlone() || (other.is(Flavor.MIXIN) && user.is(Flavor.MIXIN));
    };
  }

  private KclError cycle(SchemaType again, Span span) {
    List<SchemaType> loop = open.stream().dropWhile(schema -> schema != again).toList();
    String names = loop.stream().map(s -> s.name() + " -> ").collect(Collectors.joining());
    KclError error = new KclError("the schemas form a cycle: " + names + again.name(), span);
    loop.forEach(s -> error.note("`" + s.name() + "` is defined here", s.syntax().span()));
    return error;
  }
}
