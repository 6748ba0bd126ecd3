package dev.kiln.sources.store;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/**
 * Trees, and short notes about them, in one folder of bounded size that processes may share.
 *
 * <p>Each entry is one file: a tree, a note, or the {@linkplain CommitStore commits} of a git
 * repository. It needs no other, and may be removed at any time: a tree that is in use stays
 * readable. The least recently used go first.
 */
public final class Cache {
  private static final String TREE = ".tree";
  private static final long INDEX_BYTES = 16 << 20;
  private static final long BLOCK_BYTES = 4096;
  private static final Duration ABANDONED_AFTER = Duration.ofHours(1);

  /** Gives a tree its entries. */
  @FunctionalInterface
  public interface Filler {
    void fill(TreeWriter tree) throws IOException;
  }

  private record Stored(Path file, long bytes, Instant used) {}

  private final Path entries;
  private final Path scratch;
  private final long maxBytes;
  private final SourceLimits limits;
  private final OpenTrees open = new OpenTrees(INDEX_BYTES);
  private final Map<String, WeakReference<CommitStore>> repositories = new HashMap<>();
  private final LongAdder stores = new LongAdder();

  public Cache(Path folder, long maxBytes, SourceLimits limits) {
    this.entries = folder.resolve("v1");
    this.scratch = folder.resolve("tmp");
    this.maxBytes = maxBytes;
    this.limits = limits;
  }

  /** Returns the tree of a key. A damaged entry counts as absent. */
  public Optional<Tree> find(String key) {
    Path file = entries.resolve(key + TREE);
    Tree tree = open.find(key);
    try {
      tree = tree == null ? open.add(key, map(file)) : tree;
    } catch (IOException e) {
      return Optional.empty();
    }
    touch(file);
    return Optional.of(tree);
  }

  /** Frees the heap of a tree that is unlikely to be asked for again. It stays in the folder. */
  public void release(String key) {
    open.release(key);
  }

  /** Frees the heap of the trees that were not asked for in so long a time. */
  public void releaseIdle(Duration idle) {
    open.releaseIdle(idle);
  }

  /** Builds and keeps a tree. If the filler fails, nothing is kept. */
  public Tree store(String key, Filler filler) throws IOException {
    Path file = entries.resolve(key + TREE);
    OpenTree tree;
    try (Scratch work = scratch()) {
      Path partial = work.path().resolve("tree");
      try (var out = new FileOutputStream(partial.toFile())) {
        var writer = new TreeWriter(new BufferedOutputStream(out, 1 << 16), limits);
        filler.fill(writer);
        writer.finish();
        out.getFD().sync();
      }
      tree = map(partial);
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    }
    tree = open.add(key, tree);
    stored(file);
    return tree;
  }

  /** Returns the commits of a git repository, whose key has to name who reaches it too. */
  public CommitStore commits(String key) {
    synchronized (repositories) {
      WeakReference<CommitStore> known = repositories.get(key);
      CommitStore store = known == null ? null : known.get();
      if (store == null) {
        store = new CommitStore(this, entries.resolve(key + ".objects"), open, limits, maxBytes);
        repositories.values().removeIf(reference -> reference.refersTo(null));
        repositories.put(key, new WeakReference<>(store));
      }
      return store;
    }
  }

  /** Counts a new tree, and makes room for the file that it is in. */
  void stored(Path file) throws IOException {
    stores.increment();
    trim(file);
  }

  /** Returns the note of a key. */
  public Optional<String> note(String key) {
    Path file = entries.resolve(key + ".note");
    try {
      String text = Files.readString(file);
      touch(file);
      return Optional.of(text).filter(t -> !t.isEmpty());
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** Keeps a note, if the folder can be written: any note can be worked out again. */
  public void keepNote(String key, String text) {
    if (note(key).equals(Optional.of(text))) {
      return;
    }
    try (Scratch work = scratch()) {
      Path partial = Files.writeString(work.path().resolve("note"), text);
      Files.move(partial, entries.resolve(key + ".note"), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException | SourceException e) {
      // A read-only cache still serves what it has.
    }
  }

  /** Returns a new, empty folder that only this user can read. */
  public Scratch scratch() {
    try {
      if (!Files.isDirectory(entries)) {
        Scratch.keepPrivate(Files.createDirectories(entries));
      }
      return new Scratch(Files.createTempDirectory(Files.createDirectories(scratch), ""));
    } catch (IOException e) {
      throw SourceException.unavailable("cannot write to the cache folder " + entries.getParent());
    }
  }

  public long stores() {
    return stores.sum();
  }

  private synchronized void trim(Path newest) throws IOException {
    List<Stored> stored = list(entries);
    long total = stored.stream().mapToLong(Stored::bytes).sum();
    stored.sort(Comparator.comparing(Stored::used));
    for (Stored entry : stored) {
      if (total > maxBytes && !entry.file().equals(newest)) {
        open.remove(entry.file().getFileName().toString().replace(TREE, ""));
        Files.deleteIfExists(entry.file());
        total -= entry.bytes();
      }
    }
    Instant abandoned = Instant.now().minus(ABANDONED_AFTER).minus(limits.timeout());
    for (Stored left : list(scratch)) {
      if (left.used().isBefore(abandoned)) {
        new Scratch(left.file()).close();
      }
    }
  }

  private static List<Stored> list(Path folder) throws IOException {
    List<Stored> stored = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        try {
          var about = Files.readAttributes(file, BasicFileAttributes.class);
          long bytes = Math.max(BLOCK_BYTES, about.size());
          stored.add(new Stored(file, bytes, about.lastModifiedTime().toInstant()));
        } catch (IOException e) {
          // Another process removed it meanwhile.
        }
      }
    }
    return stored;
  }

  private static PackedTree map(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      return new PackedTree(channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()));
    }
  }

  static void touch(Path file) {
    boolean _ = file.toFile().setLastModified(System.currentTimeMillis());
  }
}
