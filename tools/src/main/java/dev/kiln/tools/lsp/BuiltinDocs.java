package dev.kiln.tools.lsp;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;

/**
 * A sentence about each builtin, each system module and its members, and the methods of strings.
 */
final class BuiltinDocs {
  private static final Properties TEXTS = new Properties();

  static {
    try (InputStream in =
        requireNonNull(BuiltinDocs.class.getResourceAsStream("builtins.properties"))) {
      TEXTS.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private BuiltinDocs() {}

  /** Returns the text for a name such as {@code math} or {@code math.ceil}, or nothing. */
  static String of(String name) {
    return TEXTS.getProperty(name, "");
  }
}
