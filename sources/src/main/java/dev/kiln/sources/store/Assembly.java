package dev.kiln.sources.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Puts one tree together from a commit and those of its submodules, within the limits. It reads
 * only the folders that no other tree of the repository has, and writes nothing.
 */
public final class Assembly {
  private final SharedNodes shared;
  private final SourceLimits limits;
  private final Tally tally;
  private final Map<Revision.Part, GitObjects> sources = new LinkedHashMap<>();
  private final Map<String, Folder> roots = new HashMap<>();
  private long listingBytes;

  Assembly(SharedNodes shared, SourceLimits limits) {
    this.shared = shared;
    this.limits = limits;
    tally = new Tally(limits);
  }

  /**
   * Adds a commit: first the root's, and then each that takes the place of a submodule.
   *
   * @param objects has to stay readable until the tree is kept
   * @return the commits of its own submodules, by their paths in it
   */
  public SortedMap<String, String> add(Revision.Part part, GitObjects objects) throws IOException {
    GitId root = GitFormat.root(listing(objects.require(part.commit(), GitObject.COMMIT)));
    Folder folder = folder(objects, root, part.path());
    sources.put(part, objects);
    roots.put(part.path(), folder);
    SortedMap<String, String> submodules = new TreeMap<>();
    folder.forEachSpecial(
        "",
        (path, node) -> {
          if (node instanceof Node.Submodule submodule) {
            submodules.put(path, submodule.commit());
          }
        });
    return submodules;
  }

  Map<Revision.Part, GitObjects> sources() {
    return sources;
  }

  /** Returns the root, with the submodules in their places and the links followed. */
  Folder finish() {
    return Links.resolve(withSubmodules(""), tally);
  }

  private Folder withSubmodules(String path) {
    return Objects.requireNonNull(roots.get(path))
        .replaceSpecial(
            path, (inner, node) -> roots.containsKey(inner) ? withSubmodules(inner) : node);
  }

  private Folder folder(GitObjects objects, GitId id, String path) throws IOException {
    if (shared.find(id) instanceof Folder known) {
      tally.node(path, known);
      return known;
    }
    Turns.giveWay();
    SortedMap<String, Node> members = new TreeMap<>();
    GitFormat.members(
        listing(objects.require(id, GitObject.TREE)),
        (name, kind, member) -> {
          String inner = inside(path, name);
          members.put(
              name,
              switch (kind) {
                case FOLDER -> folder(objects, member, inner);
                case FILE -> file(objects, member, inner);
                case LINK -> link(objects, member, inner);
                case SUBMODULE -> tally.submodule(member.hex());
              });
        });
    var folder = new Folder(members);
    shared.add(id, folder);
    return folder;
  }

  private Node file(GitObjects objects, GitId id, String path) throws IOException {
    if (shared.find(id) instanceof GitFile known) {
      tally.node(path, known);
      return known;
    }
    Turns.giveWay();
    long size = objects.require(id, GitObject.BLOB).size();
    tally.file(path, size);
    var file = new GitFile(id, (int) size);
    shared.add(id, file);
    return file;
  }

  private Node link(GitObjects objects, GitId id, String path) throws IOException {
    return tally.link(path, new String(listing(objects.require(id, GitObject.BLOB)), UTF_8));
  }

  /** Reads an object that is no file. These are stored too, so they have the same limits. */
  private byte[] listing(GitObject object) throws IOException {
    listingBytes += object.size();
    if (listingBytes > limits.bytes()) {
      throw SourceLimits.tooLarge("the source's list of files", limits.bytes());
    } else if (object.size() > SourceLimits.MEMORY_BYTES) {
      throw SourceLimits.tooLarge("an object of the repository", SourceLimits.MEMORY_BYTES);
    }
    return object.bytes();
  }

  private static String inside(String folder, String name) {
    String path = TreePaths.join(folder, name);
    Tally.requireShort(path);
    if (name.isEmpty() || name.equals(".") || name.equals("..") || name.contains("/")) {
      throw TreeLayout.leaves(path);
    }
    return path;
  }
}
