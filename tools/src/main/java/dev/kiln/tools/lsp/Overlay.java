package dev.kiln.tools.lsp;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** A tree with some files replaced or added. */
final class Overlay implements Tree {
  private final Tree below;
  private final Map<String, Blob> files;

  /** One request asks for the same folders many times. */
  private final Map<String, Optional<List<Entry>>> folders = new ConcurrentHashMap<>();

  Overlay(Tree below, Map<String, Blob> files) {
    this.below = below;
    this.files = files;
  }

  Overlay with(Map<String, Blob> more) {
    Map<String, Blob> all = new HashMap<>(files);
    all.putAll(more);
    return new Overlay(below, all);
  }

  @Override
  public Optional<Blob> file(String path) {
    Blob own = files.get(path);
    return own != null ? Optional.of(own) : below.file(path);
  }

  @Override
  public Optional<List<Entry>> folder(String path) {
    return folders.computeIfAbsent(path, this::list);
  }

  private Optional<List<Entry>> list(String path) {
    Map<String, Entry> entries = new TreeMap<>();
    for (String file : files.keySet()) {
      if (TreePaths.within(path, file) && !file.equals(path)) {
        String[] rest = file.substring(path.isEmpty() ? 0 : path.length() + 1).split("/", 2);
        entries.put(rest[0], new Entry(rest[0], rest.length > 1));
      }
    }
    Optional<List<Entry>> stored = below.folder(path);
    if (entries.isEmpty()) {
      return stored;
    }
    stored.orElse(List.of()).forEach(entry -> entries.putIfAbsent(entry.name(), entry));
    return Optional.of(List.copyOf(entries.values()));
  }

  @Override
  public Optional<String> brokenLink(String path) {
    return below.brokenLink(path);
  }

  @Override
  public String label(String path) {
    return below.label(path);
  }
}
