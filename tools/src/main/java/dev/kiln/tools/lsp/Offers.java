package dev.kiln.tools.lsp;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.Type;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.CompletionItemKind;
import org.eclipse.lsp4j.MarkupContent;
import org.eclipse.lsp4j.MarkupKind;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.TextEdit;
import org.eclipse.lsp4j.jsonrpc.messages.Either;
import org.jspecify.annotations.Nullable;

/**
 * The items of one completion, in the order that the editor is to show them. Each is there once.
 */
final class Offers {
  /** A longer list has no docs, which would make it megabytes. */
  private static final int MOST_DOCUMENTED = 400;

  private final Map<String, CompletionItem> items = new LinkedHashMap<>();
  private final Map<String, Meaning> meanings = new HashMap<>();

  void add(Meaning meaning) {
    add(meaning, true);
  }

  /** Takes whether the name is to stand outside a string, where some need a `$` or quotes. */
  void add(Meaning meaning, boolean bare) {
    String name = meaning.name();
    if (items.containsKey(name)) {
      return;
    }
    add(name, kind(meaning), Descriptions.line(meaning));
    meanings.put(name, meaning);
    if (bare && !Parser.isIdentifier(name)) {
      requireNonNull(items.get(name)).setInsertText(quoted(name));
    } else if (bare && Words.RESERVED.contains(name)) {
      requireNonNull(items.get(name)).setInsertText("$" + name);
    }
  }

  /** Adds a value that is to replace what is between a string's quotes. */
  void addInString(String value, Range content) {
    add(value, CompletionItemKind.EnumMember, null);
    String quoted = quoted(value);
    requireNonNull(items.get(value))
        .setTextEdit(
            Either.forLeft(new TextEdit(content, quoted.substring(1, quoted.length() - 1))));
  }

  /** Returns a text as KCL writes it. */
  static String quoted(String text) {
    return '"'
        + text.replace("\\", "\\\\")
            .replace("\"", "\\\"")
            .replace("\n", "\\n")
            .replace("${", "\\${")
        + '"';
  }

  void add(String label, CompletionItemKind kind, @Nullable String detail) {
    var item = new CompletionItem(label);
    item.setKind(kind);
    item.setDetail(detail);
    item.setSortText(String.valueOf(1_000_000 + items.size()));
    items.putIfAbsent(label, item);
  }

  private static CompletionItemKind kind(Meaning meaning) {
    return switch (meaning) {
      case Meaning.Attribute _ -> CompletionItemKind.Field;
      case Meaning.Import _ -> CompletionItemKind.Module;
      case Meaning.Local _ -> CompletionItemKind.Variable;
      case Meaning.Global global -> kind(global.module(), global.name());
      case Meaning.Native member -> kind(member.module(), member.name());
    };
  }

  private static CompletionItemKind kind(Namespace module, String name) {
    if (module.type(name) != null) {
      return CompletionItemKind.Struct;
    }
    return module.member(name) instanceof Type.Function
        ? CompletionItemKind.Function
        : CompletionItemKind.Variable;
  }

  List<CompletionItem> items() {
    var docs = new Docs();
    for (CompletionItem item :
        meanings.size() > MOST_DOCUMENTED ? List.<CompletionItem>of() : items.values()) {
      Meaning meaning = meanings.get(item.getLabel());
      String text = meaning == null ? "" : docs.of(meaning);
      if (!text.isEmpty()) {
        item.setDocumentation(new MarkupContent(MarkupKind.MARKDOWN, text));
      }
    }
    return List.copyOf(items.values());
  }
}
