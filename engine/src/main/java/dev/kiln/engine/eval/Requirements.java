package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Checks that instances have their required attributes. One that is made while another is being
 * built may still be completed by a merge, so the check waits for the outermost one.
 */
final class Requirements {
  private final Budget budget;
  private int depth;

  /** Whether an instance that lacks an attribute was made since the last check. */
  private boolean doubt;

  Requirements(Budget budget) {
    this.budget = budget;
  }

  /** Starts an instance, or its config. Pair it with {@link #close}. */
  void open() {
    depth++;
  }

  void close() {
    depth--;
  }

  /** Leaves the instances that are being built, and returns what {@link #resume} needs. */
  int suspend() {
    int state = depth * 2 + (doubt ? 1 : 0);
    depth = 0;
    doubt = false;
    return state;
  }

  void resume(int state) {
    depth = state / 2;
    doubt = state % 2 == 1;
  }

  /** Returns whether a new instance has the attributes in the given slots. */
  boolean note(Instance instance, int[] required) {
    for (int slot : required) {
      if (instance.value(slot) instanceof Nil) {
        doubt = true;
        return false;
      }
    }
    return true;
  }

  void verifyIfOutermost(Object value) {
    if (depth == 1 && doubt) {
      doubt = false;
      verify(value);
    }
  }

  /** Fails at the first instance in a value that lacks a required attribute. */
  void verify(Object value) {
    budget.work(1);
    if (value instanceof KclList list) {
      list.forEach(this::verify);
    } else if (value instanceof Instance instance) {
      if (!instance.isComplete()) {
        verifyOwn(instance);
        verifyValues(instance);
        instance.markComplete();
      }
    } else if (value instanceof Dict dict) {
      verifyValues(dict);
    }
  }

  private void verifyValues(Dict dict) {
    for (int i = 0; i < dict.size(); i++) {
      try {
        verify(dict.value(i));
      } catch (KclError error) {
        error.note("in `" + dict.key(i) + "`", dict.op(i).span());
        if (dict instanceof Instance of
            && !of.schema().shape().attributes().containsKey(dict.key(i))) {
          Stmt.IndexSignature index = of.schema().syntax().index();
          error.note("its type is given here", index == null ? null : index.span());
        }
        throw error;
      }
    }
  }

  private static void verifyOwn(Instance instance) {
    Map<String, Span> missing = new LinkedHashMap<>();
    instance
        .schema()
        .shape()
        .attributes()
        .forEach((name, attribute) -> {
          if (attribute.required() && instance.get(name) instanceof Nil) {
            missing.put(name, attribute.span());
          }
        });
    if (missing.isEmpty()) {
      return;
    }
    String schema = instance.schema().name();
    KclError error =
        new KclError(
                schema + " needs a value for `" + String.join("`, `", missing.keySet()) + "`",
                instance.origin())
            .caughtAs(
                "attribute '%s' of %s is required and can't be None or Undefined"
                    .formatted(missing.keySet().iterator().next(), schema));
    missing.forEach((name, span) -> {
      if (instance.configured().indexOf(name) >= 0) {
        error.note("it is left empty here", instance.op(instance.keys().indexOf(name)).span());
      }
      error.note("`" + name + "` is declared here, as required", span);
    });
    List<String> given = instance.configured().asList();
    int last = given.isEmpty() ? -1 : instance.keys().indexOf(given.getLast());
    throw error.note("the config ends here", last < 0 ? null : instance.op(last).span());
  }
}
