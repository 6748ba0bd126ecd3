package dev.kiln.engine.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/** Strings as the bytes that the reference holds them in. */
public final class Utf8 {
  private Utf8() {}

  public static byte[] encode(String text, Budget budget) {
    budget.allocate(text.length(), 3);
    return text.getBytes(UTF_8);
  }

  /** Returns bytes as a string. They must be UTF-8, since KCL has no other kind. */
  public static String decode(byte[] bytes, Budget budget) {
    budget.allocate(bytes.length, 4);
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException _) {
      throw new KclError("the bytes are not UTF-8, so they cannot be a string");
    }
  }

  /** Returns how many bytes the start of a string has. */
  public static int length(String text, int end, Budget budget) {
    budget.work(end >> 4);
    int length = end;
    for (int i = 0; i < end; i++) {
      char c = text.charAt(i);
      length += c < 0x80 ? 0 : c < 0x800 || Character.isSurrogate(c) ? 1 : 2;
    }
    return length;
  }

  /** Orders strings by their bytes. Java's own order puts an emoji before a full-width letter. */
  public static int compare(String a, String b) {
    for (int i = 0; i < a.length() && i < b.length(); i++) {
      if (a.charAt(i) != b.charAt(i)) {
        return Integer.compare(a.codePointAt(i), b.codePointAt(i));
      }
    }
    return Integer.compare(a.length(), b.length());
  }
}
