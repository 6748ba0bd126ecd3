package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

/** Decodes encrypted files and files of keys. */
final class Text {
  private Text() {}

  /** Both are made by a redirection, which in Windows PowerShell writes UTF-16 with a BOM. */
  static String of(byte[] bytes) {
    boolean wide = bytes.length > 0 && (bytes[0] & 0xFE) == 0xFE;
    String text = new String(bytes, wide ? UTF_16 : UTF_8);
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }
}
