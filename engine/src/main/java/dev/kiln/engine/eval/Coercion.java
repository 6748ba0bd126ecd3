package dev.kiln.engine.eval;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Opaque;
import dev.kiln.engine.value.Quantity;
import dev.kiln.engine.value.Values;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks values against types, and turns dicts into the schemas that their types ask for. */
final class Coercion {
  private final Run run;

  Coercion(Run run) {
    this.run = run;
  }

  /** Returns a value as a type, or fails with an error about {@code what}, which has no place. */
  Object convert(Object value, Type type, Span declared, String what) {
    Object converted = attempt(value, type, declared);
    if (converted == null) {
      throw mismatch(value, type, what);
    }
    return converted;
  }

  /** Returns a value as the type that is written at {@code declared}, or null if it is not one. */
  @Nullable Object attempt(Object value, Type type, Span declared) {
    if (type instanceof Basic basic) {
      return isBasic(value, basic) ? value : null;
    }
    if (value instanceof Nil) {
      return value;
    }
    return switch (type) {
      case SchemaType schema -> schema(value, schema, declared);
      case Type.ListOf of -> value instanceof KclList list ? list(list, of.item(), declared) : null;
      case Type.DictOf of ->
          value instanceof Dict dict && !(dict instanceof Instance)
              ? dict(dict, of.value(), declared)
              : null;
      case Type.Union union -> union(value, union, declared);
      default -> isScalar(value, type) ? value : null;
    };
  }

  static boolean isBasic(Object value, Basic type) {
    return switch (type) {
          case ANY -> true;
          case STR -> value instanceof String;
          case INT -> value instanceof Long;
          case BOOL -> value instanceof Boolean;
          case FLOAT -> value instanceof Number;
          case QUANTITY -> value instanceof Quantity;
          case NONE -> false;
        }
        || value instanceof Nil;
  }

  private static boolean isScalar(Object value, Type type) {
    return switch (type) {
      case Basic basic -> isBasic(value, basic);
      case Type.Exactly exactly -> exactly.value().equals(value);
      case Type.Amount amount -> new Quantity(amount.amount(), amount.unit()).equals(value);
      case Type.Function _ -> value instanceof Opaque;
      default -> false;
    };
  }

  /** As in the reference, an instance of any schema passes here: only the checker and `as` ask. */
  private @Nullable Object schema(Object value, SchemaType type, Span declared) {
    if (value instanceof Instance || value instanceof Schema) {
      return value;
    }
    if (!(value instanceof Dict config)) {
      return null;
    }
    Span site = Objects.requireNonNullElse(config.origin(), declared);
    return run.instantiator.instantiate(run.schema(type), Arguments.NONE, config, site, declared);
  }

  @SuppressWarnings("ReferenceEquality") // An item that needs no change comes back as itself.
  private @Nullable Object list(KclList list, Type item, Span declared) {
    if (item == Basic.ANY) {
      return list;
    }
    ListBuilder changed = null;
    for (int i = list.verified(item); i < list.size(); i++) {
      run.budget.work(1);
      Object converted = attempt(list.get(i), item, declared);
      if (converted == null) {
        return null;
      }
      if (changed == null && converted != list.get(i)) {
        changed = new ListBuilder(run.budget, list.size()).addAll(list, 0, i);
      }
      if (changed != null) {
        changed.add(converted);
      }
    }
    KclList result = changed == null ? list : changed.build();
    result.markVerified(item);
    return result;
  }

  @SuppressWarnings("ReferenceEquality") // A value that needs no change comes back as itself.
  private @Nullable Object dict(Dict dict, Type valueType, Span declared) {
    if (valueType == Basic.ANY || dict.isVerified(valueType)) {
      return dict;
    }
    DictBuilder changed = null;
    run.budget.work(dict.size());
    for (int i = 0; i < dict.size(); i++) {
      Object converted;
      try {
        converted = attempt(dict.value(i), valueType, declared);
      } catch (KclError error) {
        throw error.note("in `" + dict.key(i) + "`", dict.op(i).span());
      }
      if (converted == null) {
        return null;
      }
      if (converted != dict.value(i)) {
        changed = changed == null ? new DictBuilder(run.budget, dict, 0) : changed;
        changed.set(i, converted, dict.op(i));
      }
    }
    Dict result = changed == null ? dict : changed.build(dict.origin());
    result.markVerified(valueType);
    return result;
  }

  /**
   * Takes the first member that fits. If no schema's types do, the first whose keys do says why.
   */
  private @Nullable Object union(Object value, Type.Union union, Span declared) {
    boolean container =
        value instanceof KclList || (value instanceof Dict && !(value instanceof Instance));
    for (Type member : union.members()) {
      Object converted =
          !container || fits(value, member, true) ? attempt(value, member, declared) : null;
      if (converted != null) {
        return converted;
      }
    }
    for (Type member : union.members()) {
      if (container && fits(value, member, false)) {
        return attempt(value, member, declared);
      }
    }
    return null;
  }

  /** Tells whether a value looks like a type, without making instances. */
  boolean fits(Object value, Type type, boolean attributeTypes) {
    run.budget.work(1);
    if (value instanceof Nil || type == Basic.ANY) {
      return true;
    }
    return switch (type) {
      case Type.Union union ->
          union.members().stream().anyMatch(member -> fits(value, member, attributeTypes));
      case Type.ListOf of ->
          value instanceof KclList list
              && (of.item() == Basic.ANY
                  || list.asList().stream().allMatch(i -> fits(i, of.item(), attributeTypes)));
      case Type.DictOf of ->
          value instanceof Dict dict
              && IntStream.range(0, dict.size())
                  .allMatch(i -> fits(dict.value(i), of.value(), attributeTypes));
      case SchemaType schema ->
          value instanceof Instance
              || (value instanceof Dict dict && fitsSchema(dict, schema, attributeTypes));
      default -> isScalar(value, type);
    };
  }

  private boolean fitsSchema(Dict dict, SchemaType schema, boolean attributeTypes) {
    for (int i = 0; i < dict.size(); i++) {
      Type type = schema.typeOfKey(dict.key(i));
      if (type == null || (attributeTypes && !fits(dict.value(i), type, true))) {
        return false;
      }
    }
    return true;
  }

  /** Returns a value for {@code value as type}, where an instance must be of the type's schema. */
  Object cast(Object value, Type type, Span declared) {
    if (value instanceof Instance instance
        && Types.members(type).stream().noneMatch(member -> admits(member, instance))) {
      throw mismatch(value, type, "this value");
    }
    return convert(value, type, declared, "this value");
  }

  private static boolean admits(Type type, Instance instance) {
    return type == Basic.ANY
        || (type instanceof SchemaType schema && instance.schema().descendsFrom(schema));
  }

  /** Returns the error for a value that {@link #attempt} refused. */
  KclError mismatch(Object value, Type type, String what) {
    String wanted = type.toString();
    return new KclError(what + " must be " + wanted + ", but " + culprit(value, type, ""))
        .caughtAs("expect " + wanted.replace(":any}", ":}") + ", got " + Values.describe(value));
  }

  /** Says which part of a value is wrong. */
  private String culprit(Object value, Type type, String path) {
    if (type instanceof Type.ListOf of && value instanceof KclList list) {
      for (int i = 0; i < list.size(); i++) {
        if (!fits(list.get(i), of.item(), false)) {
          return culprit(list.get(i), of.item(), path + "[" + i + "]");
        }
      }
    } else if (type instanceof Type.DictOf of && value instanceof Dict dict) {
      for (int i = 0; i < dict.size(); i++) {
        if (!fits(dict.value(i), of.value(), false)) {
          return culprit(dict.value(i), of.value(), path + "." + dict.key(i));
        }
      }
    }
    boolean exact = Types.members(type).stream().anyMatch(Type.Exactly.class::isInstance);
    String found = exact ? Display.brief(value) : Values.describe(value);
    return (path.isEmpty() ? "it is " : "its `" + path + "` is ") + found;
  }
}
