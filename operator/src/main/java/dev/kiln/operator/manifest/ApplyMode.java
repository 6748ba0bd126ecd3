package dev.kiln.operator.manifest;

import org.jspecify.annotations.Nullable;

/** What the annotation {@code kiln.dev/apply} asks for. */
public enum ApplyMode {
  ALWAYS,
  IF_ABSENT,
  EACH_RELEASE,
  ONCE,
  PAUSED;

  public static ApplyMode of(@Nullable String annotation) {
    return switch (annotation) {
      case "if-absent" -> IF_ABSENT;
      case "each-release" -> EACH_RELEASE;
      case "once" -> ONCE;
      case "paused" -> PAUSED;
      case null, default -> ALWAYS;
    };
  }
}
