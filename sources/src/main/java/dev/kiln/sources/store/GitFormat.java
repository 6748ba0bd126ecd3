package dev.kiln.sources.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.SourceException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Reads which objects a commit or a tree of git names. This does not use JGit, whose classes a
 * {@code kiln run} with a cached dependency would then load.
 */
final class GitFormat {
  private static final int ROOT_LINE_BYTES = "tree ".length() + 2 * GitId.BYTES;

  enum Kind {
    FILE,
    FOLDER,
    LINK,
    SUBMODULE
  }

  @FunctionalInterface
  interface Visitor {
    void visit(String name, Kind kind, GitId id) throws IOException;
  }

  private GitFormat() {}

  /** Returns the tree of a commit. */
  static GitId root(byte[] commit) {
    String line = new String(commit, 0, Math.min(commit.length, ROOT_LINE_BYTES), ISO_8859_1);
    if (!line.matches("tree [0-9a-fA-F]{40}")) {
      throw damaged();
    }
    return GitId.of(line.substring("tree ".length()));
  }

  /** Visits the members of a tree. Each is an octal mode, a space, a name, a zero and an id. */
  static void members(byte[] tree, Visitor visitor) throws IOException {
    for (int at = 0; at < tree.length; ) {
      int space = indexOf(tree, ' ', at);
      int zero = indexOf(tree, 0, space);
      if (tree.length - zero <= GitId.BYTES) {
        throw damaged();
      }
      int mode = 0;
      for (int i = at; i < space; i++) {
        mode = mode << 3 | (tree[i] & 7);
      }
      visitor.visit(
          name(Arrays.copyOfRange(tree, space + 1, zero)),
          kind(mode),
          GitId.read(ByteBuffer.wrap(tree, zero + 1, GitId.BYTES)));
      at = zero + 1 + GitId.BYTES;
    }
  }

  private static Kind kind(int mode) {
    return switch (mode & 0170000) {
      case 0040000 -> Kind.FOLDER;
      case 0120000 -> Kind.LINK;
      case 0160000 -> Kind.SUBMODULE;
      default -> Kind.FILE;
    };
  }

  /** Git gives a name no encoding. One that is not UTF-8 is taken for Latin-1. */
  private static String name(byte[] raw) {
    String name = new String(raw, UTF_8);
    return Arrays.equals(name.getBytes(UTF_8), raw) ? name : new String(raw, ISO_8859_1);
  }

  private static int indexOf(byte[] bytes, int wanted, int from) {
    for (int i = from; i < bytes.length; i++) {
      if (bytes[i] == wanted) {
        return i;
      }
    }
    throw damaged();
  }

  private static SourceException damaged() {
    return SourceException.invalid("the repository has a damaged object, which `git fsck` names");
  }
}
