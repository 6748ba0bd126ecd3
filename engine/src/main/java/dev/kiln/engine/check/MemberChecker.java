package dev.kiln.engine.check;

import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Subexpressions;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.List;
import java.util.function.Supplier;

/** Infers the types of attributes, items and slices. */
final class MemberChecker {
  private static final Type INSTANCES =
      new Type.Function(
          List.of(new Type.Parameter("full_pkg", Basic.BOOL, true)), false, Type.LIST);

  private final Checker checker;

  MemberChecker(Checker checker) {
    this.checker = checker;
  }

  Type select(Expr.Select select) {
    String name = select.name().name();
    Namespace from = checker.bindings.moduleOf(select);
    if (from != null) {
      if (select.safe()) {
        checker.report("a module is always there: write `.` for `?.`", select.span());
      }
      return checker.imported(from, select.name(), from.member(name));
    }
    Type target = checker.expressions.infer(select.target());
    // In a mixin, what looks like a module may yet be an attribute of the schema that mixes it in.
    if (select.target() instanceof Expr.Name alias
        && checker.variables.meaning(alias) instanceof Binding.Import(Namespace module)
        && checker.imports.inFile(alias) != null
        && module.member(name) == null) {
      return checker.mistake(Checker.noMember(module, select.name()), select, false);
    }
    checker.module.listsInstances |=
        name.equals("instances")
            && !(target instanceof SchemaType || target instanceof Type.DictOf);
    return member(select, select.target(), select.name());
  }

  private Type member(Expr site, Expr holder, Expr.Name member) {
    String name = member.name();
    Type target = Types.basic(checker.module.typeOf(holder));
    return switch (target) {
      case SchemaType schema -> attribute(site, holder, schema, member);
      case Type.DictOf dict -> name.equals("len") ? Basic.ANY : field(dict, name);
      case Type.Constructor _ when name.equals("instances") -> INSTANCES;
      case Type.Constructor made ->
          checker.mistake(
              new KclError(made + " has no member `" + name + "`", member.span())
                  .hint("a schema's name has only `instances()`"),
              site,
              true,
              holder);
      case Basic basic when basic == Basic.STR -> method(site, holder, member);
      case Type.Union _ -> Basic.ANY;
      case Basic basic when basic == Basic.ANY || basic == Basic.NONE -> Basic.ANY;
      case Type.ListOf _ when name.equals("len") -> Basic.ANY;
      default ->
          checker.mistake(
              new KclError(describe(target) + " has no attribute `" + name + "`", member.span()),
              site,
              false);
    };
  }

  private String describe(Type type) {
    return "a value of the type " + checker.lattice.widen(type);
  }

  private Type attribute(Expr site, Expr holder, SchemaType schema, Expr.Name member) {
    SchemaType.Attribute attribute = schema.shape().attributes().get(member.name());
    if (attribute != null && attribute.declared()) {
      return attribute.type();
    } else if (schema.shape().index() != null
        || schema.isPartlyUnknown()
        || !schema.standsAlone()) {
      return Basic.ANY;
    } else if (attribute == null) {
      return checker.mistake(
          schema.noAttribute(member.name()).at(member.span()), site, true, holder);
    }
    return checker.mistake(
        new KclError(
                schema.name() + " only assigns `" + member.name() + "`, and does not declare it",
                member.span())
            .hint("give it a type in the schema: `" + member.name() + ": TYPE`"),
        site,
        false);
  }

  private Type field(Type.DictOf dict, String name) {
    Type known = dict.fields().get(name);
    return known != null ? known : dict.value() == Basic.NONE ? Basic.ANY : dict.value();
  }

  private Type method(Expr site, Expr holder, Expr.Name member) {
    Namespace methods = checker.library.stringMethods();
    Type type = methods.member(member.name());
    return type != null
        ? type
        : checker.mistake(
            new KclError("a string has no method `" + member.name() + "`", member.span())
                .hint(Spelling.hint(member.name(), methods.names())),
            site,
            true,
            holder);
  }

  Type index(Expr.Index index) {
    Type target = checker.operators.operand(checker.expressions.infer(index.target()));
    if (target instanceof Type.ListOf || target == Basic.STR) {
      expectIn(index.target(), index.index(), Basic.INT);
      return target instanceof Type.ListOf list ? list.item() : target;
    }
    if (!(target instanceof Type.DictOf || target instanceof SchemaType)) {
      checker.expressions.infer(index.index());
      return target == Basic.ANY || target == Basic.NONE
          ? Basic.ANY
          : lacks("items", index, index.target());
    }
    if (expectIn(index.target(), index.index(), Basic.STR) instanceof Type.Exactly(String name)) {
      return target instanceof Type.DictOf dict
          ? field(dict, name)
          : attribute(
              index,
              index.target(),
              (SchemaType) target,
              new Expr.Name(index.index().span(), name));
    }
    return target instanceof Type.DictOf dict ? dict.value() : Basic.ANY;
  }

  Type slice(Expr.Slice slice) {
    Type target = checker.operators.operand(checker.expressions.infer(slice.target()));
    for (Expr bound : Subexpressions.of(slice).skip(1).toList()) {
      expectIn(slice.target(), bound, target == Basic.ANY ? target : Basic.INT);
    }
    if (target == Basic.STR || target instanceof Type.ListOf) {
      return target;
    }
    return target == Basic.ANY || target == Basic.NONE
        ? Basic.ANY
        : lacks("slices", slice, slice.target());
  }

  /** Holds a subscript to a type, which is only as sure as that of what it is taken from. */
  private Type expectIn(Expr holder, Expr subscript, Type wanted) {
    Supplier<Type> check = () -> checker.expressions.expect(subscript, wanted);
    return wanted == Basic.ANY || checker.policy.isStated(holder)
        ? check.get()
        : checker.inDoubt(check);
  }

  private Type lacks(String what, Expr site, Expr holder) {
    Type type = checker.module.typeOf(holder);
    return checker.mistake(
        new KclError(describe(type) + " has no " + what, site.span()),
        site,
        !(type instanceof Type.Union),
        holder);
  }
}
