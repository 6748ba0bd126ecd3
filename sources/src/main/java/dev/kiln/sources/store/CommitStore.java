package dev.kiln.sources.store;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The trees that one identity has fetched from one git repository, in one entry of the cache.
 *
 * <p>A new commit adds its new objects to the end of the file. When the file has grown by half, it
 * is replaced by one that has only the {@linkplain Revisions#wanted wanted} revisions. A tree goes
 * on reading the file that it was made from, so neither that nor a deletion takes anything from it.
 *
 * <p>A store adds only to a file that it made itself, and replaces any other. So processes that
 * share the cache need no lock, and nothing is ever written after a record that a crash cut short.
 */
public final class CommitStore {
  /** Another process reads the file anew when its time changes, so that is done seldom. */
  private static final Duration TOUCH_AFTER = Duration.ofMinutes(1);

  /**
   * What a download may build on.
   *
   * @param commits those that the server is told of, and whose objects it then leaves out
   */
  public record Base(List<GitId> commits, GitObjects objects) {
    public static final Base NOTHING = new Base(List.of(), _ -> Optional.empty());
  }

  private interface Write {
    void run() throws IOException;
  }

  private final Cache cache;
  private final Path path;
  private final OpenTrees open;
  private final SourceLimits limits;
  private final Room forEarlierRevisions;
  private final SharedNodes nodes = new SharedNodes();
  private volatile @Nullable ObjectFile file;
  private Stamp stamp = Stamp.ABSENT;
  private Room room = Room.NONE;

  CommitStore(Cache cache, Path path, OpenTrees open, SourceLimits limits, long cacheBytes) {
    this.cache = cache;
    this.path = path;
    this.open = open;
    this.limits = limits;
    forEarlierRevisions = Room.forEarlierRevisions(limits, cacheBytes);
  }

  /** Returns the tree of a key, and notes that a ref is at it. A damaged one counts as absent. */
  public synchronized Optional<Tree> find(String ref, String key) {
    ObjectFile objects = current();
    Tree tree = open.find(key);
    Revision revision = objects == null ? null : objects.revisions().find(key).orElse(null);
    if (objects == null || revision == null) {
      return Optional.ofNullable(tree);
    }
    try {
      if (tree == null) {
        Assembly assembly = assembly();
        for (Revision.Part part : revision.parts()) {
          assembly.add(part, objects);
        }
        tree = open.add(key, new CommitTree(assembly.finish(), objects, this));
      }
      noteUse(objects, ref, revision);
    } catch (IOException | SourceException _) {
      // If the tree is past limits that have been lowered, its download says so.
    }
    return Optional.ofNullable(tree);
  }

  /** Returns what the next commit of a ref, or of one of its submodules, can build on. */
  public synchronized Base base(String ref, String origin) {
    ObjectFile objects = current();
    return objects == null
        ? Base.NOTHING
        : new Base(objects.revisions().bases(ref, origin), objects);
  }

  /** Returns how many objects the file has. This does not wait for a write. */
  int count() {
    ObjectFile objects = file;
    return objects == null ? 0 : objects.count();
  }

  public Assembly assembly() {
    return new Assembly(nodes, limits);
  }

  /** Keeps a tree as the latest of a ref. Nothing is written of one that is past the limits. */
  public Tree keep(String ref, String key, Assembly assembly) throws IOException {
    Folder root = assembly.finish();
    var revision = new Revision(key, List.copyOf(assembly.sources().keySet()));
    Tree tree = open.add(key, new CommitTree(root, write(ref, revision, assembly), this));
    cache.stored(path);
    return tree;
  }

  private synchronized ObjectFile write(String ref, Revision revision, Assembly assembly)
      throws IOException {
    ObjectFile objects = current();
    if (objects == null || !room.isLeftIn(objects)) {
      return replace(objects, ref, revision, assembly);
    }
    append(() -> objects.add(ref, revision, assembly.sources()));
    return objects;
  }

  private ObjectFile replace(
      @Nullable ObjectFile old, String ref, Revision revision, Assembly assembly)
      throws IOException {
    try (Scratch work = cache.scratch()) {
      Path partial = work.path().resolve("objects");
      ObjectFile next = ObjectFile.create(partial);
      try {
        if (old != null) {
          next.carryOver(old, ref, forEarlierRevisions);
        }
        next.add(ref, revision, assembly.sources());
        Stamp written = Stamp.of(partial);
        Files.move(partial, path, StandardCopyOption.ATOMIC_MOVE);
        stamp = written;
      } catch (IOException | RuntimeException e) {
        next.records().close();
        throw e;
      }
      file = next;
      room = Room.toGrow(next);
      return next;
    }
  }

  /** After a write that fails, the file may end in half a record, and has no room any more. */
  private void append(Write write) throws IOException {
    Room before = room;
    room = Room.NONE;
    write.run();
    room = before;
    stamp = Stamp.of(path);
  }

  private void noteUse(ObjectFile objects, String ref, Revision revision) throws IOException {
    if (objects.revisions().note(ref, revision) && room.isLeftIn(objects)) {
      append(() -> objects.record(ref, revision));
    } else if (stamp.modified().isBefore(Instant.now().minus(TOUCH_AFTER))) {
      Cache.touch(path);
      stamp = Stamp.of(path);
    }
  }

  /** Returns the file, which is read anew if anyone else has changed it or a read has failed. */
  private @Nullable ObjectFile current() {
    Stamp now = Stamp.of(path);
    ObjectFile old = file;
    boolean damaged = old != null && old.records().isDamaged();
    if (now.equals(stamp) && !damaged) {
      return old;
    }
    ObjectFile found;
    try {
      found = ObjectFile.open(path);
    } catch (IOException _) {
      found = null;
    }
    long whole = found == null ? 0 : found.records().length();
    if (old != null && now.isOfSameFile(stamp) && whole < old.records().length()) {
      old.revisions().keys().forEach(open::remove);
    }
    file = found;
    stamp = now;
    room = Room.NONE;
    return found;
  }
}
