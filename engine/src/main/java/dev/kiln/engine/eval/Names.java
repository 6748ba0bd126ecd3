package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.SchemaType;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One lexical scope while code is compiled. It resolves names to slots. */
final class Names {
  enum Kind {
    MODULE,
    SCHEMA,
    LAMBDA,
    LOOP,
    /** The keys that a dict has had so far, which its later entries may use. */
    DICT,
    /** The same, for the config of an instance. */
    INSTANCE
  }

  /** The slots of one frame: that of a module, a schema's body or a lambda. */
  private static final class Slots {
    final @Nullable Slots outer;
    final Map<Integer, Integer> captured = new LinkedHashMap<>();
    int size;

    Slots(@Nullable Slots outer) {
      this.outer = outer;
    }

    /** Returns the slot here of a slot of this or an enclosing frame, capturing it if need be. */
    int reach(Slots owner, int slot) {
      if (owner == this) {
        return slot;
      }
      return captured.computeIfAbsent(requireNonNull(outer).reach(owner, slot), _ -> size++);
    }
  }

  /** A key of a config that has no slot yet, because nothing has used it. */
  private static final int UNUSED = -1;

  final Executable executable;
  private final Kind kind;
  private final @Nullable Names outer;
  private final Slots slots;
  private final Map<String, Integer> variables = new HashMap<>();

  /** The names that may be attributes, numbered; null outside a schema. */
  private final @Nullable Map<String, Integer> attributes;

  private final boolean open;

  private Names(Executable executable, Kind kind, boolean open) {
    this.executable = executable;
    this.kind = kind;
    this.open = open;
    outer = null;
    slots = new Slots(null);
    attributes = kind == Kind.SCHEMA ? new LinkedHashMap<>() : null;
  }

  private Names(Names outer, Kind kind) {
    this.outer = outer;
    this.kind = kind;
    executable = outer.executable;
    slots = kind == Kind.LAMBDA ? new Slots(outer.slots) : outer.slots;
    attributes = outer.attributes;
    open = outer.open;
  }

  static Names ofModule(Executable executable) {
    return new Names(executable, Kind.MODULE, false);
  }

  static Names ofSchema(Executable executable, SchemaType schema) {
    return new Names(executable, Kind.SCHEMA, !schema.is(Stmt.Flavor.SCHEMA));
  }

  Names inner(Kind innerKind) {
    return new Names(this, innerKind);
  }

  /** Returns a slot that no name has. */
  int temporary() {
    return slots.size++;
  }

  /** Gives a name a new slot in this scope. */
  int declare(String name) {
    int slot = temporary();
    variables.put(name, slot);
    return slot;
  }

  /** Returns the slot of a name in this scope, giving it one if it has none. */
  int slotOf(String name) {
    Integer slot = variables.get(name);
    return slot != null && slot != UNUSED ? slot : declare(name);
  }

  /** Lets later entries of this config use a key. */
  void offer(String key) {
    variables.putIfAbsent(key, UNUSED);
  }

  /** Returns the slots of this config's keys that later entries use. */
  Map<String, Integer> used() {
    variables.values().removeIf(slot -> slot == UNUSED);
    return variables;
  }

  int frameSize() {
    return slots.size;
  }

  List<Closure.Capture> captures() {
    return slots.captured.entrySet().stream()
        .map(entry -> new Closure.Capture(entry.getKey(), entry.getValue()))
        .toList();
  }

  List<String> attributeNames() {
    return attributes == null ? List.of() : List.copyOf(attributes.keySet());
  }

  /** Tells whether a name is the variable of a loop around here, in the same lambda. */
  boolean isLoopVariable(String name) {
    for (Names scope = this; scope != null && scope.slots == slots; scope = scope.outer) {
      if (scope.kind == Kind.LOOP && scope.variables.containsKey(name)) {
        return true;
      }
    }
    return false;
  }

  Variable resolve(String name) {
    return resolve(name, this);
  }

  private Variable resolve(String name, @Nullable Names scope) {
    if (scope == null) {
      return attribute(name, member(executable, name));
    }
    if (!scope.variables.containsKey(name)) {
      return resolve(name, scope.outer);
    }
    int slot = slots.reach(scope.slots, scope.slotOf(name));
    if (scope.kind == Kind.LOOP) {
      return new Variable.Local(slot, Variable.Fixed.UNDEFINED);
    }
    Variable local = new Variable.Local(slot, resolve(name, scope.outer));
    // Directly in a schema's body, an attribute wins over a key of the dict around the name.
    boolean yields = scope.kind == Kind.DICT && scope.slots.outer == null && !isLoopVariable(name);
    return yields ? attribute(name, local) : local;
  }

  private Variable attribute(String name, Variable otherwise) {
    if (attributes == null) {
      return otherwise;
    }
    attributes.putIfAbsent(name, attributes.size());
    return new Variable.Attribute(requireNonNull(attributes.get(name)), name, open, otherwise);
  }

  /** Returns a top-level name of a module, or else a builtin. */
  static Variable member(Executable owner, String name) {
    int slot = owner.variables.indexOf(name);
    if (slot >= 0) {
      return new Variable.Global(owner.module, slot);
    }
    if (owner.module.type(name) instanceof SchemaType type) {
      return type.owner().equals(owner.module)
          ? new Variable.Fixed(new Constant(owner.schema(type)))
          : new Variable.Fixed(frame -> frame.run.schema(type));
    }
    Object builtin = owner.builtins.value(name);
    return builtin == null ? Variable.Fixed.UNDEFINED : new Variable.Fixed(new Constant(builtin));
  }
}
