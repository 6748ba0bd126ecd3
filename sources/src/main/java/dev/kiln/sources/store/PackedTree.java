package dev.kiln.sources.store;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A tree in one buffer: all contents, an index, the index's offset, and the format's number. The
 * buffer is usually a mapped file, so only the index stays in the heap. A file's content is there
 * while someone holds it, as the engine's cache does with the code that it has compiled.
 */
final class PackedTree implements OpenTree {
  static final int FORMAT = 0x4b_54_00_02;

  /** What a file or a folder takes in the index, apart from the characters of its path. */
  private static final int ENTRY_BYTES = 320;

  private final ByteBuffer buffer;
  private final Map<String, Extent> files = new HashMap<>();
  private final Map<String, List<Entry>> folders = new HashMap<>();
  private final List<String> omitted = new ArrayList<>();
  private final Set<String> brokenLinks = new HashSet<>();
  private final Map<Extent, WeakReference<Blob>> blobs = new ConcurrentHashMap<>();
  private long weight = 1024;

  PackedTree(ByteBuffer buffer) throws IOException {
    this.buffer = buffer;
    int end = buffer.limit() - 8;
    int start = end < 0 || buffer.getInt(end + 4) != FORMAT ? -1 : buffer.getInt(end);
    if (start < 0 || start > end) {
      throw new IOException("not a packed tree");
    }
    var index = new DataInputStream(new ByteArrayInputStream(bytes(start, end - start)));
    folders.put("", new ArrayList<>());
    for (int left = index.readInt(); left > 0; left--) {
      String path = index.readUTF();
      var extent = new Extent(index.readInt(), index.readInt());
      boolean submodule = extent.equals(Extent.OMITTED);
      if (submodule) {
        omitted.add(path);
      } else if (extent.equals(Extent.BROKEN)) {
        brokenLinks.add(path);
      } else if (extent.offset() < 0
          || extent.size() < 0
          || extent.size() > start - extent.offset()) {
        throw new IOException("the index of a packed tree is damaged");
      } else {
        files.put(path, extent);
      }
      list(path, submodule);
    }
    folders.replaceAll(
        (_, entries) -> entries.stream().sorted(Comparator.comparing(Entry::name)).toList());
  }

  @Override
  public Optional<Blob> file(String path) {
    Extent extent = files.get(path);
    if (extent == null) {
      requireFetched(TreePaths.parent(path));
      return Optional.empty();
    }
    return Optional.of(blob(extent));
  }

  @Override
  public Optional<List<Entry>> folder(String path) {
    requireFetched(path);
    return Optional.ofNullable(folders.get(path));
  }

  @Override
  public Optional<String> brokenLink(String path) {
    return TreePaths.atOrAbove(path, brokenLinks);
  }

  @Override
  public long weight() {
    return weight;
  }

  Snapshot toSnapshot() {
    Map<String, Blob> all = new HashMap<>();
    files.forEach((path, extent) -> all.put(path, blob(extent)));
    return Snapshot.of(all, brokenLinks);
  }

  private Blob blob(Extent extent) {
    WeakReference<Blob> known = blobs.get(extent);
    Blob blob = known == null ? null : known.get();
    if (blob == null) {
      blob = Blob.of(bytes(extent.offset(), extent.size()));
      blobs.put(extent, new WeakReference<>(blob));
    }
    return blob;
  }

  private byte[] bytes(int offset, int length) {
    byte[] bytes = new byte[length];
    buffer.get(offset, bytes);
    return bytes;
  }

  private void list(String path, boolean folder) {
    weight += ENTRY_BYTES + 4L * path.length();
    String parent = TreePaths.parent(path);
    if (!folders.containsKey(parent)) {
      list(parent, true);
    }
    folders
        .computeIfAbsent(parent, _ -> new ArrayList<>())
        .add(new Entry(TreePaths.name(path), folder));
  }

  private void requireFetched(String folder) {
    for (String submodule : omitted) {
      if (TreePaths.within(submodule, folder)) {
        throw OpenTree.notFetched(submodule);
      }
    }
  }
}
