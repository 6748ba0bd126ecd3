package dev.kiln.engine.type;

import dev.kiln.engine.syntax.Unit;
import java.util.List;
import java.util.Map;

/** A type. Its {@code toString} is how a program writes it. */
public sealed interface Type
    permits Type.Basic,
        Type.Exactly,
        Type.Amount,
        Type.ListOf,
        Type.DictOf,
        Type.Union,
        Type.Function,
        Type.Constructor,
        SchemaType {

  ListOf LIST = new ListOf(Basic.ANY);
  DictOf DICT = new DictOf(Basic.ANY, Basic.ANY);

  /** A type that has only a name. {@code None} and {@code Undefined} belong to every type. */
  enum Basic implements Type {
    ANY("any"),
    NONE("None"),
    BOOL("bool"),
    INT("int"),
    FLOAT("float"),
    STR("str"),
    QUANTITY("units.NumberMultiplier");

    private final String text;

    Basic(String text) {
      this.text = text;
    }

    @Override
    public String toString() {
      return text;
    }
  }

  /** The type of one {@code Boolean}, {@code Long}, {@code Double} or {@code String}. */
  record Exactly(Object value) implements Type {
    public Basic basic() {
      return switch (value) {
        case Boolean _ -> Basic.BOOL;
        case Long _ -> Basic.INT;
        case Double _ -> Basic.FLOAT;
        default -> Basic.STR;
      };
    }

    @Override
    public String toString() {
      return switch (value) {
        case Boolean truth -> truth ? "True" : "False";
        case String text -> '"' + text + '"';
        default -> value.toString();
      };
    }
  }

  /** The type of one number with a unit. */
  record Amount(long amount, Unit unit) implements Type {
    @Override
    public String toString() {
      return amount + unit.suffix();
    }
  }

  record ListOf(Type item) implements Type {
    @Override
    public String toString() {
      return Types.show(this);
    }
  }

  /**
   * A dict. {@code fields} has the types of the keys that it is known to have, if it is inferred.
   */
  record DictOf(Type key, Type value, Map<String, Type> fields) implements Type {
    public DictOf(Type key, Type value) {
      this(key, value, Map.of());
    }

    @Override
    public String toString() {
      return Types.show(this);
    }
  }

  /** Two or more types, none of them a union. */
  record Union(List<Type> members) implements Type {
    @Override
    public String toString() {
      return Types.show(this);
    }
  }

  /**
   * A lambda or a builtin.
   *
   * @param variadic whether it takes any further arguments
   * @param inferred whether its result's type comes from its body, and not from an annotation
   */
  record Function(List<Parameter> parameters, boolean variadic, Type result, boolean inferred)
      implements Type {
    public Function(List<Parameter> parameters, boolean variadic, Type result) {
      this(parameters, variadic, result, false);
    }

    @Override
    public String toString() {
      return Types.show(this);
    }
  }

  /** A parameter. One of a function type has no name. */
  record Parameter(String name, Type type, boolean optional) {}

  /** The type of a schema's name, which can be instantiated. */
  record Constructor(SchemaType schema) implements Type {
    @Override
    public String toString() {
      return "the schema " + schema;
    }
  }
}
