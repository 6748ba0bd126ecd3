package dev.kiln.engine.check;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.resolve.Bindings;
import dev.kiln.engine.resolve.Symbol;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The types that variables have so far, as the inference goes through a module in order. */
final class Variables {
  /** A variable keeps the type of its annotation, or else of its first value that has one. */
  static final class Variable {
    Type type = Basic.ANY;

    /** The value that gave it its type, or null if that is declared. */
    @Nullable Expr source;

    /** The signature of the lambda that it is assigned further down, which calls are held to. */
    Type.@Nullable Function announced;

    /** Where it got its type. */
    @Nullable Span origin;
  }

  private final Bindings bindings;
  private final Map<Symbol, Variable> locals = new HashMap<>();
  private final Map<String, Variable> globals = new HashMap<>();

  /** The attributes that the current schema assigns, and nothing declares. */
  private final Map<String, Variable> assigned = new HashMap<>();

  Variables(Bindings bindings) {
    this.bindings = bindings;
  }

  void startSchema() {
    assigned.clear();
  }

  Variable of(Symbol symbol) {
    return locals.computeIfAbsent(symbol, _ -> new Variable());
  }

  Variable global(String name) {
    return globals.computeIfAbsent(name, _ -> new Variable());
  }

  /** Returns the variable that a name declares, as a parameter or a loop's variable does. */
  Variable declaredBy(Expr.Name name) {
    return of(requireNonNull(bindings.declaredBy(name)));
  }

  /** Returns the variable that an assignment to a name changes. */
  @Nullable Variable target(Expr.Name name) {
    return bindings.declaredBy(name) != null ? declaredBy(name) : of(name);
  }

  /** Returns the variable that a name reads, or null if it means something else. */
  @Nullable Variable of(Expr.Name name) {
    return switch (meaning(name)) {
      case Binding.Local local -> of(local.symbol());
      case Binding.TopLevel top -> globals.get(top.name());
      case Binding.Attribute attribute -> attribute(attribute);
      default -> null;
    };
  }

  /** Returns a name's binding, past the attributes that its schema is not known to have. */
  Binding meaning(Expr.Name name) {
    Binding binding = bindings.of(name);
    while (binding instanceof Binding.Attribute attribute
        && attribute.schema().visible(attribute.name()) == null) {
      binding = attribute.otherwise();
    }
    return binding;
  }

  private Variable attribute(Binding.Attribute name) {
    SchemaType.Attribute attribute = requireNonNull(name.schema().visible(name.name()));
    if (!attribute.declared()) {
      return assigned.computeIfAbsent(name.name(), _ -> new Variable());
    }
    // A copy, as no assignment changes the type of a declared attribute.
    var declared = new Variable();
    declared.type = attribute.type();
    declared.origin = attribute.span();
    return declared;
  }
}
