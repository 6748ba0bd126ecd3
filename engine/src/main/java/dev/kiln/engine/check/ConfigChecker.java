package dev.kiln.engine.check;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.resolve.Symbol;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.LoopKeys;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Lattice;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Infers the types of configs, and checks each entry against the schema or dict that is wanted. */
final class ConfigChecker {
  /** What the entries of one config have given so far. */
  private static final class Entries {
    final List<Type> keys = new ArrayList<>();
    final List<Type> values = new ArrayList<>();
    final Map<String, Type> fields = new HashMap<>();

    /** How many conditions the current entry is under. */
    int conditions;

    @Nullable Span span;
  }

  private final Checker checker;
  private final Lattice lattice;

  ConfigChecker(Checker checker) {
    this.checker = checker;
    this.lattice = checker.lattice;
  }

  Type config(Expr.Config config, Type context) {
    var all = new Entries();
    all.span = config.span();
    members(config.entries(), context, all);
    if (context instanceof SchemaType) {
      // It becomes an instance, so nothing asks for the types of its values.
      return new Type.DictOf(Basic.STR, Basic.ANY, all.fields);
    }
    return new Type.DictOf(lattice.join(all.keys), lattice.join(all.values), all.fields);
  }

  private void members(List<Member> members, Type context, Entries all) {
    for (Member member : members) {
      switch (member) {
        // KCL's grammar suite has a wrong key or literal refused even where its condition is false.
        case Member.Entry entry when all.conditions == 0 || entry.value() instanceof Expr.Literal ->
            entry(entry, context, all);
        case Member.Entry entry -> checker.inBranch(() -> entry(entry, context, all));
        case Member.Spread spread -> spread(spread.value(), context, all);
        case Member.If branch -> {
          checker.expressions.infer(branch.condition());
          all.conditions++;
          members(branch.then(), context, all);
          members(branch.otherwise(), context, all);
          all.conditions--;
        }
        case Member.Item _ -> throw new IllegalArgumentException("an item in a config");
      }
    }
  }

  /** Checks an entry, and returns the type of its value. */
  private Type entry(Member.Entry entry, Type context, Entries all) {
    KclError doubt = LoopKeys.doubt(entry, checker.bindings::isVariableKey);
    if (doubt != null) {
      // The reference runs it, so it stops only a run that gets there.
      checker.inBranch(() -> checker.mistake(doubt, entry.value(), true));
    }
    Symbol symbol = checker.bindings.keyOf(entry);
    if (symbol == null) {
      boolean whole = entry.path().size() <= 1 || entry.index() != null;
      all.keys.add(whole ? key(entry.key()) : key(entry.path().getFirst()));
      Type value =
          checker.expressions.infer(
              entry.value(),
              whole && context instanceof Type.DictOf dict ? dict.value() : Basic.ANY);
      all.values.add(whole ? value : Type.DICT);
      return value;
    }
    if (symbol.isRepeated()) {
      checker.calls.partial.add(entry.value());
    }
    Type type = value(entry, context, all.span);
    for (Expr.Name inner : entry.path().subList(1, entry.path().size()).reversed()) {
      type = new Type.DictOf(Basic.STR, type, Map.of(inner.name(), lattice.widen(type)));
    }
    Variables.Variable variable = checker.variables.of(symbol);
    variable.type = variable.source == null ? type : Basic.ANY;
    variable.source = entry.value();
    all.keys.add(Basic.STR);
    all.values.add(type);
    field(entry.path().getFirst().name(), lattice.widen(type), all);
    return type;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing types by value could take long.
  private static void field(String name, Type type, Entries all) {
    all.fields.merge(name, type, (a, b) -> a == b ? a : Basic.ANY);
  }

  /** Checks the value of an entry whose key is fixed, and returns its type. */
  private Type value(Member.Entry entry, Type context, @Nullable Span config) {
    Type wanted = context;
    Span declared = null;
    for (Expr.Name key : entry.path()) {
      SchemaType.Attribute attribute =
          wanted instanceof SchemaType schema ? schema.shape().attributes().get(key.name()) : null;
      declared = attribute == null ? null : attribute.span();
      wanted = valueOf(wanted, key, entry, config);
    }
    if (entry.index() != null && entry.merge() != Merge.INSERT) {
      checker.expressions.infer(entry.value());
      return Basic.ANY;
    }
    Span note = declared != null ? declared : config;
    String why = declared != null ? "the attribute is declared here" : "in this dict";
    Type type = checker.expressions.expect(entry.value(), wanted, error -> error.note(why, note));
    if (entry.merge() == Merge.INSERT && (type == Basic.NONE || !lattice.fits(type, Type.LIST))) {
      boolean certain = type == Basic.NONE || !lattice.mayFit(type, Type.LIST);
      checker.mistake(
          new KclError("only a list can follow `+=` in a config", entry.value().span()),
          entry.value(),
          certain,
          entry.value());
    }
    return type;
  }

  /** Returns the type that a key's value must have in a value of another type. */
  private Type valueOf(Type holder, Expr.Name key, Member.Entry entry, @Nullable Span config) {
    boolean inner = !key.equals(entry.path().getFirst());
    if (holder == Basic.ANY) {
      return holder;
    }
    List<Type> found = new ArrayList<>();
    KclError refusal = null;
    boolean certain = true;
    for (Type member : Types.members(holder)) {
      KclError why = refusal(member, key);
      if (member instanceof Type.DictOf dict && why == null) {
        found.add(dict.value());
      } else if (member instanceof SchemaType schema && why == null) {
        found.add(requireNonNull(schema.typeOfKey(key.name())));
      } else if (member == Basic.ANY) {
        return member;
      } else if (why != null) {
        refusal =
            refusal != null
                ? refusal
                : member instanceof Type.DictOf ? why.note("in this dict", config) : why;
        certain &=
            !(member instanceof SchemaType schema)
                || schema.typeOfKey(key.name()) == null
                || !inner;
      }
    }
    if (!found.isEmpty()) {
      return found.contains(Basic.ANY) ? Basic.ANY : Types.union(found);
    }
    if (refusal == null && inner) {
      refusal =
          new KclError(
              "expected " + holder + ", found a dict with the key `" + key.name() + "`",
              key.span());
    }
    return refusal == null ? Basic.ANY : checker.mistake(refusal, entry.value(), certain);
  }

  /** An attribute that a schema only assigns is its own result, and no setting. */
  private @Nullable KclError refusal(Type holder, Expr.Name key) {
    if (holder instanceof Type.DictOf dict
        && !lattice.mayFit(new Type.Exactly(key.name()), dict.key())) {
      return new KclError(
          "expected a key of the type " + dict.key() + ", found `" + key.name() + "`", key.span());
    }
    if (!(holder instanceof SchemaType schema)
        || schema.shape().index() != null
        || schema.isPartlyUnknown()
        || schema.is(Stmt.Flavor.RULE)) {
      return null;
    }
    SchemaType.Attribute attribute = schema.shape().attributes().get(key.name());
    if (attribute == null) {
      return schema.noAttribute(key.name()).at(key.span());
    }
    return attribute.declared() || !schema.standsAlone()
        ? null
        : new KclError("a config cannot set `" + key.name() + "`, which has no type", key.span())
            .hint("declare it in " + schema.name() + " as `" + key.name() + ": TYPE`")
            .note("it is assigned here", attribute.span());
  }

  /** Checks a computed key, and returns its type. */
  Type key(Expr key) {
    Type type = checker.expressions.infer(key);
    if (type != Basic.NONE && lattice.fits(type, Basic.STR)) {
      return lattice.widen(type);
    }
    return checker.mistake(
        new KclError(
                "a key must be a string, not " + (type == Basic.NONE ? type : lattice.widen(type)),
                key.span())
            .hint(
                key instanceof Expr.Name
                    ? "write `str(key)`, or quote it if the name itself is meant"
                    : ""),
        key,
        type == Basic.NONE || !lattice.mayFit(type, Basic.STR),
        key);
  }

  private void spread(Expr operand, Type context, Entries all) {
    int known = checker.found;
    Type type =
        context == Basic.ANY
            ? checker.expressions.infer(operand)
            : checker.inDoubt(() -> checker.expressions.infer(operand, context));
    for (Type member : Types.members(type)) {
      Map<String, Type> fields = new LinkedHashMap<>();
      if (member instanceof Type.DictOf dict) {
        all.keys.add(dict.key());
        all.values.add(dict.value());
        fields.putAll(new TreeMap<>(dict.fields()));
      } else if (member instanceof SchemaType schema) {
        all.keys.add(Basic.STR);
        all.values.add(Basic.ANY);
        schema
            .shape()
            .attributes()
            .forEach((name, attribute) -> {
              if (attribute.declared()) {
                fields.put(name, attribute.type());
              }
            });
      } else if (member == Basic.ANY || member instanceof Type.Constructor) {
        all.keys.add(Basic.ANY);
        all.values.add(Basic.ANY);
      } else if (member != Basic.NONE) {
        checker.mistake(
            new KclError("only a dict or an instance can follow `**`", operand.span()),
            operand,
            !lattice.mayFit(type, Type.DICT),
            operand);
        return;
      }
      checker.budget.allocate(fields.size(), 8);
      fields.forEach((name, field) -> {
        field(name, field, all);
        if (checker.found == known
            && context instanceof SchemaType schema
            && !(type instanceof Type.Union)) {
          unpackedInto(schema, new Expr.Name(operand.span(), name), field, operand);
        }
      });
    }
  }

  private void unpackedInto(SchemaType schema, Expr.Name key, Type type, Expr operand) {
    KclError error = refusal(schema, key);
    Type wanted = schema.typeOfKey(key.name());
    if (error == null && wanted != null && !lattice.fits(type, lattice.widen(wanted))) {
      error =
          checker
              .expressions
              .mismatch(type, wanted, operand.span())
              .extend(" for `" + key.name() + "`");
    }
    if (error != null) {
      checker.mistake(error, operand, false);
    }
  }
}
