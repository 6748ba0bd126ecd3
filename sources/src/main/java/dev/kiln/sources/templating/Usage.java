package dev.kiln.sources.templating;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Measures a process with its children, as KILN_HELM may name a script that starts helm. */
final class Usage {
  private static final boolean HAS_PROC = Files.exists(Path.of("/proc/self/status"));
  private static final Pattern OWN_MEMORY = Pattern.compile("RssAnon:\\s*(\\d+) kB");
  private static final Pattern ALL_MEMORY = Pattern.compile("VmRSS:\\s*(\\d+) kB");

  /** Finding the children, or starting {@code ps}, is done once in this many measurements. */
  private static final int SELDOM = 20;

  private final ProcessHandle root;
  private final Map<Long, Duration> cpu = new HashMap<>();
  private List<ProcessHandle> all;
  private long memory;
  private long measured;

  Usage(ProcessHandle root) {
    this.root = root;
    all = List.of(root);
    try {
      // If the container runs out of memory all the same, Linux then ends helm and not Kiln.
      Files.writeString(Path.of("/proc/" + root.pid() + "/oom_score_adj"), "1000");
    } catch (IOException _) {
      // This is not Linux, or the process has ended.
    }
  }

  void measure() {
    boolean thorough = ++measured % SELDOM == 0;
    if (thorough) {
      all = Stream.concat(Stream.of(root), root.descendants()).toList();
      all.forEach(one -> one.info().totalCpuDuration().ifPresent(time -> cpu.put(one.pid(), time)));
    }
    if (HAS_PROC || thorough) {
      memory = 1024 * all.stream().mapToLong(Usage::kibibytes).sum();
    }
  }

  Duration cpu() {
    return cpu.values().stream().reduce(Duration.ZERO, Duration::plus);
  }

  long memory() {
    return memory;
  }

  private static long kibibytes(ProcessHandle process) {
    try {
      return HAS_PROC ? fromProc(process.pid()) : fromPs(process.pid());
    } catch (IOException _) {
      // It has ended.
      return 0;
    }
  }

  private static long fromProc(long pid) throws IOException {
    String status = Files.readString(Path.of("/proc/" + pid + "/status"), ISO_8859_1);
    return Stream.of(OWN_MEMORY, ALL_MEMORY)
        .map(pattern -> pattern.matcher(status))
        .filter(Matcher::find)
        .mapToLong(found -> Long.parseLong(found.group(1)))
        .findFirst()
        .orElse(0);
  }

  private static long fromPs(long pid) throws IOException {
    Process ps = new ProcessBuilder("/bin/ps", "-o", "rss=", "-p", String.valueOf(pid)).start();
    try (var output = ps.getInputStream()) {
      String size = new String(output.readAllBytes(), ISO_8859_1).strip();
      return size.matches("\\d+") ? Long.parseLong(size) : 0;
    }
  }
}
