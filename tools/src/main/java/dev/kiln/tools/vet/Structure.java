package dev.kiln.tools.vet;

import static java.util.Objects.requireNonNullElse;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Validation;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Types;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Values;
import dev.kiln.tools.data.DataFile;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the unknown keys and the wrong types of a document, and takes them out, so that the schema
 * can run on the rest. A message names the type of a value and never the value, which may be
 * secret.
 */
record Structure(DataFile data, Validation validation, Faults faults, Budget budget) {
  Object prune(DataFile.Document document, Type type) {
    return prune(document.value(), type, new Field("", document.start()), null);
  }

  private Object prune(Object value, Type type, Field field, @Nullable Span declared) {
    List<Type> fitting =
        Types.members(type).stream().filter(each -> validation.fits(value, each)).toList();
    // A run does not look at the types of keys, so a value that fits is still searched for them.
    Type meant =
        fitting.size() > 1 ? null : meant(value, fitting.isEmpty() ? type : fitting.getFirst());
    if (meant == null && !fitting.isEmpty()) {
      return value;
    }
    if (meant != null && value instanceof Dict dict) {
      return entries(dict, meant, field, declared);
    } else if (meant instanceof Type.ListOf of && value instanceof KclList list) {
      ListBuilder sound = new ListBuilder(budget, list.size());
      for (int i = 0; i < list.size(); i++) {
        sound.add(prune(list.get(i), of.item(), field.item(i, data.placeOf(list, i)), declared));
      }
      return sound.build();
    }
    boolean sameKind =
        Types.members(type).stream().anyMatch(each -> validation.fits(value, Types.basic(each)));
    String found = sameKind ? "another value" : Values.typeName(value);
    faults.add(
        new KclError(field.name() + " must be " + type + ", but it is " + found, field.place())
            .note("it is declared here", declared));
    return Nil.NONE;
  }

  /**
   * Returns the member of a union that a dict or a list comes closest to, if any is of its kind.
   */
  private @Nullable Type meant(Object value, Type type) {
    return Types.members(type).stream()
        .filter(member ->
            value instanceof KclList
                ? member instanceof Type.ListOf
                : value instanceof Dict
                    && (member instanceof SchemaType || member instanceof Type.DictOf))
        .min(
            Comparator.comparingInt(
                member -> value instanceof Dict dict ? distance(dict, member) : 0))
        .orElse(null);
  }

  private int distance(Dict dict, Type holder) {
    return IntStream.range(0, dict.size())
        .map(i -> {
          Type type = typeOfKey(holder, dict.key(i));
          return type == null ? 2 : validation.fits(dict.value(i), type) ? 0 : 1;
        })
        .sum();
  }

  private Dict entries(Dict dict, Type holder, Field field, @Nullable Span declared) {
    DictBuilder sound = new DictBuilder(budget, dict.size());
    for (int i = 0; i < dict.size(); i++) {
      String key = dict.key(i);
      Field entry = field.entry(key, requireNonNullElse(dict.op(i).span(), field.place()));
      Type type = typeOfKey(holder, key);
      if (type == null) {
        faults.add(((SchemaType) holder).noAttribute(key).at(entry.place()));
        continue;
      }
      Type keys = typeOfKeys(holder, key);
      if (!validation.fits(key, keys)
          && !(key.matches("-?\\d{1,18}") && validation.fits(Long.valueOf(key), keys))) {
        faults.add(
            new KclError("the key " + entry.name() + " must be " + keys, entry.place())
                .note("it is declared here", declaration(holder, key, declared)));
        continue;
      }
      int known = faults.count();
      Object value = prune(dict.value(i), type, entry, declaration(holder, key, declared));
      sound.add(key, value, dict.op(i));
      if (faults.count() > known) {
        faults.spoil(entry.place());
      }
    }
    return sound.build(dict.origin());
  }

  /** Returns the type that a key itself must have. */
  private static Type typeOfKeys(Type holder, String key) {
    if (!(holder instanceof SchemaType schema)) {
      return ((Type.DictOf) holder).key();
    }
    SchemaType.Index index = schema.shape().index();
    return index == null || schema.shape().attributes().containsKey(key)
        ? Type.Basic.STR
        : index.key();
  }

  private static @Nullable Type typeOfKey(Type holder, String key) {
    return holder instanceof SchemaType schema
        ? schema.typeOfKey(key)
        : ((Type.DictOf) holder).value();
  }

  private static @Nullable Span declaration(Type holder, String key, @Nullable Span outer) {
    if (!(holder instanceof SchemaType schema)) {
      return outer;
    }
    SchemaType.Attribute attribute = schema.shape().attributes().get(key);
    return attribute != null ? attribute.span() : schema.syntax().span();
  }
}
