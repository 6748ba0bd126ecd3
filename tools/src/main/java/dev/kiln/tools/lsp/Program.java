package dev.kiln.tools.lsp;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.jspecify.annotations.Nullable;

/** A checked program, with the way from its spans to the editor's files and positions. */
final class Program {
  /** What a check gave: the module of the entry files, or what is wrong with the program. */
  record Checked(@Nullable CheckedModule module, List<Diagnostic> diagnostics) {}

  final Workspace workspace;
  final Checked checked;
  final Packages.Outcome packages;
  final Meanings meanings = new Meanings();

  private final Map<SourceFile, Lines> lines = new HashMap<>();
  private final Map<String, String> realPaths = new HashMap<>();

  Program(Workspace workspace, Checked checked, Packages.Outcome packages) {
    this.workspace = workspace;
    this.checked = checked;
    this.packages = packages;
  }

  /** Returns the module of the entry files. There is one if {@link #file} finds a file. */
  CheckedModule module() {
    return requireNonNull(checked.module);
  }

  List<ParsedFile> entries() {
    return checked.module == null ? List.of() : module().files();
  }

  /** Returns an entry file, unless the program could not be loaded. */
  Optional<ParsedFile> file(String path) {
    String label = workspace.disk.label(path);
    return entries().stream().filter(file -> file.source().label().equals(label)).findFirst();
  }

  List<Site> sitesOf(SourceFile entry) {
    return meanings.sitesOf(module(), entry);
  }

  List<Meaning> meaningsOf(Site site) {
    return meanings.of(module(), site);
  }

  /** Tells whether a label is that of a file that is only in the cache. */
  boolean isCached(String label) {
    return label.startsWith("@")
        && packages.mounts().containsKey(label.substring(1).split("/", 2)[0]);
  }

  /** Returns the path of the file that has a label. One in the cache is first copied out. */
  String pathOf(String label) {
    if (!isCached(label)) {
      return TreePaths.resolve(workspace.base, label).orElse(label);
    }
    String[] parts = label.substring(1).split("/", 2);
    return TreePaths.join(
        workspace.copies.folderOf(parts[0], requireNonNull(packages.mounts().get(parts[0]))),
        parts.length > 1 ? parts[1] : "");
  }

  /**
   * Returns a text that is the same for a file in all programs, by whichever link they reach it.
   */
  String identityOf(String label) {
    if (isCached(label)) {
      Mount mount = requireNonNull(packages.mounts().get(label.substring(1).split("/", 2)[0]));
      return workspace.copies.written(mount).isPresent() ? pathOf(label) : label;
    }
    return realPaths.computeIfAbsent(
        pathOf(label),
        path -> {
          try {
            return workspace.disk.pathOf(workspace.disk.onDisk(path).toRealPath());
          } catch (IOException _) {
            // The file has not been saved yet.
            return path;
          }
        });
  }

  Lines linesOf(SourceFile file) {
    return lines.computeIfAbsent(
        file,
        _ ->
            new Lines(
                file.text(),
                isCached(file.label()) ? 0 : workspace.buffers.shift(pathOf(file.label()))));
  }

  Range range(Span span) {
    return linesOf(span.file()).range(span);
  }

  Location location(Span span) {
    return new Location(workspace.buffers.uriOf(pathOf(span.file().label())), range(span));
  }

  /** A place counts code points from 1, and the protocol UTF-16 units from 0. */
  Location location(Place place) {
    String path = pathOf(place.file());
    int shift = place.line() == 1 ? workspace.buffers.shift(path) : 0;
    int start = units(place.text(), place.column() - 1) + shift;
    int end = units(place.text(), place.column() - 1 + place.length()) + shift;
    return new Location(
        workspace.buffers.uriOf(path),
        new Range(new Position(place.line() - 1, start), new Position(place.line() - 1, end)));
  }

  private static int units(String line, int codePoints) {
    return line.offsetByCodePoints(
        0, Math.clamp(codePoints, 0, line.codePointCount(0, line.length())));
  }
}
