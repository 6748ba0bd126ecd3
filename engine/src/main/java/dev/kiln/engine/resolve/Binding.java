package dev.kiln.engine.resolve;

import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;

/**
 * What a name means. A variable may not be assigned yet, and an instance may lack an attribute, so
 * those two say what the name means otherwise.
 */
public sealed interface Binding {
  record Local(Symbol symbol, Binding otherwise) implements Binding {}

  /** Any name in a schema. It may be an attribute of a child, or of the schema that mixes it in. */
  record Attribute(SchemaType schema, String name, Binding otherwise) implements Binding {}

  /** A variable, a schema or a type alias of the module itself. */
  record TopLevel(String name) implements Binding {}

  record Builtin(String name) implements Binding {}

  /** The name of an import. As a value it is {@code Undefined}. */
  record Import(Namespace module) implements Binding {}

  /** Nothing. */
  enum Unbound implements Binding {
    NAME
  }
}
