package dev.kiln.sources.mod;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.store.WholeFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Tells a user's edits in a vendored package from the changes of its remote. What Kiln wrote is
 * known by the lock's {@code kiln_sum}, or else by a list of sums beside the package's folder.
 */
final class VendorEdits {
  private static final String LINK = "link";

  private VendorEdits() {}

  /**
   * Returns what replacing a folder would lose, a line for each file.
   *
   * @param fresh the folder that would take its place
   * @param name how messages name it
   * @param present the same folder, in a tree
   * @param lockedSum the {@code kiln_sum} that the lock has for it, or nothing
   */
  static List<String> in(Path folder, Path fresh, String name, Mount present, String lockedSum)
      throws IOException {
    Map<String, String> now = sums(folder);
    Map<String, String> next = sums(fresh);
    if (now.isEmpty()
        || now.equals(next)
        || (!now.containsValue(LINK) && Checksum.KILN_V1.of(present).equals(lockedSum))) {
      return List.of();
    }
    if (Files.isSymbolicLink(folder)) {
      return List.of(name + " (a link)");
    }
    Map<String, String> written = Files.exists(listOf(folder)) ? read(listOf(folder)) : next;
    Map<String, String> edits = new TreeMap<>();
    now.forEach((path, sum) -> {
      if (!sum.equals(written.get(path)) && !sum.equals(next.get(path))) {
        edits.put(path, written.containsKey(path) ? "edited" : "added");
      }
    });
    // Other files may be missing only because git ignores them, but code changes the package.
    for (String path : written.keySet()) {
      if (path.endsWith(".k") && next.containsKey(path) && !now.containsKey(path)) {
        edits.put(path, "deleted");
      }
    }
    return edits.entrySet().stream()
        .map(edit -> TreePaths.join(name, edit.getKey()) + " (" + edit.getValue() + ")")
        .toList();
  }

  /** Tells whether a folder has files, and not those of another. */
  static boolean differ(Path folder, Path fresh) throws IOException {
    Map<String, String> now = sums(folder);
    return !now.isEmpty() && !now.equals(sums(fresh));
  }

  /** Notes what a folder holds that was just written, if no lock can tell that later. */
  static void remember(Resolved resolved, Path folder) throws IOException {
    if (!resolved.digest().isEmpty() && !resolved.followsBranch() && !resolved.isPart()) {
      Files.deleteIfExists(listOf(folder));
      return;
    }
    var text = new StringBuilder();
    sums(folder).forEach((path, sum) -> text.append(sum).append("  ").append(path).append('\n'));
    WholeFile.write(listOf(folder), text.toString().getBytes(UTF_8));
  }

  private static Path listOf(Path folder) {
    return folder.resolveSibling(folder.getFileName() + ".sha256");
  }

  private static Map<String, String> read(Path list) throws IOException {
    Map<String, String> sums = new TreeMap<>();
    for (String line : Files.readAllLines(list)) {
      String[] parts = line.split("  ", 2);
      sums.put(parts[parts.length - 1], parts[0]);
    }
    return sums;
  }

  /** Kiln writes no link, so one is never followed, and equals no file. */
  private static Map<String, String> sums(Path folder) throws IOException {
    Map<String, String> sums = new TreeMap<>();
    if (!Files.exists(folder, NOFOLLOW_LINKS)) {
      return sums;
    }
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(each -> !Files.isDirectory(each, NOFOLLOW_LINKS)).toList()) {
        sums.put(
            folder.relativize(file).toString(),
            Files.isRegularFile(file, NOFOLLOW_LINKS)
                ? HexFormat.of().formatHex(Digests.sha256().digest(Files.readAllBytes(file)))
                : LINK);
      }
    }
    return sums;
  }
}
