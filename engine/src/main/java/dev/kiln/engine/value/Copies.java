package dev.kiln.engine.value;

/**
 * Copies typed arrays. Under the quick compiler, which the operator uses, {@code clone} and {@code
 * Arrays.copyOf} of any but an {@code Object[]} or a primitive array call into the JVM.
 */
public final class Copies {
  private Copies() {}

  /** Fills a new array with as much of another as fits, and returns it. */
  public static <T> T[] of(T[] source, T[] empty) {
    System.arraycopy(source, 0, empty, 0, Math.min(source.length, empty.length));
    return empty;
  }
}
