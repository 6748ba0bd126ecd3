package dev.kiln.sources.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.Digests;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Objects in git's format, which need no git and may be what git would refuse to make. */
final class MadeObjects implements GitObjects {
  @SuppressWarnings("ArrayRecordComponent")
  private record Made(int type, byte[] bytes) implements GitObject {
    @Override
    public long size() {
      return bytes.length;
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
      out.write(bytes);
    }
  }

  private final Map<GitId, GitObject> objects = new HashMap<>();
  int reads;

  @Override
  public Optional<GitObject> find(GitId id) {
    reads++;
    return Optional.ofNullable(objects.get(id));
  }

  GitId commit(GitId root, String message) {
    return add(GitObject.COMMIT, ("tree " + root.hex() + "\n\n" + message).getBytes(UTF_8));
  }

  /** Returns the tree of these files, by path. A text that starts with {@code >} is a link. */
  GitId tree(Map<String, String> files) {
    var out = new ByteArrayOutputStream();
    Map<String, Map<String, String>> folders = new TreeMap<>();
    new TreeMap<>(files)
        .forEach((path, text) -> {
          String[] names = path.split("/", 2);
          if (names.length == 2) {
            folders.computeIfAbsent(names[0], _ -> new HashMap<>()).put(names[1], text);
          } else {
            GitId blob = add(GitObject.BLOB, text.replaceFirst("^>", "").getBytes(UTF_8));
            write(out, text.startsWith(">") ? "120000" : "100644", path, blob);
          }
        });
    folders.forEach((name, inner) -> write(out, "40000", name, tree(inner)));
    return add(GitObject.TREE, out.toByteArray());
  }

  GitId folders(Map<String, GitId> trees) {
    var out = new ByteArrayOutputStream();
    new TreeMap<>(trees).forEach((name, tree) -> write(out, "40000", name, tree));
    return add(GitObject.TREE, out.toByteArray());
  }

  private static void write(ByteArrayOutputStream out, String mode, String name, GitId id) {
    out.writeBytes((mode + " " + name + "\0").getBytes(UTF_8));
    out.writeBytes(id.writeTo(ByteBuffer.allocate(GitId.BYTES)).array());
  }

  private GitId add(int type, byte[] bytes) {
    var sha = Digests.sha256();
    sha.update((byte) type);
    GitId id = GitId.read(ByteBuffer.wrap(sha.digest(bytes)));
    objects.put(id, new Made(type, bytes));
    return id;
  }
}
