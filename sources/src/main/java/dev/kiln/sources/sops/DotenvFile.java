package dev.kiln.sources.sops;

import dev.kiln.sources.sops.Node.Comment;
import dev.kiln.sources.sops.Node.Entry;
import dev.kiln.sources.sops.Node.Mapping;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Reads and writes dotenv files as SOPS does, for which quotes and spaces are part of a value. */
final class DotenvFile {
  private static final String METADATA = Metadata.KEY + "_";

  /** SOPS keeps a CR as part of a value. Only one on a line of its own making came later. */
  private static final Pattern CRLF = Pattern.compile("(?m)^sops_.*\r\n");

  private DotenvFile() {}

  /** Returns the lines, with those of the metadata under one key as in the other formats. */
  static Mapping read(String text) {
    List<Node> items = new ArrayList<>();
    List<Node> metadata = new ArrayList<>();
    var bounds = new Bounds();
    String[] lines = text.split(CRLF.matcher(text).find() ? "\r?\n" : "\n", -1);
    for (int i = 0; i < lines.length; i++) {
      String line = lines[i];
      bounds.count(0);
      int equals = line.indexOf('=');
      if (line.startsWith("#")) {
        items.add(new Comment(line.substring(1), false));
      } else if (equals >= 0) {
        Scalar value = Scalar.of(line.substring(equals + 1).replace("\\n", "\n"));
        if (line.startsWith(METADATA)) {
          metadata.add(new Entry(line.substring(METADATA.length(), equals), value));
        } else {
          items.add(new Entry(line.substring(0, equals), value));
        }
      } else if (!line.isBlank()) {
        throw SopsException.damaged("line " + (i + 1) + " is not NAME=VALUE");
      }
    }
    items.add(new Entry(Metadata.KEY, new Mapping(metadata)));
    return new Mapping(items);
  }

  static String write(Mapping document) {
    var out = new StringBuilder();
    for (Node item : document.items()) {
      if (item instanceof Comment comment) {
        out.append('#').append(comment.text()).append('\n');
      } else if (item instanceof Entry(String key, Scalar value)) {
        out.append(key).append('=').append(value.shown().replace("\n", "\\n")).append('\n');
      }
    }
    return out.toString();
  }
}
