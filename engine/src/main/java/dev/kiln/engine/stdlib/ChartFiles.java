package dev.kiln.engine.stdlib;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.Environment;
import dev.kiln.engine.host.Charts;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.LfsPointer;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A Helm chart in the program's trees, and how messages name its files. */
record ChartFiles(Location place, Snapshot files, boolean packed) {
  private static final String CHART = "Chart.yaml";
  private static final int MAX_ENTRIES = 10_000;
  private static final long MAX_BYTES = 32 << 20;

  /** A template as helm names it: the chart's name, the path in it, and maybe a line and column. */
  private static final Pattern TEMPLATE =
      Pattern.compile(
          "(?<![\\w./-])[\\w.-]++/((?:charts/[\\w.-]++/){0,20}templates/[^\\s:()\"]++)(?::(\\d{1,9})(?::(\\d{1,9}))?)?");

  /** Takes a mount's name, or else the path of a folder or an archive. */
  static ChartFiles find(Call call, String written) {
    Environment.Workspace workspace = call.run().environment().workspace();
    Optional<Location> mount = workspace.mount(written);
    Location path = workspace.locate(written);
    Location place = mount.filter(one -> isChart(one) || !isChart(path)).orElse(path);
    Map<String, Blob> files = new HashMap<>();
    if (isChart(place)) {
      new Walk(place, files, call.budget()).folder("");
      return new ChartFiles(place, Snapshot.of(files), false);
    } else if (place.isFolder()) {
      throw new KclError("`" + written + "` is not a chart, as it has no " + CHART)
          .hint("name the folder that holds the chart's " + CHART);
    } else if (place.stored().isEmpty()) {
      throw new KclError(
              "cannot find the chart `" + written + "`: there is no such mount, folder or file")
          .hint(
              "a path starts at the program's folder; a chart of a repository is a mount with `source.helm`, or `-E NAME=DIR` for a local run");
    }
    new Walk(place.parent(), files, call.budget()).file(TreePaths.name(place.path()));
    return new ChartFiles(place, Snapshot.of(files), true);
  }

  private static boolean isChart(Location folder) {
    return folder.isFolder() && folder.child(CHART).stored().isPresent();
  }

  String label() {
    return place.label().isEmpty() ? "." : place.label();
  }

  /** Returns how messages name a file, given its path in the chart. */
  String label(String path) {
    return place.child(path).label();
  }

  /** Returns the error at the call, with a note at the template that helm names last. */
  KclError error(Charts.Failure failure, Span site) {
    String message = String.valueOf(failure.getMessage());
    String start = "cannot render the chart `" + label() + "`: ";
    if (failure.isLimit()) {
      return KclError.limit(start + message);
    }
    Span inner = null;
    for (Matcher found = TEMPLATE.matcher(message); found.find(); ) {
      String text = files.file(found.group(1)).map(Blob::text).orElse("");
      if (found.group(2) != null && !text.isEmpty()) {
        int column = found.group(3) == null ? 0 : Integer.parseInt(found.group(3));
        inner =
            new SourceFile(label(found.group(1)), text)
                .at(Integer.parseInt(found.group(2)), column + 1);
      }
    }
    String named =
        TEMPLATE
            .matcher(message)
            .replaceAll(found ->
                Matcher.quoteReplacement(
                    label(found.group(1)) + message.substring(found.end(1), found.end())));
    return new KclError(start + named, site).hint(failure.hint()).note("in this template", inner);
  }

  private static final class Walk {
    private final Location root;
    private final Map<String, Blob> files;
    private final Budget budget;
    private int entries;
    private long bytes;

    Walk(Location root, Map<String, Blob> files, Budget budget) {
      this.root = root;
      this.files = files;
      this.budget = budget;
    }

    void folder(String path) {
      budget.checkClock();
      for (Tree.Entry entry :
          root.area().tree().folder(root.child(path).path()).orElse(List.of())) {
        if (++entries > MAX_ENTRIES) {
          throw tooLarge();
        } else if (entry.name().equals(".git")) {
          continue;
        }
        if (entry.folder()) {
          folder(TreePaths.join(path, entry.name()));
        } else {
          file(TreePaths.join(path, entry.name()));
        }
      }
    }

    void file(String path) {
      Location file = root.child(path);
      // Helm's copy is on disk, and a chart may hold SOPS files for keys that this run lacks.
      file.stored()
          .ifPresent(blob -> {
            bytes += blob.size();
            if (bytes > MAX_BYTES) {
              throw tooLarge();
            }
            budget.allocate(blob.size(), 1);
            if (path.endsWith(".tgz")) {
              LfsPointer.refuse(file.label(), blob.buffer(), null);
            }
            files.put(path, blob);
          });
    }

    private static KclError tooLarge() {
      return KclError.limit(
          "the chart is larger than the limit of %d files or %d MiB"
              .formatted(MAX_ENTRIES, MAX_BYTES >> 20));
    }
  }
}
