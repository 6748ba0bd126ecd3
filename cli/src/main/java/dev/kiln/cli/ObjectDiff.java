package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.cli.Terminal.Color;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.jgit.diff.DiffFormatter;
import org.eclipse.jgit.diff.HistogramDiff;
import org.eclipse.jgit.diff.RawText;
import org.eclipse.jgit.diff.RawTextComparator;
import org.jspecify.annotations.Nullable;

/** Unified diffs of objects, which show that a secret value changes but never what it is. */
record ObjectDiff(Redactor redactor) {
  List<String> lines(Preview.Entry change) {
    String name = redactor.redact(change.id().toString());
    String note =
        switch (change.action()) {
          case null -> "\t(paused, so it stays as it is)";
          case REPLACE -> "\t(deleted and created again)";
          case RELEASE -> "\t(stays, and is no longer managed)";
          case HAND_OVER -> "\t(stays, and moves to " + change.reason() + ")";
          case TAKE_OVER -> "\t(taken over from another source)";
          case ADOPT ->
              change.reason().isEmpty()
                  ? "\t(adopted)"
                  : "\t(adopted once approved, as "
                      + Terminal.plain(redactor.redact(change.reason()))
                      + ")";
          case CREATE, UPDATE, MARK, DELETE -> "";
        };
    boolean secret = change.id().isSecret();
    List<String> lines = new ArrayList<>();
    lines.add(Color.BOLD.paint("--- " + (change.before() == null ? "/dev/null" : "live/" + name)));
    lines.add(
        Color.BOLD.paint(
            "+++ " + (change.after() == null ? "/dev/null" : "rendered/" + name) + note));
    hunks(
            text(change.before(), change.after(), secret, "before"),
            text(change.after(), change.before(), secret, "after"))
        .lines()
        .map(Terminal::plain)
        .forEach(line ->
            lines.add(
                switch (line.isEmpty() ? ' ' : line.charAt(0)) {
                  case '-' -> Color.RED.paint(line);
                  case '+' -> Color.GREEN.paint(line);
                  case '@' -> Color.CYAN.paint(line);
                  default -> line;
                }));
    return lines;
  }

  private String text(
      @Nullable ObjectNode object, @Nullable ObjectNode other, boolean secret, String side) {
    if (object == null) {
      return "";
    }
    JsonNode counterpart = other == null ? Json.object() : other;
    ObjectNode masked = Json.object();
    sorted(object)
        .forEach((key, value) -> {
          boolean hidden = secret && (key.equals("data") || key.equals("stringData"));
          masked.set(key, mask(value, counterpart.path(key), hidden, side));
        });
    return ObjectPrinter.yaml(masked);
  }

  /**
   * Where one side holds a secret, the other holds its earlier or later value, so both are hidden.
   */
  private JsonNode mask(JsonNode value, JsonNode other, boolean hidden, String side) {
    if (value.isObject()) {
      ObjectNode masked = Json.object();
      boolean replaced =
          sorted(other).keySet().stream().anyMatch(key -> !value.has(key) && redactor.findsIn(key));
      sorted(value)
          .forEach((key, member) -> {
            boolean earlier = replaced && !other.has(key);
            masked.set(
                key(earlier ? Redactor.MASK + " (" + side + ")" : key, masked),
                mask(member, other.path(key), hidden || earlier, side));
          });
      return masked;
    }
    if (value.isArray()) {
      var masked = Json.MAPPER.createArrayNode();
      for (int i = 0; i < value.size(); i++) {
        masked.add(mask(value.get(i), counterpart(value.get(i), other, i), hidden, side));
      }
      return masked;
    }
    if (!hidden && !holdsSecret(value) && !holdsSecret(other)) {
      return value;
    }
    return TextNode.valueOf(
        other.isMissingNode() || value.equals(other)
            ? Redactor.MASK
            : Redactor.MASK + " (" + side + ")");
  }

  /** Members of a list, such as a container's variables, go by name where they have one. */
  private static JsonNode counterpart(JsonNode member, JsonNode list, int index) {
    return list.valueStream()
        .filter(other -> member.has("name") && member.get("name").equals(other.get("name")))
        .findFirst()
        .orElse(list.path(index));
  }

  private boolean holdsSecret(JsonNode value) {
    return value.isValueNode() && redactor.findsIn(value.asText());
  }

  /** Masks a key. Keys that then look alike are numbered, so that none is lost. */
  private String key(String key, ObjectNode siblings) {
    String masked = redactor.findsIn(key) ? redactor.redact(key) : key;
    String free = masked;
    for (int i = 2; siblings.has(free); i++) {
      free = masked + " (" + i + ")";
    }
    return free;
  }

  private static Map<String, JsonNode> sorted(JsonNode object) {
    Map<String, JsonNode> members = new TreeMap<>();
    object.forEachEntry(members::put);
    return members;
  }

  private static String hunks(String before, String after) {
    var a = new RawText(before.getBytes(UTF_8));
    var b = new RawText(after.getBytes(UTF_8));
    var out = new ByteArrayOutputStream();
    try (var formatter = new DiffFormatter(out)) {
      formatter.format(new HistogramDiff().diff(RawTextComparator.DEFAULT, a, b), a, b);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString(UTF_8);
  }
}
