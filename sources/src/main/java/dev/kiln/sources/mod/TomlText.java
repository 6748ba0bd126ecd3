package dev.kiln.sources.mod;

/** Writes keys and strings of TOML. */
public final class TomlText {
  private TomlText() {}

  public static String key(String name) {
    return name.matches("[\\w-]+") ? name : quote(name);
  }

  public static String quote(String text) {
    var quoted = new StringBuilder("\"");
    text.chars()
        .forEach(c ->
            quoted.append(
                c < ' ' || c == 127 || c == '"' || c == '\\'
                    ? "\\u%04X".formatted(c)
                    : String.valueOf((char) c)));
    return quoted.append('"').toString();
  }
}
