package dev.kiln.sources.chart;

import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.net.Versions;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * One version of a chart, as a repository's index lists it. What the index leaves out is empty.
 *
 * @param digest the SHA-256 of the archive
 * @param url where the archive is, which may be relative to the repository
 */
record ChartVersion(String version, String digest, String url) {

  /** Returns the version that is written just so, else the highest in that range. */
  static ChartVersion choose(List<ChartVersion> all, String wanted) {
    List<String> names = all.stream().map(ChartVersion::version).toList();
    Optional<String> found =
        names.contains(wanted) ? Optional.of(wanted) : Versions.findHighest(names, wanted);
    return all.get(names.indexOf(found.orElseThrow(() -> lack(names, wanted))));
  }

  private static SourceException lack(List<String> names, String wanted) {
    String highest =
        names.stream()
            .flatMap(name -> Versions.parse(name).stream())
            .max(Comparator.naturalOrder())
            .map(version -> "; the highest is " + version)
            .orElse("");
    return SourceException.unavailable("the chart has no version `" + wanted + "`" + highest);
  }
}
