package dev.kiln.tools.lsp;

import dev.kiln.engine.Limits;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.Stmt;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.eclipse.lsp4j.DocumentSymbol;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.SymbolKind;
import org.eclipse.lsp4j.WorkspaceSymbol;
import org.eclipse.lsp4j.jsonrpc.messages.Either;
import org.jspecify.annotations.Nullable;

/** The outline of a file, and the search for definitions by name. Both need only syntax. */
final class Symbols {
  private static final int MOST_FOUND = 500;

  private Symbols() {}

  static List<DocumentSymbol> inFile(Workspace workspace, String path) {
    var source = new SourceFile(path, workspace.text(path));
    try {
      ParsedFile file = Parser.parseLeniently(source, Limits.DEFAULT.nesting(), Budget.unlimited());
      return outline(
          file.statements(), false, new Lines(source.text(), workspace.buffers.shift(path)));
    } catch (KclError _) {
      // The file is past a limit, which its diagnostics tell.
      return List.of();
    }
  }

  /** Returns the outline for an editor that cannot show a tree. */
  static List<WorkspaceSymbol> flatInFile(Workspace workspace, String path) {
    List<WorkspaceSymbol> all = new ArrayList<>();
    flatten(inFile(workspace, path), null, workspace.buffers.uriOf(path), all);
    return all;
  }

  private static void flatten(
      List<DocumentSymbol> symbols,
      @Nullable String holder,
      String uri,
      List<WorkspaceSymbol> into) {
    for (DocumentSymbol symbol : symbols) {
      var place = new Location(uri, symbol.getRange());
      var flat = new WorkspaceSymbol(symbol.getName(), symbol.getKind(), Either.forLeft(place));
      flat.setContainerName(holder);
      into.add(flat);
      if (symbol.getChildren() != null) {
        flatten(symbol.getChildren(), symbol.getName(), uri, into);
      }
    }
  }

  private static List<DocumentSymbol> outline(
      List<Stmt> statements, boolean inSchema, Lines lines) {
    Map<String, DocumentSymbol> symbols = new LinkedHashMap<>();
    for (Stmt statement : Stmt.flatten(statements)) {
      for (Expr.Name name : Meaning.Global.namesOf(statement)) {
        Span whole = statement instanceof Stmt.Schema schema ? schema.whole() : statement.span();
        var symbol =
            new DocumentSymbol(
                name.name().isBlank() ? name.span().text() : name.name(),
                kind(statement, inSchema),
                lines.range(whole),
                lines.range(name.span()));
        switch (statement) {
          case Stmt.Schema schema -> symbol.setChildren(outline(schema.body(), true, lines));
          case Stmt.Attribute attribute -> symbol.setDetail(attribute.type().span().text());
          case Stmt.Assign(_, _, _, Expr.Instantiation made) ->
              symbol.setDetail(made.schema().span().text());
          default -> {}
        }
        symbols.putIfAbsent(name.name(), symbol);
      }
    }
    return List.copyOf(symbols.values());
  }

  private static SymbolKind kind(Stmt statement, boolean inSchema) {
    return switch (statement) {
      case Stmt.Schema schema ->
          schema.flavor() == Stmt.Flavor.PROTOCOL ? SymbolKind.Interface : SymbolKind.Struct;
      case Stmt.TypeAlias _ -> SymbolKind.TypeParameter;
      case Stmt.Assign(_, _, _, Expr.Lambda _) -> SymbolKind.Function;
      default -> inSchema ? SymbolKind.Property : SymbolKind.Variable;
    };
  }

  /** Returns the top-level names that hold a text, in any case, with the shortest first. */
  static List<WorkspaceSymbol> matching(Workspace workspace, String query) {
    Pattern wanted =
        Pattern.compile(query, Pattern.LITERAL | Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    List<WorkspaceSymbol> found = new ArrayList<>();
    for (String path :
        workspace.files(workspace.buffers.tree()).entrySet().stream()
            .filter(file -> wanted.matcher(file.getValue().text()).find())
            .map(Map.Entry::getKey)
            .toList()) {
      for (DocumentSymbol symbol : inFile(workspace, path)) {
        if (wanted.matcher(symbol.getName()).find()) {
          var place = new Location(workspace.buffers.uriOf(path), symbol.getSelectionRange());
          found.add(new WorkspaceSymbol(symbol.getName(), symbol.getKind(), Either.forLeft(place)));
        }
      }
    }
    return found.stream()
        .sorted(Comparator.comparingInt(symbol -> symbol.getName().length()))
        .limit(MOST_FOUND)
        .toList();
  }
}
