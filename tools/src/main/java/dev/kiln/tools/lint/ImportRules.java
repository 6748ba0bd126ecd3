package dev.kiln.tools.lint;

import static java.util.stream.Collectors.toSet;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.module.Found;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.resolve.Bindings;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The warnings of {@code kcl lint}: an import that is unused, repeated, or below other code. */
final class ImportRules {
  private final LoadedModule module;
  private final Map<SourceFile, Set<String>> used = new HashMap<>();
  private final List<Diagnostic> warnings = new ArrayList<>();

  private ImportRules(LoadedModule module, Bindings bindings) {
    this.module = module;
    module.files().forEach(file -> used.put(file.source(), ImportUses.in(file, bindings)));
  }

  static List<Diagnostic> check(LoadedModule module, Bindings bindings) {
    var rules = new ImportRules(module, bindings);
    rules.findRepeated();
    for (ParsedFile file : module.files()) {
      rules.findMisplaced(file);
      rules.findUnused(file);
    }
    return rules.warnings;
  }

  private void findRepeated() {
    record Use(SourceFile file, Found module) {}
    Map<Use, Stmt.Import> first = new HashMap<>();
    for (LoadedModule.Edge edge : module.imports()) {
      Stmt.Import again = edge.statement();
      Stmt.Import earlier = first.putIfAbsent(new Use(again.span().file(), edge.found()), again);
      if (earlier != null) {
        warnings.add(
            about(again, "is reimported")
                .hint("keep one of the two")
                .note("it is first imported here", earlier.span())
                .warning());
      }
    }
  }

  private void findMisplaced(ParsedFile file) {
    List<Stmt> written = file.written();
    boolean belowCode = false;
    for (int i = 0; i < written.size(); i++) {
      if (!(written.get(i) instanceof Stmt.Import statement)) {
        belowCode |= i > 0 || !isDocstring(written.get(i));
      } else if (belowCode) {
        warnings.add(
            about(statement, "is imported below other code")
                .hint("move the import to the top of the file")
                .warning());
      }
    }
  }

  private static boolean isDocstring(Stmt statement) {
    return statement instanceof Stmt.Evaluate(_, Expr.Nothing value)
        && (value.span().text().endsWith("\"\"\"") || value.span().text().endsWith("'''"));
  }

  private void findUnused(ParsedFile file) {
    for (Stmt.Import statement : file.imports()) {
      String alias = statement.alias().name();
      if (!uses(file, alias) && (file.errors().isEmpty() || !mentions(file, alias))) {
        warnings.add(about(statement, "is imported but unused").hint(advice(alias)).warning());
      }
    }
  }

  private boolean uses(ParsedFile file, String alias) {
    return used.getOrDefault(file.source(), Set.of()).contains(alias);
  }

  /** The use may be in a part of the file that cannot be read. */
  private static boolean mentions(ParsedFile file, String alias) {
    return Pattern.compile("(?m)^(?!import\\b).*\\b" + Pattern.quote(alias) + "\\.")
        .matcher(file.source().text())
        .find();
  }

  /** A file may use an import of another file of its module, which then cannot just be removed. */
  private String advice(String alias) {
    return module.files().stream()
        .filter(other -> uses(other, alias) && !aliases(other).contains(alias))
        .findFirst()
        .map(other -> "move it to " + other.source().label() + ", which uses it")
        .orElse("remove it");
  }

  private static Set<String> aliases(ParsedFile file) {
    return file.imports().stream().map(each -> each.alias().name()).collect(toSet());
  }

  private static KclError about(Stmt.Import statement, String fault) {
    return new KclError("the module `" + statement.module() + "` " + fault, statement.span());
  }
}
