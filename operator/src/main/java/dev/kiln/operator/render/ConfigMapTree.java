package dev.kiln.operator.render;

import dev.kiln.crds.Source;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.Archives;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The files of a ConfigMap. */
final class ConfigMapTree {
  private ConfigMapTree() {}

  static Snapshot of(Source.ConfigMap source, Data data) {
    List<Source.Item> items =
        !source.items().isEmpty()
            ? source.items()
            : data.values().keySet().stream()
                .map(key -> new Source.Item(key, isArchive(data, key) ? "." : key))
                .toList();
    Map<String, Blob> files = new HashMap<>();
    Set<String> brokenLinks = new HashSet<>();
    long unpacked = 0;
    try {
      for (Source.Item item : items) {
        byte[] content = data.values().get(item.key());
        if (content == null) {
          throw SourceException.invalid("it has no key `" + item.key() + "`");
        } else if (isArchive(data, item.key())) {
          Snapshot archive = Archives.unpack(content, SourceLimits.CONFIG_MAP);
          unpacked += archive.size();
          if (unpacked > SourceLimits.CONFIG_MAP.bytes()) {
            throw SourceLimits.tooLarge(
                "the content of its archives", SourceLimits.CONFIG_MAP.bytes());
          }
          archive.files().forEach((path, blob) -> add(files, item.path() + "/" + path, blob));
          archive.brokenLinks().forEach(link -> brokenLinks.add(item.path() + "/" + link));
        } else {
          add(files, item.path(), Blob.of(content));
        }
      }
      return Snapshot.of(files, brokenLinks);
    } catch (IllegalArgumentException e) {
      throw SourceException.invalid(String.valueOf(e.getMessage()))
          .within("the ConfigMap " + source.name());
    } catch (SourceException e) {
      throw e.within("the ConfigMap " + source.name());
    }
  }

  private static boolean isArchive(Data data, String key) {
    return data.binary().contains(key) && (key.endsWith(".tar.gz") || key.endsWith(".tgz"));
  }

  private static void add(Map<String, Blob> files, String path, Blob blob) {
    if (files.put(path, blob) != null) {
      throw SourceException.invalid("`" + path + "` is given twice");
    }
  }
}
