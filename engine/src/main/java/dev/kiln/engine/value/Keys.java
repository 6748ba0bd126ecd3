package dev.kiln.engine.value;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a dict in their order. Dicts made by one literal or schema share them, also among
 * threads, so only the builder that made them adds to them, before anyone else sees them.
 */
public final class Keys {
  static final Keys EMPTY = new Keys(0);

  /** Up to this many keys are searched one by one. */
  private static final int SMALL = 8;

  private String[] names;
  private int size;

  /** Open addressing; a cell holds a position plus one. */
  private int @Nullable [] table;

  Keys(int capacity) {
    names = new String[capacity];
  }

  /** Returns the keys for names that are all different. */
  public static Keys of(Collection<String> names) {
    Keys keys = new Keys(names.size());
    names.forEach(keys::add);
    return keys;
  }

  public int size() {
    return size;
  }

  public String get(int position) {
    return names[position];
  }

  public List<String> asList() {
    return Collections.unmodifiableList(Arrays.asList(names).subList(0, size));
  }

  /** Returns the position of a key, or -1. */
  public int indexOf(String name) {
    int hash = name.hashCode();
    int[] cells = table;
    if (cells == null) {
      for (int i = 0; i < size; i++) {
        if (names[i].hashCode() == hash && names[i].equals(name)) {
          return i;
        }
      }
      return -1;
    }
    for (int cell = cell(hash, cells); cells[cell] != 0; cell = (cell + 1) & (cells.length - 1)) {
      if (names[cells[cell] - 1].equals(name)) {
        return cells[cell] - 1;
      }
    }
    return -1;
  }

  /** Returns these keys followed by those of the other that are not among them. */
  public Keys union(Keys other) {
    Keys all = null;
    for (int i = 0; i < other.size; i++) {
      if (indexOf(other.names[i]) < 0) {
        all = all == null ? copy(size + other.size) : all;
        all.add(other.names[i]);
      }
    }
    return all == null ? this : all;
  }

  Keys copy(int capacity) {
    Keys copy = new Keys(0);
    copy.names = Copies.of(names, new String[capacity]);
    copy.size = size;
    copy.table = table == null ? null : Arrays.copyOf(table, table.length);
    return copy;
  }

  void add(String name) {
    if (size == names.length) {
      names = Copies.of(names, new String[Math.max(4, size * 2)]);
    }
    names[size++] = name;
    if (table != null && size * 2 <= table.length) {
      insert(size - 1, table);
    } else if (size > SMALL) {
      int[] cells = new int[Integer.highestOneBit(size) * 4];
      for (int i = 0; i < size; i++) {
        insert(i, cells);
      }
      table = cells;
    }
  }

  private void insert(int position, int[] cells) {
    int cell = cell(names[position].hashCode(), cells);
    while (cells[cell] != 0) {
      cell = (cell + 1) & (cells.length - 1);
    }
    cells[cell] = position + 1;
  }

  private static int cell(int hash, int[] cells) {
    return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(cells.length - 1);
  }
}
