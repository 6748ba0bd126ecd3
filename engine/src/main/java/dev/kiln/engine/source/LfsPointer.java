package dev.kiln.engine.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The three lines that git holds in place of a file that Git LFS stores. */
public final class LfsPointer {
  /** The format allows no longer pointer. */
  private static final int LONGEST = 1024;

  private static final ByteBuffer START = ByteBuffer.wrap("version https://".getBytes(ISO_8859_1));

  private LfsPointer() {}

  /** Fails if a file's content is only a pointer to the real one. */
  public static void refuse(String name, ByteBuffer content, @Nullable Span place) {
    if (content.remaining() <= LONGEST
        && START.mismatch(content) == START.remaining()
        && ISO_8859_1
            .decode(content)
            .toString()
            .matches("(?s)\\S+ \\S+/spec/v1\\R.*oid sha256:\\p{XDigit}+\\Rsize \\d+\\s*")) {
      throw new KclError("`" + name + "` is a Git LFS pointer, and not the file itself", place)
          .hint("Kiln does not fetch from Git LFS: commit the file without it");
    }
  }
}
