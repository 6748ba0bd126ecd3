package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.Type;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An immutable list. Lists share an array: one that ends where the array's used part ends is
 * extended in place, which makes appending in a loop linear. So a list belongs to one run.
 */
public final class KclList implements Iterable<Object> {
  /** A reference, and a boxed number that it may point to. */
  static final int ITEM_BYTES = 24;

  private final Object[] items;
  private final int size;

  /** The result of {@link Values#weight} for the first {@link #weighed} items. */
  long weight;

  int weighed;

  private @Nullable Type verifiedType;
  private int verified;
  private final @Nullable Span gap;

  KclList(Object[] items, int size, @Nullable Span gap) {
    this.gap = gap;
    this.items = items;
    this.size = size;
  }

  /** Takes over a small array. */
  public static KclList of(Budget budget, Object... items) {
    return withGap(budget, items, null);
  }

  /** Does the same, given the list's {@link #gap}. */
  public static KclList withGap(Budget budget, Object[] items, @Nullable Span gap) {
    budget.allocate(items.length + 2L, ITEM_BYTES);
    return new KclList(items, items.length, gap);
  }

  public static KclList copyOf(Budget budget, Collection<?> items) {
    return of(budget, items.toArray());
  }

  public int size() {
    return size;
  }

  public Object get(int position) {
    return items[position];
  }

  /** Returns where the program first gave this list {@code Undefined}, as an item or to unpack. */
  public @Nullable Span gap() {
    return gap;
  }

  /** Returns a view of the items. */
  public List<Object> asList() {
    return Collections.unmodifiableList(Arrays.asList(items).subList(0, size));
  }

  @Override
  public Iterator<Object> iterator() {
    return asList().iterator();
  }

  public KclList plus(KclList more, Budget budget) {
    if (more.size == 0 && more.gap == null) {
      return this;
    } else if (size == 0 && gap == null) {
      return more;
    }
    long total = (long) size + more.size;
    Object[] target = items;
    if (total > items.length || (more.size > 0 && items[size] != null)) {
      long capacity = total + (more.size < size ? total / 2 : 0);
      budget.allocate(capacity, 4);
      target = new Object[(int) capacity];
      System.arraycopy(items, 0, target, 0, size);
    } else {
      // This list's array holds them even if the joined list is dropped.
      budget.retain(Values.weight(more));
    }
    budget.allocate(48);
    System.arraycopy(more.items, 0, target, size, more.size);
    KclList joined = new KclList(target, (int) total, gap != null ? gap : more.gap);
    joined.weight = weight;
    joined.weighed = weighed;
    joined.verifiedType = verifiedType;
    joined.verified = verified;
    return joined;
  }

  /** Returns how many of the first items are known to have a type, and need no check. */
  @SuppressWarnings("ReferenceEquality") // Comparing types by value could take long.
  public int verified(Type itemType) {
    return verifiedType == itemType ? verified : 0;
  }

  public void markVerified(Type itemType) {
    verifiedType = itemType;
    verified = size;
  }
}
