package dev.kiln.engine.resolve;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.type.SchemaType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The symbols of one lambda, loop, config or schema, while its code is resolved. */
final class Scope {
  enum Kind {
    MODULE,
    SCHEMA,
    LAMBDA,
    LOOP,
    DICT,
    INSTANCE
  }

  final Kind kind;
  final @Nullable Scope outer;
  final @Nullable SchemaType schema;
  final Map<String, Symbol> symbols = new HashMap<>();

  /** How many lambdas it is in. */
  final int depth;

  Scope(@Nullable SchemaType schema) {
    this(schema == null ? Kind.MODULE : Kind.SCHEMA, null, schema, 0);
  }

  private Scope(Kind kind, @Nullable Scope outer, @Nullable SchemaType schema, int depth) {
    this.kind = kind;
    this.outer = outer;
    this.schema = schema;
    this.depth = depth;
  }

  Scope inner(Kind innerKind) {
    return new Scope(innerKind, this, schema, innerKind == Kind.LAMBDA ? depth + 1 : depth);
  }

  Symbol declare(Expr.Name name, Symbol.Kind symbolKind) {
    var symbol = new Symbol(name, symbolKind, depth);
    symbols.put(name.name(), symbol);
    return symbol;
  }

  /** Returns the symbol of a name in this very scope, and declares it if there is none yet. */
  Symbol own(Expr.Name name, Symbol.Kind symbolKind) {
    Symbol known = symbols.get(name.name());
    if (known == null) {
      return declare(name, symbolKind);
    }
    known.repeated = true;
    return known;
  }

  /** Returns the innermost scope that has a name. */
  @Nullable Scope owner(String name) {
    Scope scope = this;
    while (scope != null && !scope.symbols.containsKey(name)) {
      scope = scope.outer;
    }
    return scope;
  }

  /** Tells whether a name is the variable of a loop around here, in the same lambda. */
  boolean isLoopVariable(String name) {
    for (Scope scope = this; scope != null && scope.depth == depth; scope = scope.outer) {
      if (scope.kind == Kind.LOOP && scope.symbols.containsKey(name)) {
        return true;
      }
    }
    return false;
  }

  List<String> visible() {
    List<String> all = new ArrayList<>();
    for (Scope scope = this; scope != null; scope = scope.outer) {
      all.addAll(scope.symbols.keySet());
    }
    if (schema != null) {
      all.addAll(schema.shape().attributes().keySet());
      SchemaType host = schema.shape().host();
      all.addAll(host == null ? Set.of() : host.shape().attributes().keySet());
    }
    return all;
  }
}
