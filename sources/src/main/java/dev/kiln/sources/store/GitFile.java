package dev.kiln.sources.store;

import dev.kiln.engine.tree.Blob;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * One content, for all the commits and paths of a repository that have it. Its bytes are in the
 * heap while someone holds them. Its digest stays, so a file that has not changed is never read
 * again to be compared.
 */
final class GitFile implements Node.File {
  private final GitId id;
  private final int size;
  private @Nullable WeakReference<Blob> blob;
  private volatile @Nullable String digest;

  GitFile(GitId id, int size) {
    this.id = id;
    this.size = size;
  }

  @Override
  public int size() {
    return size;
  }

  synchronized Blob blob(GitObjects objects) throws IOException {
    Blob known = blob == null ? null : blob.get();
    if (known == null) {
      known = Blob.of(objects.require(id, GitObject.BLOB).bytes());
      blob = new WeakReference<>(known);
    }
    return known;
  }

  String digest(GitObjects objects) throws IOException {
    String known = digest;
    if (known == null) {
      known = blob(objects).digest();
      digest = known;
    }
    return known;
  }
}
