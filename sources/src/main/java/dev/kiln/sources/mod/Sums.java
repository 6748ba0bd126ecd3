package dev.kiln.sources.mod;

/**
 * The sums of one entry of a lock. Either may be empty.
 *
 * @param kcl its {@code sum}
 * @param kiln its {@code kiln_sum}
 */
record Sums(String kcl, String kiln) {
  static final Sums NONE = new Sums("", "");

  boolean isEmpty() {
    return equals(NONE);
  }
}
