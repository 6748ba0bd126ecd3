package dev.kiln.engine.value;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.type.SchemaType;
import org.jspecify.annotations.Nullable;

/**
 * How a dict's entry merges into another dict, and where it was written.
 *
 * @param index the position in a list that it applies to, as in {@code key[1] += items}
 * @param appended for an attribute that a config appended to, what the config gave
 * @param whole whether the value is all of an instance's list
 * @param earlier in a traced run, the oldest of the values that the entry has overridden
 */
public record Op(
    Merge merge,
    @Nullable Long index,
    @Nullable Span span,
    Key key,
    @Nullable Appended appended,
    Whole whole,
    @Nullable Earlier earlier) {
  /** The items that a config appended to a list of a schema. */
  public record Appended(KclList items, SchemaType schema) {}

  /**
   * A value that an entry has overridden, with its own operator and so its own history.
   *
   * @param joined whether the entry was merged into it, and did not replace it
   * @param later the next of the entry's earlier values, which has overridden this one
   */
  public record Earlier(Object value, Op op, boolean joined, @Nullable Earlier later) {}

  /** An instance's list has its schema's items already, so it must not be appended to them. */
  public enum Whole {
    NO,
    /** The list of an instance that {@code **} has unpacked. */
    UNPACKED,
    /** Such a list, with what the same config has appended. */
    EXTENDED
  }

  /** Where an entry's key comes from. */
  public enum Key {
    /** A name without quotes. It is private if it starts with {@code _}. */
    BARE,
    /** A quoted, computed or decoded key, which is never private. */
    DATA,
    /** A key of a manifest that {@code kube.read} gave, which is data too. */
    MANIFEST
  }

  /** The operator of entries that no program wrote. */
  public static final Op UNION = new Op(Merge.UNION, null, null, Key.DATA, null, Whole.NO, null);

  private static final Op NULL = UNION.overriding();

  /** Returns the operator of an entry whose key is a bare name. */
  public Op(Merge merge, @Nullable Long index, @Nullable Span span) {
    this(merge, index, span, Key.BARE, null, Whole.NO, null);
  }

  /** Returns the operator of a decoded value. A null is there to replace what it is merged into. */
  public static Op ofDecoded(Object value) {
    return value == Nil.NONE ? NULL : UNION;
  }

  public Op with(Key other) {
    return key == other ? this : new Op(merge, index, span, other, appended, whole, earlier);
  }

  public Op asBare(boolean bare) {
    return with(bare ? Key.BARE : Key.DATA);
  }

  public Op appending(@Nullable Appended given) {
    return new Op(merge, index, span, key, given, whole, earlier);
  }

  /** Returns an operator that replaces the earlier value, at the same place. */
  public Op overriding() {
    return merge == Merge.OVERRIDE && index == null
        ? this
        : new Op(Merge.OVERRIDE, null, span, key, null, Whole.NO, earlier);
  }

  /** Returns the operator with which a whole list replaces another, at the same place. */
  public Op replacing(Whole how) {
    return new Op(Merge.OVERRIDE, null, span, key, null, how, earlier);
  }

  public Op at(@Nullable Span place) {
    return new Op(merge, index, place, key, appended, whole, earlier);
  }

  /** Returns this operator with the place and the history of another. */
  public Op writtenAs(Op other) {
    return new Op(merge, index, other.span, key, appended, whole, other.earlier);
  }

  /** Returns this operator with one more earlier value, which is older than those it has. */
  public Op after(Object value, Op op, boolean joined) {
    return new Op(
        merge, index, span, key, appended, whole, new Earlier(value, op, joined, earlier));
  }

  public boolean extended() {
    return whole == Whole.EXTENDED;
  }
}
