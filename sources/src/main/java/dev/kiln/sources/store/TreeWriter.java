package dev.kiln.sources.store;

import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.SortedMap;
import java.util.TreeMap;

/** Takes the entries of a tree one by one, and writes the form that {@link PackedTree} reads. */
public final class TreeWriter {
  private final DataOutputStream out;
  private final TreeLayout layout = new TreeLayout();
  private final Tally tally;

  TreeWriter(OutputStream out, SourceLimits limits) {
    this.out = new DataOutputStream(out);
    this.tally = new Tally(limits);
  }

  /** Adds a file, whose content must have exactly this size. */
  public void file(String path, long size, InputStream content) throws IOException {
    tally.file(path, size);
    layout.put(path, new Extent(out.size(), (int) size));
    if (content.transferTo(out) != size) {
      throw SourceException.invalid("the file `" + path + "` is cut short");
    }
    Turns.giveWay();
  }

  /** Adds a symbolic link. */
  public void link(String path, String target) {
    layout.put(path, tally.link(TreeLayout.inside(path), target));
  }

  /** Marks a submodule that was not fetched, so that reading it is an error. */
  public void omit(String path) {
    layout.put(path, tally.submodule(""));
  }

  void finish() throws IOException {
    SortedMap<String, Extent> files = new TreeMap<>();
    Links.resolve(layout.root(), tally).forEach("", (path, node) -> files.put(path, extent(node)));
    int index = out.size();
    out.writeInt(files.size());
    for (var file : files.entrySet()) {
      out.writeUTF(file.getKey());
      out.writeInt(file.getValue().offset());
      out.writeInt(file.getValue().size());
    }
    out.writeInt(index);
    out.writeInt(PackedTree.FORMAT);
    out.flush();
  }

  private static Extent extent(Node node) {
    return node instanceof Extent extent
        ? extent
        : node instanceof Node.Submodule ? Extent.OMITTED : Extent.BROKEN;
  }
}
