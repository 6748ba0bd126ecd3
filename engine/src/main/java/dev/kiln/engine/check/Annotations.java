package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.TypeExpr;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.TypeBuilder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Resolves the types that a module's code writes, and its aliases. */
final class Annotations {
  private final Checker checker;
  private final CheckedModule module;
  private final Map<String, Stmt.TypeAlias> aliases = new LinkedHashMap<>();
  private final Set<String> resolving = new HashSet<>();

  Annotations(Checker checker) {
    this.checker = checker;
    this.module = checker.module;
  }

  void declare(Stmt.TypeAlias alias) {
    if (TypeBuilder.basic(alias.name().name()) != null) {
      checker.report("`" + alias.name().name() + "` is a built-in type", alias.name().span());
    }
    Stmt.TypeAlias earlier = aliases.put(alias.name().name(), alias);
    if (earlier != null && !earlier.type().span().text().equals(alias.type().span().text())) {
      checker.report(
          new KclError(
                  "the type `" + alias.name().name() + "` is defined twice, in two ways",
                  alias.name().span())
              .hint("rename one of the two")
              .note("the other definition is here", earlier.span()));
    }
  }

  boolean isAlias(String name) {
    return aliases.containsKey(name);
  }

  void resolveAliases() {
    aliases.values().forEach(this::alias);
  }

  Type resolve(@Nullable TypeExpr written) {
    if (written == null) {
      return Type.Basic.ANY;
    }
    Type type = module.annotations.get(written);
    if (type == null) {
      type = TypeBuilder.build(written, this::named);
      module.annotations.put(written, type);
    }
    return type;
  }

  List<Type.Parameter> parameters(List<Expr.Parameter> written) {
    List<Type.Parameter> parameters = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (Expr.Parameter parameter : written) {
      String name = parameter.name().name();
      if (!names.add(name) && !name.equals("_")) {
        checker.report("there are two parameters `" + name + "`", parameter.name().span());
      }
      parameters.add(
          new Type.Parameter(name, resolve(parameter.type()), parameter.fallback() != null));
    }
    return List.copyOf(parameters);
  }

  private Type alias(Stmt.TypeAlias alias) {
    String name = alias.name().name();
    Type type = module.aliases.get(name);
    if (type == null) {
      if (!resolving.add(name)) {
        return checker.report("the type `" + name + "` is defined by itself", alias.span());
      }
      type = resolve(alias.type());
      module.aliases.put(name, type);
    }
    return type;
  }

  private Type named(TypeExpr.Named named) {
    Expr.Name first = named.path().getFirst();
    if (named.path().size() == 1) {
      Stmt.TypeAlias alias = aliases.get(first.name());
      Type type = alias != null ? alias(alias) : module.schemas.get(first.name());
      return type != null ? type : unknown(first);
    }
    Namespace from = checker.imports.find(first);
    if (from == null || named.path().size() > 2) {
      return checker.report(
          new KclError("there is no type `" + named.span().text() + "`", named.span())
              .hint(Spelling.hint(first.name(), checker.imports.names())));
    }
    Expr.Name name = named.path().getLast();
    return checker.imported(from, name, from.type(name.name()));
  }

  private Type unknown(Expr.Name name) {
    List<String> names = new ArrayList<>(List.of("any", "bool", "int", "float", "str"));
    names.addAll(module.schemas.keySet());
    names.addAll(aliases.keySet());
    String hint =
        switch (name.name()) {
          case "list" -> "write `[]`";
          case "dict" -> "write `{str:}`";
          case "string" -> "write `str`";
          default -> Spelling.hint(name.name(), names);
        };
    return checker.report(
        new KclError("there is no type `" + name.name() + "`", name.span()).hint(hint));
  }
}
