package dev.kiln.tools.lsp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.TextDocumentContentChangeEvent;
import org.eclipse.lsp4j.TextDocumentItem;
import org.eclipse.lsp4j.VersionedTextDocumentIdentifier;
import org.jspecify.annotations.Nullable;

/** The files that the editor has open, by their paths in the tree of the whole disk. */
final class Buffers {
  /** Where a text that is no file is taken to be, each alone in a folder. */
  private static final String UNTITLED = ".untitled/";

  /** {@code blob} is the text as the engine reads it. */
  record Buffer(String uri, int version, String text, Blob blob, boolean edited) {}

  private final FolderTree disk;
  private final String base;

  /** The one that changed last comes first. */
  private final LinkedHashMap<String, Buffer> open = new LinkedHashMap<>();

  /** Takes the folder whose packages a text that is no file can import. */
  Buffers(FolderTree disk, String base) {
    this.base = base;
    this.disk = disk;
  }

  /** Returns the file that a URI names, if it names one. */
  static Optional<Path> onDisk(String uri) {
    if (!uri.startsWith("file:")) {
      return Optional.empty();
    }
    // Editors differ in what they escape, and `URI` refuses much of what they leave.
    String escaped =
        uri.replaceFirst("^file:(//(localhost)?)?", "")
            .replaceAll("%(?!\\p{XDigit}{2})", "%25")
            .replace("+", "%2B");
    try {
      return Optional.of(Path.of(URLDecoder.decode(escaped, UTF_8)))
          .filter(Path::isAbsolute)
          .map(Path::normalize);
    } catch (IllegalArgumentException _) {
      return Optional.empty();
    }
  }

  String pathOf(String uri) {
    return onDisk(uri)
        .map(disk::pathOf)
        .orElseGet(() -> TreePaths.join(base, UNTITLED + Blob.of(uri).digest() + "/untitled.k"));
  }

  /** Returns the URI of a path, as the editor spelt it if it has the file open. */
  String uriOf(String path) {
    Buffer buffer = open.get(path);
    return buffer != null ? buffer.uri : disk.onDisk(path).toUri().toString();
  }

  void open(TextDocumentItem item) {
    put(item.getUri(), item.getVersion(), item.getText(), false);
  }

  void change(VersionedTextDocumentIdentifier file, List<TextDocumentContentChangeEvent> changes) {
    Buffer before = open.get(pathOf(file.getUri()));
    if (before == null) {
      return;
    }
    String text = before.text;
    for (TextDocumentContentChangeEvent change : changes) {
      text =
          change.getRange() == null
              ? change.getText()
              : replaced(text, change.getRange(), change.getText());
    }
    put(before.uri, Objects.requireNonNullElse(file.getVersion(), before.version), text, true);
  }

  private static String replaced(String text, Range range, String with) {
    var lines = new Lines(text);
    int start = lines.offset(range.getStart());
    return text.substring(0, start)
        + with
        + text.substring(Math.max(start, lines.offset(range.getEnd())));
  }

  private void put(String uri, int version, String text, boolean edited) {
    open.putFirst(pathOf(uri), new Buffer(uri, version, text, Blob.of(text), edited));
  }

  void close(String path) {
    open.remove(path);
  }

  @Nullable Buffer get(String path) {
    return open.get(path);
  }

  Set<String> paths() {
    return open.keySet();
  }

  /** Returns the paths of the files that have changed since they were opened. */
  Set<String> edited() {
    return open.entrySet().stream()
        .filter(each -> each.getValue().edited)
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** Returns 1 if the editor counts a byte order mark as a file's first character, and else 0. */
  int shift(String path) {
    Buffer buffer = open.get(path);
    return buffer != null && buffer.text.startsWith("\uFEFF") ? 1 : 0;
  }

  /** Returns the disk as it would be if all were saved now. */
  Overlay tree() {
    Map<String, Blob> files = new HashMap<>();
    open.forEach((path, buffer) -> files.put(path, buffer.blob));
    return new Overlay(disk, files);
  }
}
