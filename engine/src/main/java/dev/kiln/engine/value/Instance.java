package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.SchemaType;
import org.jspecify.annotations.Nullable;

/** The attributes of a schema, with what is needed to run the schema again. */
public final class Instance extends Dict {
  private final Recipe recipe;
  private boolean complete;

  /** The other parts of an instance, beside its attributes. */
  public record Recipe(SchemaType schema, Keys configured, Arguments arguments, boolean detached) {}

  public Instance(
      Budget budget, Recipe recipe, Keys keys, Object[] values, Op[] ops, @Nullable Span origin) {
    super(budget, keys, values, ops, origin);
    this.recipe = recipe;
  }

  public SchemaType schema() {
    return recipe.schema;
  }

  /** Returns the keys that configs gave. Only these are kept when the schema runs again. */
  public Keys configured() {
    return recipe.configured;
  }

  public Arguments arguments() {
    return recipe.arguments;
  }

  /**
   * Tells whether a merge leaves its schema out: no default is computed again, and no check runs.
   */
  public boolean isDetached() {
    return recipe.detached;
  }

  public Instance detached(Budget budget) {
    var changed = new Recipe(recipe.schema, recipe.configured, recipe.arguments, true);
    return new Instance(budget, changed, keys, values, ops, origin());
  }

  /** Tells whether this and every instance in it is known to have its required attributes. */
  public boolean isComplete() {
    return complete;
  }

  public void markComplete() {
    complete = true;
  }
}
