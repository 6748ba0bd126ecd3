package dev.kiln.sources.sops;

/** The limits of one file. Decryption is outside a program's budget, so it has its own. */
final class Bounds {
  private static final int MEBIBYTES = 8;
  private static final int ITEMS = 100_000;
  private static final int DEPTH = 100;

  private int items;

  /** Counts a value or a comment that was read. */
  void count(int depth) {
    if (depth > DEPTH) {
      throw new SopsException("it is nested deeper than the limit of " + DEPTH + " levels");
    } else if (++items > ITEMS) {
      throw new SopsException("it has more values than the limit of " + ITEMS + ". Split it");
    }
  }

  /** Checks the length of the encrypted file, or of its plain text. */
  static void checkSize(long length) {
    if (length > MEBIBYTES << 20) {
      throw new SopsException("it is larger than the limit of " + MEBIBYTES + " MiB. Split it");
    }
  }
}
