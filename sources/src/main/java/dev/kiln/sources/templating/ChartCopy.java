package dev.kiln.sources.templating;

import dev.kiln.engine.host.Charts;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.sops.Sops;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * The copy of a chart that helm is given. It has only plain files, and no values schema in it
 * refers to anything else. Each archive is packed anew, so that helm cannot find something in one
 * that Kiln did not see.
 */
final class ChartCopy {
  /** The name by which a template asks about the cluster. */
  static final String CAPABILITIES = "Capabilities";

  private static final long MAX_BYTES = 32 << 20;
  private static final int MAX_FILES = 10_000;
  private static final int MAX_DEPTH = 10;
  private static final String CHART = "Chart.yaml";
  private static final Pattern SUBCHART = Pattern.compile("(?s)(.*/)?charts/[^/]*\\.tgz");
  private static final Pattern VALUES = Pattern.compile("(charts/[^/]++/)*+values\\.yaml");
  private static final Pattern CLOCK = Pattern.compile("\\bnow\\s{0,9}([|)]|-?}}|\\.[A-Z])");

  private final Map<String, Blob> files;
  private final boolean packed;
  private final List<String> cutSchemas = new ArrayList<>();
  private long bytes;
  private int count;
  private boolean readsApis;
  private boolean readsClock;

  ChartCopy(Charts.Release release) {
    packed = release.packed();
    Map<String, Blob> given = release.files().files();
    files =
        packed
            ? Map.of("chart.tgz", repack(given.values().iterator().next(), "", 0))
            : copy(given, "", 0);
  }

  /** Tells whether the cluster's APIs may change the chart's output. */
  boolean readsApis() {
    return readsApis;
  }

  boolean readsClock() {
    return readsClock;
  }

  /** Returns what the user should know about the copy, or nothing. */
  String warning() {
    return cutSchemas.isEmpty()
        ? ""
        : "a `$ref` of %s leads out of its file and is not followed, so the values that it describes are not checked"
            .formatted(
                cutSchemas.getFirst() + (cutSchemas.size() > 1 ? " (and of other schemas)" : ""));
  }

  /** Writes the copy into a folder, and returns its name there. */
  String writeTo(Path folder) throws IOException {
    for (var file : files.entrySet()) {
      try {
        Path path = (packed ? folder : folder.resolve("chart")).resolve(file.getKey());
        Files.createDirectories(Objects.requireNonNull(path.getParent()));
        // Where the disk ignores case, another file could otherwise overwrite a schema.
        Files.write(path, file.getValue().bytes(), StandardOpenOption.CREATE_NEW);
      } catch (FileAlreadyExistsException | InvalidPathException _) {
        throw new Charts.Failure(
            "this machine's disk cannot hold the name `" + file.getKey() + "`", "rename the file");
      }
    }
    return packed ? "chart.tgz" : "chart";
  }

  private Map<String, Blob> copy(Map<String, Blob> chart, String prefix, int depth) {
    Map<String, Blob> copied = new HashMap<>();
    count += chart.size();
    bytes += chart.values().stream().mapToLong(Blob::size).sum();
    if (count > MAX_FILES || bytes > MAX_BYTES || depth > MAX_DEPTH) {
      throw tooLarge();
    }
    chart.forEach((path, blob) -> {
      if (path.contains("\\")) {
        // In an archive helm takes it for a slash, so that it could hide a schema's name.
        throw new Charts.Failure(
            "the name `" + prefix + path + "` has a backslash", "rename the file");
      } else if (VALUES.matcher(path).matches() && Sops.isFile(blob.text())) {
        // A template would take an encrypted `false` for true, and leave no ciphertext to refuse.
        throw new Charts.Failure(
            "its `" + prefix + path + "` is encrypted, and Kiln decrypts no file for helm",
            "give the file another name, and pass `yaml.decode(file.read(…))` of it as `values`");
      } else if (TreePaths.name(path).equals("values.schema.json")) {
        var schema = new ValuesSchema(prefix + path, blob);
        copied.put(path, schema.closed());
        if (schema.wasCut()) {
          cutSchemas.add(prefix + path);
        }
      } else if (!SUBCHART.matcher(path).matches()) {
        copied.put(path, blob);
        String text = blob.text();
        readsApis |= text.contains(CAPABILITIES);
        readsClock |= text.contains("{{") && CLOCK.matcher(text).find();
      } else if (!TreePaths.name(path).matches("(?s)[_.].*")) {
        // Helm ignores a subchart whose name starts so.
        copied.put(path, repack(blob, prefix + path, depth + 1));
      }
    });
    return copied;
  }

  private Blob repack(Blob archive, String name, int depth) {
    String subject = name.isEmpty() ? "it" : "`" + name + "`";
    Snapshot content;
    try {
      content =
          Archives.unpack(
              archive.bytes(),
              new SourceLimits(
                  Math.max(1, MAX_BYTES - bytes), MAX_FILES, SourceLimits.DEFAULT.timeout()));
    } catch (SourceException e) {
      throw e.kind() == SourceException.Kind.TOO_LARGE
          ? tooLarge()
          : new Charts.Failure(
              subject + " cannot be unpacked: " + e.getMessage(),
              "name a chart's folder, or what `helm package` wrote");
    }
    Map<String, Blob> inside = new TreeMap<>();
    boolean bare = content.file(CHART).isPresent();
    content
        .files()
        .forEach(
            (path, blob) -> inside.put(bare ? path : path.substring(path.indexOf('/') + 1), blob));
    if (!inside.containsKey(CHART)) {
      throw new Charts.Failure(subject + " has no " + CHART, "pack the chart with `helm package`");
    }
    Map<String, Blob> rooted = new HashMap<>();
    copy(inside, name.isEmpty() ? "" : name + "/", depth)
        .forEach((path, blob) -> rooted.put("chart/" + path, blob));
    try {
      return Blob.of(Archives.pack(Snapshot.of(rooted)));
    } catch (IllegalArgumentException _) {
      throw new Charts.Failure(
          subject + " holds more than one chart's folder", "pack the chart with `helm package`");
    }
  }

  private static Charts.Failure tooLarge() {
    return Charts.Failure.limit(
        "unpacked, it is larger than the limit of %d files, %d MiB or %d levels of archives"
            .formatted(MAX_FILES, MAX_BYTES >> 20, MAX_DEPTH));
  }
}
