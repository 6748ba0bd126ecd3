package dev.kiln.sources.sops;

import dev.kiln.sources.sops.Node.Comment;
import dev.kiln.sources.sops.Node.Entry;
import dev.kiln.sources.sops.Node.Mapping;
import dev.kiln.sources.sops.Node.Sequence;
import java.util.List;

/** Writes documents in the layout of {@code sops decrypt}. */
final class YamlWriter {
  private static final int INDENT = 4;

  private final StringBuilder out = new StringBuilder();

  /** Whether the line so far is only dashes, so that the next item goes on it. */
  private boolean afterDash;

  private YamlWriter() {}

  static String write(List<Mapping> documents) {
    var writer = new YamlWriter();
    for (Mapping document : documents) {
      writer.out.append(writer.out.isEmpty() ? "" : "---\n");
      writer.collection(document.items(), "{}", 0);
    }
    return writer.out.toString();
  }

  private void collection(List<Node> items, String empty, int column) {
    String inline = "";
    for (int i = 0; i < items.size(); i++) {
      boolean beforeLeaf = i + 1 < items.size() && isLeaf(items.get(i + 1));
      switch (items.get(i)) {
        case Comment comment when comment.inline() && beforeLeaf ->
            inline = " #" + oneLine(comment);
        case Comment comment -> start(column).append('#').append(oneLine(comment)).append('\n');
        case Entry entry -> {
          key(entry.key(), column);
          value(entry.value(), column, (column / INDENT + 1) * INDENT, inline);
          inline = "";
        }
        case Node item -> {
          start(column).append("- ");
          afterDash = true;
          value(item, column, column + 2, inline);
          inline = "";
        }
      }
    }
    if (items.stream().allMatch(Comment.class::isInstance)) {
      start(column).append(empty).append('\n');
    }
  }

  /** YAML 1.1 has more line breaks, after which a comment's text would be read as values. */
  private static String oneLine(Comment comment) {
    return comment.text().replaceAll("\\R", " ");
  }

  private static boolean isLeaf(Node item) {
    return (item instanceof Entry entry ? entry.value() : item) instanceof Scalar;
  }

  /** YAML has another form for long keys. */
  private void key(String key, int column) {
    String written = YamlScalars.line(key);
    if (key.length() > 128) {
      start(column).append("? ").append(written).append('\n');
      start(column).append(':');
    } else {
      start(column).append(key.equals("<<") ? "!!merge <<" : written).append(':');
    }
  }

  private void value(Node value, int parent, int column, String comment) {
    switch (value) {
      case Mapping mapping -> nested(mapping.items(), "{}", column);
      case Sequence sequence -> nested(sequence.items(), "[]", column);
      case Scalar scalar -> {
        Bounds.checkSize(out.length() + column * scalar.text().lines().count());
        String[] lines = YamlScalars.write(scalar, parent, column).split("\n", 2);
        finish(lines[0] + comment + (lines.length > 1 ? "\n" + lines[1] : ""));
      }
      case Entry _, Comment _ -> throw new IllegalArgumentException("not a value");
    }
  }

  private void nested(List<Node> items, String empty, int column) {
    if (items.isEmpty()) {
      finish(empty);
    } else {
      out.append(afterDash ? "" : "\n");
      collection(items, empty, column);
    }
  }

  private void finish(String value) {
    out.append(afterDash ? "" : " ").append(value).append('\n');
    afterDash = false;
  }

  private StringBuilder start(int column) {
    out.repeat(' ', afterDash ? 0 : column);
    afterDash = false;
    return out;
  }
}
