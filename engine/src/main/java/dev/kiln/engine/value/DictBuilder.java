package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Span;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Builds one dict. It shares the keys and the operators of the one that it starts from until they
 * change.
 */
public final class DictBuilder {
  /** What a key takes in the arrays and the table of {@link Keys}, with room to grow. */
  private static final int KEY_BYTES = 24;

  private final Budget budget;
  private Keys keys;
  private boolean ownsKeys;
  private Object[] values;
  private Op[] ops;
  private boolean ownsOps;

  public DictBuilder(Budget budget, int capacity) {
    this.budget = budget;
    keys = Keys.EMPTY;
    values = new Object[capacity];
    ops = new Op[capacity];
    ownsOps = true;
  }

  /** Starts from the entries of a dict, with room for so many more. */
  public DictBuilder(Budget budget, Dict start, int more) {
    this.budget = budget;
    keys = start.keys;
    values = Arrays.copyOf(start.values, start.size() + more);
    ops = start.ops;
  }

  public int indexOf(String key) {
    return keys.indexOf(key);
  }

  public Object value(int position) {
    return values[position];
  }

  public Op op(int position) {
    return ops[position];
  }

  @SuppressWarnings("ReferenceEquality") // Only the very same operator saves the copy.
  public void set(int position, Object value, Op op) {
    values[position] = value;
    if (ops[position] != op) {
      ownOps();
      ops[position] = op;
    }
  }

  private void ownOps() {
    if (!ownsOps || ops.length < values.length) {
      ops = Copies.of(ops, new Op[values.length]);
      ownsOps = true;
    }
  }

  /** Adds a key that the dict does not have yet. */
  public void add(String key, Object value, Op op) {
    int size = keys.size();
    if (size == values.length) {
      budget.allocate(size, 16);
      values = Arrays.copyOf(values, Math.max(4, size * 2));
    }
    ownOps();
    if (!ownsKeys) {
      budget.allocate(size, KEY_BYTES);
      keys = keys.copy(values.length);
      ownsKeys = true;
    }
    budget.allocate(KEY_BYTES);
    keys.add(key);
    set(size, value, op);
  }

  /** Adds a key as a union entry of data, or replaces its value. */
  public DictBuilder put(String key, Object value) {
    return put(key, value, Op.UNION);
  }

  /** Adds a key with an operator, or replaces its value. */
  public DictBuilder put(String key, Object value, Op op) {
    int position = keys.indexOf(key);
    if (position < 0) {
      add(key, value, op);
    } else {
      values[position] = value;
    }
    return this;
  }

  public Dict build(@Nullable Span origin) {
    return new Dict(budget, keys, values, ops, origin);
  }

  public Instance build(Instance.Recipe recipe, @Nullable Span origin) {
    return new Instance(budget, recipe, keys, values, ops, origin);
  }
}
