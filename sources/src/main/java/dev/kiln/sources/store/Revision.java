package dev.kiln.sources.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;

/**
 * What a tree of a repository is made of.
 *
 * @param key names the tree
 * @param parts the commit of the root, and then those of the submodules, each after its parent
 */
public record Revision(String key, List<Part> parts) {
  /**
   * One commit of a tree.
   *
   * @param path where its files are
   * @param origin names the repository that it came from, and is empty for the root's
   */
  public record Part(String path, String origin, GitId commit) {}

  /** No path has a zero in it, so that separates the fields. */
  byte[] encode(String ref) {
    List<String> fields = new ArrayList<>(List.of(ref, key));
    parts.forEach(part -> fields.addAll(List.of(part.path(), part.origin(), part.commit().hex())));
    return String.join("\0", fields).getBytes(UTF_8);
  }

  /** Reads what {@link #encode} wrote, and notes it as the latest revision of its ref. */
  static void decode(byte[] bytes, Revisions into) {
    String[] fields = new String(bytes, UTF_8).split("\0", -1);
    List<Part> parts = new ArrayList<>();
    for (int i = 2; i + 2 < fields.length; i += 3) {
      parts.add(new Part(fields[i], fields[i + 1], GitId.of(fields[i + 2])));
    }
    into.note(fields[0], new Revision(fields[1], parts));
  }
}
