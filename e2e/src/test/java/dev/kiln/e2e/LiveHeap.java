package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Program;
import dev.kiln.e2e.rig.Shell;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads how much of an operator's heap is reachable. */
public final class LiveHeap {
  private static final Pattern TOTAL = Pattern.compile("(?m)^Total +\\d+ +(\\d+)$");

  /** The collector leaves some dead space in place, which a histogram lists as filler objects. */
  private static final Pattern FILLER =
      Pattern.compile("(?m)^ *\\d+: +\\d+ +(\\d+) +\\S*jdk\\.internal\\.vm\\.Filler");

  private LiveHeap() {}

  /** Returns the classes of the objects that survive a full collection, the largest first. */
  public static String histogram(Operator operator) {
    String pid = Long.toString(operator.program().pid());
    return new Shell(Path.of(".")).run(Program.ofJdk("jcmd"), pid, "GC.class_histogram").ok();
  }

  public static double mebibytes(Operator operator) {
    String histogram = histogram(operator);
    Matcher total = TOTAL.matcher(histogram);
    assertThat(total.find()).as("the histogram has a total").isTrue();
    long dead =
        FILLER.matcher(histogram).results().mapToLong(row -> Long.parseLong(row.group(1))).sum();
    return (Long.parseLong(total.group(1)) - dead) / (double) (1 << 20);
  }
}
