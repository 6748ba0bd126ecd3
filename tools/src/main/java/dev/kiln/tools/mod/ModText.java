package dev.kiln.tools.mod;

import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.mod.TomlText;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes {@code kcl.mod}. An edit leaves every other byte as it was, and loses no comment. */
public final class ModText {
  private static final String TABLE = "dependencies";

  private ModText() {}

  /** Returns the file of a new package, for the version of KCL that Kiln follows. */
  public static String of(String name, String version) {
    return "[package]\nname = %s\nedition = \"v0.13.0\"\nversion = %s\n"
        .formatted(TomlText.quote(name), TomlText.quote(version));
  }

  /** Returns a valid text with a dependency added, or changed in the form that it is written in. */
  public static String with(String text, String name, Map<String, String> fields) {
    if (text.contains("\r") && !text.contains("\n")) {
      return with(text.replace('\r', '\n'), name, fields).replace('\n', '\r');
    }
    List<Statement> all = Statement.allIn(text);
    List<Statement> own = all.stream().filter(each -> each.isBelow(List.of(TABLE, name))).toList();
    if (own.isEmpty()) {
      return added(text, all, TomlText.key(name) + " = " + value(fields));
    }
    Statement first = own.getFirst();
    if (first.path().size() == 2 && !first.isHeader()) {
      String comments =
          first.comments().stream().map(each -> each + newline(text)).collect(Collectors.joining());
      return text.substring(0, first.start())
          + comments
          + text.substring(first.start(), first.value())
          + value(fields)
          + text.substring(first.end());
    }
    return withKeys(text, own, name, fields);
  }

  /** Returns a valid text, or a lock, without a dependency. */
  public static String without(String text, String name) {
    String rest = text;
    for (Statement each : Statement.allIn(text).reversed()) {
      rest = each.isBelow(List.of(TABLE, name)) ? removed(rest, each) : rest;
    }
    return rest;
  }

  /** Changes a dependency that has a line for each field, in a table or with dotted keys. */
  private static String withKeys(
      String text, List<Statement> own, String name, Map<String, String> fields) {
    Statement last = own.getLast();
    // A new key is written from the same table as the last one.
    String prefix =
        Stream.of(TABLE, name)
            .skip(last.table().size())
            .map(key -> TomlText.key(key) + ".")
            .collect(Collectors.joining());
    String edited = text;
    for (var field : List.copyOf(fields.entrySet()).reversed()) {
      if (own.stream()
          .noneMatch(each -> each.path().equals(List.of(TABLE, name, field.getKey())))) {
        edited = after(edited, last, prefix + assignment(field));
      }
    }
    for (Statement each : own.reversed()) {
      String value = fields.get(each.path().getLast());
      if (!each.isHeader()) {
        edited =
            value == null
                ? removed(edited, each)
                : edited.substring(0, each.value())
                    + TomlText.quote(value)
                    + edited.substring(each.end());
      }
    }
    return edited;
  }

  private static String added(String text, List<Statement> all, String line) {
    Statement last = null;
    for (Statement each : all) {
      List<String> table = each.table();
      if (table.isEmpty() && each.path().equals(List.of(TABLE))) {
        throw SourceException.invalid(
            "kcl.mod has its dependencies in braces; give each a line below [dependencies]");
      }
      if (table.equals(List.of(TABLE)) || (table.isEmpty() && each.isBelow(List.of(TABLE)))) {
        last = each;
      }
    }
    if (last != null) {
      return after(text, last, (last.table().isEmpty() ? TABLE + "." : "") + line);
    }
    String newline = newline(text);
    String gap =
        text.isEmpty() || text.endsWith(newline + newline)
            ? ""
            : text.endsWith("\n") ? newline : newline + newline;
    return text + gap + "[" + TABLE + "]" + newline + line + newline;
  }

  /** Puts a line below a statement, with the same indent. */
  private static String after(String text, Statement statement, String line) {
    String indent =
        text.substring(lineStart(text, statement), statement.start()).replace("\uFEFF", "");
    int end = text.indexOf('\n', statement.end());
    return end < 0
        ? text + newline(text) + indent + line + newline(text)
        : text.substring(0, end + 1) + indent + line + newline(text) + text.substring(end + 1);
  }

  private static String removed(String text, Statement statement) {
    String rest = text.substring(statement.end()).replaceFirst("^[ \\t]+", "");
    return rest.startsWith("#")
        ? text.substring(0, statement.start()) + rest
        : text.substring(0, lineStart(text, statement)) + rest.replaceFirst("^\\r?\\n", "");
  }

  private static int lineStart(String text, Statement statement) {
    return text.lastIndexOf('\n', statement.start()) + 1;
  }

  private static String newline(String text) {
    return text.contains("\r\n") ? "\r\n" : "\n";
  }

  private static String value(Map<String, String> fields) {
    String version = fields.get("version");
    return fields.size() == 1 && version != null
        ? TomlText.quote(version)
        : fields.entrySet().stream()
            .map(ModText::assignment)
            .collect(Collectors.joining(", ", "{ ", " }"));
  }

  private static String assignment(Map.Entry<String, String> field) {
    return field.getKey() + " = " + TomlText.quote(field.getValue());
  }
}
