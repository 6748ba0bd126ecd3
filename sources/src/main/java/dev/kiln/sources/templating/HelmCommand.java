package dev.kiln.sources.templating;

import dev.kiln.engine.host.Charts;
import dev.kiln.sources.schema.Capabilities;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** One {@code helm template}: its command line, and what its errors mean. */
record HelmCommand(Path program, Charts.Release release, Capabilities capabilities) {
  /** Returns what helm prints. */
  String run(ChartCopy copy, String values, Allowance allowance) {
    try (var sandbox = new Sandbox()) {
      String chart = copy.writeTo(sandbox.folder());
      Sandbox.Exit exit =
          sandbox.run(words(chart), environment(sandbox.folder(), allowance), values, allowance);
      if (exit.code() != 0) {
        throw failure(exit, sandbox.folder());
      }
      return exit.output();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot run helm: " + e.getMessage(), e);
    }
  }

  /** Without {@code --enable-dns} and {@code --dry-run=server}, no template reaches an address. */
  private List<String> words(String chart) {
    List<String> words =
        new ArrayList<>(
            List.of(
                program.toString(),
                "template",
                release.name(),
                "./" + chart,
                "--namespace",
                release.namespace(),
                "--include-crds",
                "--values",
                "/dev/stdin"));
    if (!capabilities.version().isEmpty()) {
      words.add("--kube-version=" + capabilities.version());
    }
    capabilities.apis().forEach(api -> words.add("--api-versions=" + api));
    return words;
  }

  /** Each place where helm looks for plugins, logins or a cluster is in an empty home. */
  private static Map<String, String> environment(Path folder, Allowance allowance) {
    Path home = folder.resolve("home");
    return Map.of(
        "HOME", home.toString(),
        "KUBECONFIG", home.resolve("kubeconfig").toString(),
        "TMPDIR", folder.toString(),
        "TZ", "UTC",
        "HELM_NO_PLUGINS", "1",
        "GOMAXPROCS", "2",
        // Go collects garbage harder near this mark, so that only live data passes the limit.
        "GOMEMLIMIT", String.valueOf(allowance.memoryBytes() / 4 * 3));
  }

  /** What helm says before its error are warnings, which may quote values. */
  private static Charts.Failure failure(Sandbox.Exit exit, Path folder) {
    String text =
        exit.errors()
            .replace(folder + "/", "")
            .lines()
            .dropWhile(line -> !line.startsWith("Error: "))
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("Use --debug flag"))
            .collect(Collectors.joining(" "))
            .replaceFirst("^Error: ", "");
    if (text.isEmpty()) {
      return new Charts.Failure(
          "helm ended with the status " + exit.code() + ", and gave no reason",
          "see whether `helm template` runs the chart");
    }
    return new Charts.Failure(
        text,
        text.contains("missing in charts/")
            ? "Kiln fetches no subchart: run `helm dependency build`, and commit `charts/`"
            : "");
  }
}
