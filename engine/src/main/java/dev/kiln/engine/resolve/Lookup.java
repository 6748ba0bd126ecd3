package dev.kiln.engine.resolve;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.type.Namespace;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rules by which a name finds its meaning. */
public final class Lookup {
  private final Namespace own;
  private final Namespace builtins;
  private final Imports imports;
  private final Map<String, Binding> outermost = new HashMap<>();

  /** Takes the module itself, whose top-level names are all declared. */
  public Lookup(Namespace own, Namespace builtins, Imports imports) {
    this.own = own;
    this.builtins = builtins;
    this.imports = imports;
  }

  Binding of(Expr.Name name, Scope scope) {
    return of(name, scope, scope);
  }

  private Binding of(Expr.Name name, Scope use, @Nullable Scope from) {
    Scope owner = from == null ? null : from.owner(name.name());
    if (owner == null) {
      return attribute(name, use, topLevel(name));
    }
    Symbol symbol = requireNonNull(owner.symbols.get(name.name()));
    symbol.read = true;
    if (owner.kind == Scope.Kind.LOOP) {
      return new Binding.Local(symbol, Binding.Unbound.NAME);
    }
    Binding local = new Binding.Local(symbol, of(name, use, owner.outer));
    // Directly in a schema's body, an attribute wins over a key of the dict around the name.
    boolean yields =
        owner.kind == Scope.Kind.DICT && owner.depth == 0 && !use.isLoopVariable(name.name());
    return yields ? attribute(name, use, local) : local;
  }

  private static Binding attribute(Expr.Name name, Scope use, Binding otherwise) {
    return use.schema == null
        ? otherwise
        : new Binding.Attribute(use.schema, name.name(), otherwise);
  }

  private Binding topLevel(Expr.Name name) {
    Binding found =
        outermost.computeIfAbsent(
            name.name(),
            text ->
                own.member(text) != null
                    ? new Binding.TopLevel(text)
                    : builtins.member(text) != null
                        ? new Binding.Builtin(text)
                        : Binding.Unbound.NAME);
    Namespace module = found == Binding.Unbound.NAME ? imports.find(name) : null;
    return module == null ? found : new Binding.Import(module);
  }

  /** Tells whether a name means anything that is known before the run. */
  static boolean isDefined(Binding binding) {
    return switch (binding) {
      case Binding.Attribute name ->
          name.schema().visible(name.name()) != null
              || name.schema().isOpen()
              || isDefined(name.otherwise());
      default -> binding != Binding.Unbound.NAME;
    };
  }

  /** An import that has the member wins over an attribute or a key, but not over a variable. */
  @Nullable Namespace moduleOf(Expr.Select select, Scope scope) {
    Namespace from = select.target() instanceof Expr.Name name ? imports.find(name) : null;
    if (from == null) {
      return null;
    }
    Expr.Name alias = (Expr.Name) select.target();
    Scope owner = scope.owner(alias.name());
    if (owner != null && (owner.kind == Scope.Kind.LOOP || owner.kind == Scope.Kind.LAMBDA)) {
      return null;
    }
    boolean open = scope.schema != null && scope.schema.isOpen();
    boolean attribute = scope.schema != null && scope.schema.visible(alias.name()) != null;
    if (owner == null && !attribute && !open && own.member(alias.name()) == null) {
      return from;
    }
    boolean imported = imports.inFile(alias) != null;
    return !select.safe() && (imported || open) && from.member(select.name().name()) != null
        ? from
        : null;
  }

  /** Returns what each name that is defined would mean in the place of one, the nearest first. */
  Map<String, Binding> visible(Expr.Name place, Scope scope) {
    Map<String, Binding> all = new LinkedHashMap<>();
    for (String name : candidates(scope)) {
      all.put(name, of(new Expr.Name(place.span(), name), scope));
    }
    all.values().removeIf(binding -> !isDefined(binding));
    return all;
  }

  /** Returns the names that a misspelt one may have been meant as. */
  List<String> candidates(Scope scope) {
    List<String> names = scope.visible();
    names.addAll(own.names());
    names.addAll(imports.names());
    names.addAll(builtins.names());
    names.addAll(List.of("True", "False", "None", "Undefined"));
    return names;
  }
}
