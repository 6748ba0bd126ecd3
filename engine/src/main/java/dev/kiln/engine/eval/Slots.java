package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.resolve.Bindings;
import dev.kiln.engine.resolve.Symbol;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.type.SchemaType;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives the resolver's symbols their places in the frame of a module, a schema's body or a lambda.
 */
final class Slots {
  final Executable executable;
  final Bindings bindings;
  private final @Nullable Slots outer;
  private final int depth;
  private final Map<Symbol, Integer> own = new HashMap<>();

  /** For each slot of the frame around a lambda that the lambda uses, the slot of its copy. */
  private final Map<Integer, Integer> captured = new LinkedHashMap<>();

  /** The names that may be attributes, numbered. The lambdas in a schema share the schema's. */
  private final Map<String, Integer> attributes;

  private int size;

  Slots(Executable executable) {
    this(executable, null);
  }

  private Slots(Executable executable, @Nullable Slots outer) {
    this.executable = executable;
    this.outer = outer;
    bindings = executable.module.bindings();
    depth = outer == null ? 0 : outer.depth + 1;
    attributes = outer == null ? new LinkedHashMap<>() : outer.attributes;
  }

  Slots ofLambda() {
    return new Slots(executable, this);
  }

  /** Returns a slot that no symbol has. */
  int temporary() {
    return size++;
  }

  /** Returns the slot of the symbol that a name declares. */
  int declaredBy(Expr.Name name) {
    return of(requireNonNull(bindings.declaredBy(name)));
  }

  /** Returns the slot of a symbol here, and captures it if it belongs to a frame further out. */
  int of(Symbol symbol) {
    return outer == null || symbol.depth() >= depth
        ? own.computeIfAbsent(symbol, _ -> size++)
        : captured.computeIfAbsent(outer.of(symbol), _ -> size++);
  }

  int frameSize() {
    return size;
  }

  List<Closure.Capture> captures() {
    return captured.entrySet().stream()
        .map(entry -> new Closure.Capture(entry.getKey(), entry.getValue()))
        .toList();
  }

  List<String> attributeNames() {
    return List.copyOf(attributes.keySet());
  }

  Variable variable(Expr.Name name) {
    return variable(bindings.of(name));
  }

  private Variable variable(Binding binding) {
    return switch (binding) {
      case Binding.Local local ->
          new Variable.Local(of(local.symbol()), variable(local.otherwise()));
      case Binding.Attribute(SchemaType schema, String name, Binding otherwise) -> {
        attributes.putIfAbsent(name, attributes.size());
        yield new Variable.Attribute(
            requireNonNull(attributes.get(name)), name, !schema.standsAlone(), variable(otherwise));
      }
      case Binding.TopLevel name -> member(executable, name.name());
      case Binding.Builtin builtin ->
          new Variable.Fixed(
              new Constant(requireNonNull(executable.builtins.value(builtin.name()))));
      case Binding.Import _, Binding.Unbound _ -> Variable.Fixed.UNDEFINED;
    };
  }

  /** Returns a top-level name of a module. A type alias of anything but a schema has no value. */
  static Variable member(Executable owner, String name) {
    int slot = owner.variables.indexOf(name);
    if (slot >= 0) {
      return new Variable.Global(owner.module, slot);
    }
    if (!(owner.module.type(name) instanceof SchemaType type)) {
      return Variable.Fixed.UNDEFINED;
    }
    return type.owner().equals(owner.module)
        ? new Variable.Fixed(new Constant(owner.schema(type)))
        : new Variable.Fixed(frame -> frame.run.schema(type));
  }
}
