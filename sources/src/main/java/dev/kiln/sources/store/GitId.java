package dev.kiln.sources.store;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/** The SHA-1 of a git object, in the least heap, as there is one for each file. */
public record GitId(long first, long second, int third) {
  static final int BYTES = 20;

  public static GitId of(String hex) {
    return read(ByteBuffer.wrap(HexFormat.of().parseHex(hex)));
  }

  static GitId read(ByteBuffer bytes) {
    return new GitId(bytes.getLong(), bytes.getLong(), bytes.getInt());
  }

  ByteBuffer writeTo(ByteBuffer bytes) {
    return bytes.putLong(first).putLong(second).putInt(third);
  }

  public String hex() {
    return HexFormat.of().formatHex(writeTo(ByteBuffer.allocate(BYTES)).array());
  }
}
