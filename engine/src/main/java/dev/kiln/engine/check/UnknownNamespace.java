package dev.kiln.engine.check;

import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.Type;
import java.util.Set;

/** A module that could not be loaded. It has every member, so that its import is the one error. */
public record UnknownNamespace(String name) implements Namespace {
  @Override
  public Type member(String member) {
    return Type.Basic.ANY;
  }

  @Override
  public Type type(String member) {
    return Type.Basic.ANY;
  }

  @Override
  public Set<String> names() {
    return Set.of();
  }
}
