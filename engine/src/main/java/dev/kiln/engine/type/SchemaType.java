package dev.kiln.engine.type;

import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Type.Basic;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A schema, mixin, protocol or rule. Schemas refer to each other, so the checker makes them first
 * and gives them their {@link Shape} afterwards, before any other thread sees them.
 */
public final class SchemaType implements Type {
  /** An attribute. One that is only assigned has the type {@code any}, and is not required. */
  public record Attribute(Type type, boolean required, boolean declared, Span span) {
    public boolean isQuoted() {
      return span.text().endsWith("\"") || span.text().endsWith("'");
    }
  }

  /** The types of the attributes that are not declared. */
  public record Index(Type key, Type value) {}

  /** What a schema has, with all that it inherits and mixes in. */
  public record Shape(
      List<SchemaType> parents,
      List<SchemaType> mixins,
      @Nullable SchemaType host,
      List<Parameter> parameters,
      Map<String, Attribute> attributes,
      @Nullable Index index) {}

  private static final Shape EMPTY =
      new Shape(List.of(), List.of(), null, List.of(), Map.of(), null);

  private final Namespace owner;
  private final Stmt.Schema syntax;
  private Shape shape = EMPTY;
  private boolean partlyUnknown;

  public SchemaType(Namespace owner, Stmt.Schema syntax) {
    this.owner = owner;
    this.syntax = syntax;
  }

  public Namespace owner() {
    return owner;
  }

  public Stmt.Schema syntax() {
    return syntax;
  }

  public String name() {
    return syntax.name().name();
  }

  /** Returns the name after that of its module, unless that is the main one. */
  public String qualifiedName() {
    return owner.name().equals(LoadedModule.MAIN) ? name() : owner.packageName() + "." + name();
  }

  public Shape shape() {
    return shape;
  }

  public void define(Shape defined) {
    shape = defined;
  }

  /** Notes that it builds on a module that could not be loaded, so it may have any attribute. */
  public void markPartlyUnknown() {
    partlyUnknown = true;
  }

  public boolean isPartlyUnknown() {
    return partlyUnknown;
  }

  public boolean is(Stmt.Flavor flavor) {
    return syntax.flavor() == flavor;
  }

  /** Tells whether its instances stand alone, unlike those of a mixin or a rule. */
  public boolean standsAlone() {
    return is(Stmt.Flavor.SCHEMA) || is(Stmt.Flavor.PROTOCOL);
  }

  /** Tells whether this is the other schema, or inherits from it. */
  public boolean descendsFrom(SchemaType other) {
    SchemaType schema = this;
    while (schema != other && !schema.shape.parents.isEmpty()) {
      schema = schema.shape.parents.getFirst();
    }
    return schema == other;
  }

  /** Returns the type that a key of a config must have, or null if the schema refuses the key. */
  public @Nullable Type typeOfKey(String key) {
    Attribute attribute = shape.attributes.get(key);
    if (attribute != null) {
      return attribute.type;
    }
    if (shape.index != null) {
      return shape.index.value;
    }
    return is(Stmt.Flavor.RULE) || partlyUnknown ? Basic.ANY : null;
  }

  /** Returns an attribute that this schema's code can name: its own, or else its protocol's. */
  public @Nullable Attribute visible(String name) {
    Attribute own = shape.attributes.get(name);
    Attribute hosted = shape.host == null ? null : shape.host.shape.attributes.get(name);
    return own != null && (own.declared || hosted == null) ? own : hosted;
  }

  /** Tells whether its code can name attributes that are not known here, as a mixin's can. */
  public boolean isOpen() {
    return is(Stmt.Flavor.MIXIN)
        || partlyUnknown
        || (is(Stmt.Flavor.RULE) && (shape.host == null || shape.host.shape.index != null));
  }

  /** Returns the error for a key that this schema does not have. */
  public KclError noAttribute(String key) {
    return new KclError(name() + " has no attribute `" + key + "`")
        .hint(Spelling.hint(key, shape.attributes.keySet()));
  }

  @Override
  public String toString() {
    return qualifiedName();
  }
}
