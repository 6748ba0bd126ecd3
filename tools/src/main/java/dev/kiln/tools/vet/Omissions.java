package dev.kiln.tools.vet;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.eval.Validation;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import org.jspecify.annotations.Nullable;

/** Finds the required attributes that have no value, now that the schemas' defaults are in. */
record Omissions(Validation validation, Faults faults) {
  void find(Object document, Span start) {
    find(document, new Field("", start));
  }

  private void find(Object value, Field field) {
    if (value instanceof KclList list) {
      for (int i = 0; i < list.size(); i++) {
        Span origin = list.get(i) instanceof Dict item ? item.origin() : null;
        find(list.get(i), field.item(i, inData(origin, field)));
      }
    } else if (value instanceof Dict dict) {
      for (int i = 0; i < dict.size(); i++) {
        Span written = dict.op(i).span();
        int known = faults.count();
        if (dict instanceof Instance instance && dict.value(i) instanceof Nil) {
          require(instance, dict.key(i), written, field);
        }
        find(dict.value(i), field.entry(dict.key(i), inData(written, field)));
        if (faults.count() > known && written != null) {
          faults.spoil(written);
        }
      }
    }
  }

  private void require(Instance instance, String key, @Nullable Span written, Field field) {
    SchemaType.Attribute attribute = instance.schema().shape().attributes().get(key);
    if (attribute == null || !attribute.required()) {
      return;
    }
    boolean isNull = validation.isData(written);
    if (isNull && faults.isSpoiled(written)) {
      return;
    }
    Field entry =
        field.entry(key, isNull ? requireNonNull(written) : inData(instance.origin(), field));
    faults.add(
        new KclError(
                entry.name() + " is required, but it is " + (isNull ? "null" : "missing"),
                entry.place())
            .note(field.name() + " starts here", field.place())
            .note(instance.schema().name() + " declares it here", attribute.span()));
  }

  /** A value that a default gave has its place in the schema. */
  private Span inData(@Nullable Span place, Field around) {
    return place != null && validation.isData(place) ? place : around.place();
  }
}
