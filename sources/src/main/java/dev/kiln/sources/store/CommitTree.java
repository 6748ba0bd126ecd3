package dev.kiln.sources.store;

import dev.kiln.engine.tree.Blob;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** The files of a git commit. It shares its folders with the other commits that have them. */
final class CommitTree implements OpenTree {
  /** What a file or a folder takes in the heap, with a short name and a digest. */
  private static final int NODE_BYTES = 240;

  /** What the store takes for each of its objects, whichever revision has it. */
  private static final int OBJECT_BYTES = 160;

  private interface Read<T> {
    T from(GitFile file, GitObjects objects) throws IOException;
  }

  private final Folder root;
  private final ObjectFile objects;

  /** The cache keeps a store open, and its folders shared, only while one of its trees is held. */
  private final CommitStore store;

  CommitTree(Folder root, ObjectFile objects, CommitStore store) {
    this.root = root;
    this.objects = objects;
    this.store = store;
  }

  @Override
  public Optional<Blob> file(String path) {
    return read(path, GitFile::blob);
  }

  @Override
  public Optional<String> digest(String path) {
    return read(path, GitFile::digest);
  }

  @Override
  public OptionalLong size(String path) {
    return read(path, (file, _) -> file.size()).stream().mapToLong(size -> size).findFirst();
  }

  private <T> Optional<T> read(String path, Read<T> read) {
    Folder.Reached reached = root.reach(path);
    if (reached != null && !reached.path().equals(path)) {
      requireFetched(reached);
    } else if (reached != null && reached.node() instanceof GitFile file) {
      try {
        return Optional.of(read.from(file, objects));
      } catch (IOException e) {
        throw new DamagedCopyException(path, e);
      }
    }
    return Optional.empty();
  }

  @Override
  public Optional<List<Entry>> folder(String path) {
    Folder.Reached reached = root.reach(path);
    if (reached == null) {
      return Optional.empty();
    }
    requireFetched(reached);
    return reached.node() instanceof Folder folder
        ? Optional.of(folder.entries())
        : Optional.empty();
  }

  @Override
  public Optional<String> brokenLink(String path) {
    return Optional.ofNullable(root.reach(path))
        .filter(reached -> reached.node() instanceof Node.BrokenLink)
        .map(Folder.Reached::path);
  }

  @Override
  public long weight() {
    Folder.Totals totals = Folder.totals(root);
    return 1024
        + NODE_BYTES * (totals.files() + totals.folders())
        + (long) OBJECT_BYTES * Math.max(objects.count(), store.count());
  }

  @Override
  public boolean isDamaged() {
    return objects.records().isDamaged();
  }

  private static void requireFetched(Folder.Reached reached) {
    if (reached.node() instanceof Node.Submodule) {
      throw OpenTree.notFetched(reached.path());
    }
  }
}
