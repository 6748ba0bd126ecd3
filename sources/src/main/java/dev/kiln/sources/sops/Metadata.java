package dev.kiln.sources.sops;

import dev.kiln.sources.sops.Node.Comment;
import dev.kiln.sources.sops.Node.Entry;
import dev.kiln.sources.sops.Node.Mapping;
import dev.kiln.sources.sops.Node.Sequence;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The {@code sops} block of a file or a part of it, under the flat names that dotenv gives it. */
record Metadata(NavigableMap<String, String> fields, String prefix) {
  static final String KEY = "sops";

  /** No name that SOPS writes is longer, and a file could make far longer ones by nesting. */
  private static final int MAX_NAME = 200;

  /** Tells the metadata from a value that a user has named {@code sops}. */
  static boolean isIn(Node item) {
    return item instanceof Entry(String key, Mapping block)
        && key.equals(KEY)
        && block.entries().stream()
            .anyMatch(field -> field.key().equals("mac") || field.key().equals("lastmodified"));
  }

  static Metadata of(Node block) {
    NavigableMap<String, String> fields = new TreeMap<>();
    flatten("", block, fields);
    return new Metadata(fields, "");
  }

  private static void flatten(String name, Node node, NavigableMap<String, String> fields) {
    if (name.length() > MAX_NAME) {
      return;
    }
    switch (node) {
      case Scalar scalar -> fields.put(name, scalar.shown());
      case Mapping mapping -> mapping.items().forEach(item -> flatten(name, item, fields));
      case Entry(String key, Node value) ->
          flatten(name.isEmpty() ? key : name + "__map_" + key, value, fields);
      case Sequence sequence -> {
        int index = 0;
        for (Node item : sequence.items()) {
          if (!(item instanceof Comment)) {
            flatten(name + "__list_" + index++, item, fields);
          }
        }
      }
      case Comment _ -> {}
    }
  }

  /** Returns a field, which is empty if it is missing. */
  String text(String name) {
    return fields.getOrDefault(prefix + name, "");
  }

  List<Metadata> list(String name) {
    List<Metadata> items = new ArrayList<>();
    while (true) {
      String item = prefix + name + "__list_" + items.size() + "__map_";
      String next = fields.ceilingKey(item);
      if (next == null || !next.startsWith(item)) {
        return items;
      }
      items.add(new Metadata(fields, item));
    }
  }
}
