package dev.kiln.engine.type;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A module as its importers see it. */
public interface Namespace {
  /** Returns the dotted name. */
  String name();

  /** Returns the name of its package. A module that is one file of a folder has the folder's. */
  default String packageName() {
    return name();
  }

  /** Returns the type of a variable, function or schema. */
  @Nullable Type member(String name);

  /** Returns what a name means in a type. */
  @Nullable Type type(String name);

  /** Returns the names of all members and types. */
  Set<String> names();
}
