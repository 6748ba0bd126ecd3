package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.Type;
import org.jspecify.annotations.Nullable;

/** An immutable, ordered dict. Each entry keeps its operator for later merges. */
public sealed class Dict permits Instance {
  final Keys keys;
  final Object[] values;
  final Op[] ops;
  private final @Nullable Span origin;

  /** The result of {@link Values#weight}, or 0 until it is asked for. */
  long weight;

  /** A type that the values are known to have, or null. It only saves checking them again. */
  private @Nullable Type verified;

  /** Takes over the arrays, which may be longer than the keys. */
  public Dict(Budget budget, Keys keys, Object[] values, Op[] ops, @Nullable Span origin) {
    budget.allocate(64 + 8L * values.length);
    this.keys = keys;
    this.values = values;
    this.ops = ops;
    this.origin = origin;
  }

  public final int size() {
    return keys.size();
  }

  public final Keys keys() {
    return keys;
  }

  public final String key(int position) {
    return keys.get(position);
  }

  public final Object value(int position) {
    return values[position];
  }

  public final Op op(int position) {
    return ops[position];
  }

  /** Tells whether an entry's key is a bare name that starts with {@code _}. */
  public final boolean isPrivate(int position) {
    return keys.get(position).startsWith("_") && ops[position].key() == Op.Key.BARE;
  }

  /** Returns the value of a key, or null if there is no such key. */
  public final @Nullable Object get(String key) {
    int position = keys.indexOf(key);
    return position < 0 ? null : values[position];
  }

  /** Returns where the program built the dict. */
  public final @Nullable Span origin() {
    return origin;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing types by value could take long.
  public final boolean isVerified(Type valueType) {
    return verified == valueType;
  }

  public final void markVerified(Type valueType) {
    verified = valueType;
  }
}
