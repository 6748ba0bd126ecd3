package dev.kiln.engine.resolve;

import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Namespace;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The names that a module's files give to other modules. */
public final class Imports {
  private record Imported(Namespace module, Stmt.Import statement) {}

  private final IdentityHashMap<SourceFile, Map<String, Imported>> byFile = new IdentityHashMap<>();
  private final Map<String, Imported> shared = new HashMap<>();

  public Imports(
      LoadedModule loaded, Function<LoadedModule.Edge, Namespace> targets, List<KclError> errors) {
    for (LoadedModule.Edge edge : loaded.imports()) {
      Stmt.Import statement = edge.statement();
      String alias = statement.alias().name();
      Imported binding = new Imported(targets.apply(edge), statement);
      Imported earlier =
          byFile.computeIfAbsent(statement.span().file(), _ -> new HashMap<>()).put(alias, binding);
      if (earlier != null && !earlier.module.equals(binding.module)) {
        errors.add(
            new KclError(
                    "`%s` and `%s` are both imported as `%s`"
                        .formatted(earlier.statement.module(), statement.module(), alias),
                    statement.span())
                .hint("give one another name with `as`")
                .note("the other is imported here", earlier.statement.span()));
      }
      shared.put(alias, binding);
    }
  }

  /** Returns the module that a name's own file imports under it. */
  public @Nullable Namespace inFile(Expr.Name name) {
    Imported binding = byFile.getOrDefault(name.span().file(), Map.of()).get(name.name());
    return binding == null ? null : binding.module;
  }

  /** Returns the module of a name, from its own file or else from another of the same module. */
  public @Nullable Namespace find(Expr.Name name) {
    Namespace own = inFile(name);
    Imported binding = shared.get(name.name());
    return own != null || binding == null ? own : binding.module;
  }

  /** Returns the statement that gives a name the module that {@link #find} does. */
  public Stmt.@Nullable Import statementOf(Expr.Name name) {
    Imported binding =
        byFile
            .getOrDefault(name.span().file(), Map.of())
            .getOrDefault(name.name(), shared.get(name.name()));
    return binding == null ? null : binding.statement;
  }

  public Set<String> names() {
    return shared.keySet();
  }
}
