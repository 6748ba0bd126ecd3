/** Takes and prints figures. */
final class Figures {
  private Figures() {}

  static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static void report(String measure, String format, Object... figures) {
    System.out.printf("%-36s %s%n", measure, format.formatted(figures));
  }

  /** Prints a figure with its target. */
  @SuppressWarnings("AnnotateFormatMethod")
  static void beside(String measure, String target, String format, Object... figures) {
    report(measure, "%s  [target: %s]", format.formatted(figures), target);
  }
}
