package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Span;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Builds one list, charging for each item. */
public final class ListBuilder {
  private final Budget budget;
  private Object[] items;
  private int size;
  private @Nullable Span gap;

  public ListBuilder(Budget budget) {
    this(budget, 4);
  }

  public ListBuilder(Budget budget, long capacity) {
    budget.allocate(capacity + 2, KclList.ITEM_BYTES);
    this.budget = budget;
    items = new Object[(int) capacity];
  }

  public ListBuilder add(Object item) {
    if (size == items.length) {
      int more = Math.max(4, size / 2);
      budget.allocate(more, KclList.ITEM_BYTES);
      items = Arrays.copyOf(items, size + more);
    }
    items[size++] = item;
    return this;
  }

  /** Adds an item that the program wrote at a place. */
  public ListBuilder add(Object item, Span place) {
    return (item == Nil.UNDEFINED ? gap(place) : this).add(item);
  }

  /** Notes the list's {@link KclList#gap}, unless it has one. */
  public ListBuilder gap(@Nullable Span place) {
    gap = gap != null ? gap : place;
    return this;
  }

  /** Adds the items of a list from one position up to another. */
  public ListBuilder addAll(KclList list, int from, int to) {
    gap(list.gap());
    for (int i = from; i < to; i++) {
      add(list.get(i));
    }
    return this;
  }

  public KclList build() {
    return new KclList(items, size, gap);
  }
}
