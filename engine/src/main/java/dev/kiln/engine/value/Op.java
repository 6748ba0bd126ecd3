package dev.kiln.engine.value;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Merge;
import org.jspecify.annotations.Nullable;

/**
 * How a dict's entry merges into another dict, and where it was written.
 *
 * @param index the position in a list that it applies to, as in {@code key[1] += items}
 * @param verbatim whether the entry is a manifest's, whose key is data even if it starts with
 *     {@code _}
 */
public record Op(Merge merge, @Nullable Long index, @Nullable Span span, boolean verbatim) {
  /** The operator of entries that no program wrote, such as decoded ones. */
  public static final Op UNION = new Op(Merge.UNION, null, null);

  /** The operator of a manifest's entries. */
  public static final Op VERBATIM = UNION.asVerbatim();

  public Op(Merge merge, @Nullable Long index, @Nullable Span span) {
    this(merge, index, span, false);
  }

  public Op asVerbatim() {
    return new Op(merge, index, span, true);
  }

  /** Returns an operator that replaces the earlier value, at the same place. */
  public Op overriding() {
    return merge == Merge.OVERRIDE && index == null
        ? this
        : new Op(Merge.OVERRIDE, null, span, verbatim);
  }
}
