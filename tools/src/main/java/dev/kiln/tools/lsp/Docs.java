package dev.kiln.tools.lsp;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.SchemaType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds what the author wrote about a name: in a docstring, or else in the comments at it. */
final class Docs {
  /** The heading of a schema's list of attributes, as {@code kcl doc} reads it. */
  private static final Pattern ATTRIBUTES = Pattern.compile("(?m)^ *Attributes:? *\\n *-{3,} *$");

  private static final Pattern ATTRIBUTE =
      Pattern.compile(" *[$\"']?([^\\s:\"'?]+)[\"']?\\?? *:.*");

  private final Map<SchemaType, Map<String, String>> attributes = new HashMap<>();

  /** Returns the text about a meaning, or nothing. */
  String of(Meaning meaning) {
    String doc =
        switch (meaning) {
          case Meaning.Global global -> of(global.statements().getFirst());
          case Meaning.Attribute attribute ->
              attribute.family().stream()
                  .map(schema ->
                      attributes
                          .computeIfAbsent(schema, Docs::attributesOf)
                          .getOrDefault(attribute.name(), ""))
                  .filter(text -> !text.isEmpty())
                  .findFirst()
                  .orElse("");
          case Meaning.Import(CheckedModule module, _) when module.files().size() == 1 ->
              module.files().getFirst().doc();
          case Meaning.Import imported -> BuiltinDocs.of(imported.module().name());
          case Meaning.Native member ->
              BuiltinDocs.of(member.module().name() + "." + member.name());
          case Meaning.Local _ -> "";
        };
    return doc.isBlank()
        ? meaning.declarations().stream().findFirst().map(Docs::comments).orElse("")
        : doc.strip();
  }

  private static String of(Stmt statement) {
    if (statement instanceof Stmt.Schema schema) {
      return ATTRIBUTES.split(schema.doc(), 2)[0];
    }
    if (statement instanceof Stmt.Assign(_, _, _, Expr.Lambda lambda) && lambda.body().size() > 1) {
      Matcher string =
          Pattern.compile("(?s)r?(\"\"\"|''')(.*)\\1")
              .matcher(lambda.body().getFirst().span().text());
      return string.matches()
          ? string.group(2).lines().map(String::strip).collect(Collectors.joining("\n"))
          : "";
    }
    return "";
  }

  /** Reads the list of attributes: a line for each, and under it its text, indented further. */
  private static Map<String, String> attributesOf(SchemaType schema) {
    String[] parts = ATTRIBUTES.split(schema.syntax().doc(), 2);
    Map<String, String> texts = new HashMap<>();
    String current = null;
    int margin = -1;
    for (String line : parts.length < 2 ? List.<String>of() : parts[1].lines().toList()) {
      int indent = line.length() - line.stripLeading().length();
      if (!line.isBlank() && (margin < 0 || indent <= margin)) {
        Matcher head = ATTRIBUTE.matcher(line);
        current = head.matches() ? head.group(1) : null;
        margin = indent;
      } else if (current != null) {
        texts.merge(current, line.strip(), (before, more) -> before + "\n" + more);
      }
    }
    return texts;
  }

  /** Returns the comment lines right above a name that starts its line, or a schema's name. */
  private static String comments(Span name) {
    String text = name.file().text();
    int start = text.lastIndexOf('\n', name.start() - 1) + 1;
    if (!text.substring(start, name.start())
        .matches("\\s*((schema|mixin|protocol|rule|type)\\s+)?")) {
      return "";
    }
    List<String> lines = new ArrayList<>();
    while (start > 0) {
      int above = text.lastIndexOf('\n', start - 2) + 1;
      String line = text.substring(above, start).strip();
      if (line.startsWith("#")) {
        lines.addFirst(line.replaceFirst("^#+ ?", ""));
      } else if (!line.startsWith("@")) {
        break;
      }
      start = above;
    }
    return String.join("\n", lines);
  }
}
