package dev.kiln.engine.eval;

import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.Type;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builtins and constants under one name. It is filled once, and then shared by all runs. */
public final class NativeModule implements Namespace {
  private final String name;
  private final Map<String, Object> members = new LinkedHashMap<>();
  private final Map<String, Type> types = new HashMap<>();

  public NativeModule(String name) {
    this.name = name;
  }

  /** Adds a function, declared as in {@code encode(value: str, upper: bool = False) -> str}. */
  public NativeModule define(String declaration, Builtin.Action action) {
    Builtin builtin = new Builtin(declaration, action);
    members.put(builtin.name, builtin);
    return this;
  }

  public NativeModule constant(String member, Object value) {
    members.put(member, value);
    return this;
  }

  public NativeModule defineType(String member, Type type) {
    types.put(member, type);
    return this;
  }

  @Nullable Object value(String member) {
    return members.get(member);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public @Nullable Type member(String member) {
    return switch (members.get(member)) {
      case null -> null;
      case Builtin builtin -> builtin.type();
      case Long _ -> Type.Basic.INT;
      default -> Type.Basic.ANY;
    };
  }

  @Override
  public @Nullable Type type(String member) {
    return types.get(member);
  }

  @Override
  public Set<String> names() {
    Set<String> names = new LinkedHashSet<>(members.keySet());
    names.addAll(types.keySet());
    return names;
  }
}
