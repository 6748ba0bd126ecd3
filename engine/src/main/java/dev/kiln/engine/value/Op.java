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
 */
public record Op(
    Merge merge,
    @Nullable Long index,
    @Nullable Span span,
    Key key,
    @Nullable Appended appended,
    Whole whole) {
  /** The items that a config appended to a list of a schema. */
  public record Appended(KclList items, SchemaType schema) {}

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
  public static final Op UNION = new Op(Merge.UNION, null, null, Key.DATA, null, Whole.NO);

  private static final Op NULL = UNION.overriding();

  /** Returns the operator of an entry whose key is a bare name. */
  public Op(Merge merge, @Nullable Long index, @Nullable Span span) {
    this(merge, index, span, Key.BARE, null, Whole.NO);
  }

  /** Returns the operator of a decoded value. A null is there to replace what it is merged into. */
  public static Op ofDecoded(Object value) {
    return value == Nil.NONE ? NULL : UNION;
  }

  public Op with(Key other) {
    return key == other ? this : new Op(merge, index, span, other, appended, whole);
  }

  public Op asBare(boolean bare) {
    return with(bare ? Key.BARE : Key.DATA);
  }

  public Op appending(@Nullable Appended given) {
    return new Op(merge, index, span, key, given, whole);
  }

  /** Returns an operator that replaces the earlier value, at the same place. */
  public Op overriding() {
    return merge == Merge.OVERRIDE && index == null
        ? this
        : new Op(Merge.OVERRIDE, null, span, key, null, Whole.NO);
  }

  /** Returns the operator with which a whole list replaces another, at the same place. */
  public Op replacing(Whole how) {
    return new Op(Merge.OVERRIDE, null, span, key, null, how);
  }

  public boolean extended() {
    return whole == Whole.EXTENDED;
  }
}
