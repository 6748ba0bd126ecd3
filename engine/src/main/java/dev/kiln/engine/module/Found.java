package dev.kiln.engine.module;

/** What an import names. */
public sealed interface Found {
  /** Returns the module's full, dotted name. */
  String name();

  /** Says where the module is. */
  default String where() {
    return switch (this) {
      case SystemModule _ -> "system module " + name();
      case PluginModule _ -> "plugin " + name();
      case Unusable _ -> "nowhere";
      case Stored stored -> stored.location.label();
    };
  }

  record SystemModule(String name) implements Found {}

  record PluginModule(String name) implements Found {}

  /** A module that is missing or part of a cycle. No run has one, but a tool checks the rest. */
  record Unusable(String name) implements Found {}

  /** A folder, a {@code .k} file or a {@code .data} file. */
  record Stored(String name, Location location, boolean folder) implements Found {}
}
