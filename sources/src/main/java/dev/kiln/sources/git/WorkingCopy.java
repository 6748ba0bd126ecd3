package dev.kiln.sources.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.Cache;
import dev.kiln.sources.store.Scratch;
import dev.kiln.sources.store.TreeWriter;
import dev.kiln.sources.store.Walk;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheIterator;
import org.eclipse.jgit.errors.ConfigInvalidException;
import org.eclipse.jgit.errors.RevisionSyntaxException;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.treewalk.FileTreeIterator;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.jspecify.annotations.Nullable;

/**
 * A folder whose content may come from anyone, and the git repository that it is the top of, if
 * any. Its trees are what a fetch would give once the files are pushed: they have no {@code .git},
 * nothing that git ignores, and no link that leads out.
 */
public final class WorkingCopy implements AutoCloseable {
  /** Where the submodules of a tree come from. */
  public record Submodules(String parentUrl, Function<Remote, Tree> fetch) {}

  /** A file, link or submodule. It is read from the disk unless git has its content. */
  private record Item(int type, ObjectId id, boolean stored) {}

  private static final int MAX_LINK_BYTES = 4096;

  private final Path root;
  private final @Nullable Repository repository;
  private final Scratch scratch;
  private final Cache cache;
  private @Nullable SortedMap<String, Item> present;

  /** Opens a folder, which has a repository only if it has {@code .git} itself. */
  public WorkingCopy(Path folder) {
    IsolatedConfig.install();
    try {
      root = folder.toRealPath();
      repository =
          isTop(root)
              ? new FileRepositoryBuilder().setWorkTree(root.toFile()).setMustExist(true).build()
              : null;
      scratch = new Scratch(Files.createTempDirectory("kiln-checkout"));
    } catch (IOException | IllegalArgumentException e) {
      throw SourceException.invalid("cannot read the checkout " + folder + ": " + e.getMessage());
    }
    cache = new Cache(scratch.path(), Long.MAX_VALUE, SourceLimits.DEFAULT);
  }

  /** Returns the top of the checkout that a folder is in, or else the folder. */
  public static Path top(Path folder) {
    return Stream.iterate(folder, Objects::nonNull, Path::getParent)
        .filter(WorkingCopy::isTop)
        .findFirst()
        .orElse(folder);
  }

  private static boolean isTop(Path folder) {
    return Files.exists(folder.resolve(Constants.DOT_GIT));
  }

  public Path root() {
    return root;
  }

  public boolean hasRepository() {
    return repository != null;
  }

  /** Returns the URL of the remote {@code origin}, which may hold a password. */
  public Optional<String> origin() {
    return Optional.ofNullable(repository)
        .map(git -> git.getConfig().getString("remote", "origin", "url"));
  }

  /** Returns the id of the commit that a name such as {@code HEAD~1} means, if it is here. */
  public Optional<String> commit(String name) {
    try {
      return Optional.ofNullable(repository == null ? null : repository.resolve(name + "^{commit}"))
          .map(ObjectId::name);
    } catch (IOException | RevisionSyntaxException _) {
      return Optional.empty();
    }
  }

  /** Tells whether git has been told of a file, or of any in a folder. */
  public boolean tracks(String path) {
    try {
      DirCache index = Objects.requireNonNull(repository).readDirCache();
      return index.findEntry(path) >= 0 || index.getEntriesWithin(path).length > 0;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  /** Returns HEAD's id if the files are as committed, and else one that is made from them. */
  public String presentCommit() {
    try {
      Map<String, ObjectId> now = ids(present());
      Optional<String> head = commit(Constants.HEAD);
      return head.isPresent() && now.equals(ids(items(head.get())))
          ? head.get()
          : Digests.key(now.toString()).substring(0, Constants.OBJECT_ID_STRING_LENGTH);
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private static Map<String, ObjectId> ids(SortedMap<String, Item> items) {
    Map<String, ObjectId> ids = new TreeMap<>();
    items.forEach((path, item) -> ids.put(path, item.id()));
    return ids;
  }

  /**
   * Returns the files of a commit that is here.
   *
   * @param commit null for the files as they are now
   * @param submodules null to leave them out
   */
  public Tree tree(@Nullable String commit, @Nullable Submodules submodules) {
    try {
      String key =
          Digests.key(String.valueOf(commit), submodules == null ? "" : submodules.parentUrl());
      Optional<Tree> known = cache.find(key);
      if (known.isPresent()) {
        return known.get();
      }
      SortedMap<String, Item> items = commit == null ? present() : items(commit);
      return cache.store(
          key,
          tree -> {
            for (var item : items.entrySet()) {
              write(item.getKey(), item.getValue(), items, submodules, tree);
            }
          });
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private SortedMap<String, Item> items(String commit) throws IOException {
    SortedMap<String, Item> items = new TreeMap<>();
    try (var commits = new RevWalk(repository);
        var walk = new TreeWalk(repository)) {
      walk.addTree(commits.parseCommit(ObjectId.fromString(commit)).getTree());
      walk.setRecursive(true);
      while (walk.next()) {
        items.put(walk.getPathString(), new Item(type(walk, 0), walk.getObjectId(0), true));
      }
    }
    return items;
  }

  private static int type(TreeWalk walk, int tree) {
    return walk.getRawMode(tree) & FileMode.TYPE_MASK;
  }

  private synchronized SortedMap<String, Item> present() throws IOException {
    if (present == null) {
      SortedMap<String, Item> items = new TreeMap<>();
      if (repository == null) {
        listFolder("", items);
      } else {
        listCheckout(repository, items);
      }
      present = items;
    }
    return present;
  }

  private void listFolder(String folder, Map<String, Item> items) throws IOException {
    try (Stream<Path> members = Files.list(root.resolve(folder))) {
      for (Path member : members.filter(each -> !each.endsWith(Constants.DOT_GIT)).toList()) {
        String path = TreePaths.join(folder, member.getFileName().toString());
        if (Files.isSymbolicLink(member)) {
          items.put(path, new Item(FileMode.TYPE_SYMLINK, ObjectId.zeroId(), false));
        } else if (Files.isDirectory(member)) {
          listFolder(path, items);
        } else if (Files.isRegularFile(member)) {
          items.put(path, new Item(FileMode.TYPE_FILE, ObjectId.zeroId(), false));
        }
      }
    }
  }

  private void listCheckout(Repository git, Map<String, Item> items) throws IOException {
    try (var walk = new TreeWalk(git)) {
      var files = new FileTreeIterator(git);
      walk.setOperationType(TreeWalk.OperationType.CHECKIN_OP);
      walk.addTree(new DirCacheIterator(git.readDirCache()));
      walk.addTree(files);
      files.setDirCacheIterator(walk, 0);
      while (walk.next()) {
        DirCacheIterator known = walk.getTree(0, DirCacheIterator.class);
        FileTreeIterator onDisk = walk.getTree(1, FileTreeIterator.class);
        String path = walk.getPathString();
        if (known == null && (onDisk.isEntryIgnored() || isForeign(path, type(walk, 1)))) {
          continue;
        }
        if (known != null && type(walk, 0) == FileMode.TYPE_GITLINK) {
          items.put(path, new Item(FileMode.TYPE_GITLINK, walk.getObjectId(0), true));
        } else if (walk.isSubtree()) {
          walk.enterSubtree();
        } else if (onDisk == null) {
          // A sparse checkout lacks files that are not deleted.
          if (known.getDirCacheEntry().isSkipWorkTree()) {
            items.put(path, new Item(type(walk, 0), walk.getObjectId(0), true));
          }
        } else if (type(walk, 1) != FileMode.TYPE_GITLINK) {
          // Git's own copy of an unchanged file has the line endings that a fetch would give.
          ObjectId id = walk.getObjectId(1);
          items.put(
              path, new Item(type(walk, 1), id, known != null && id.equals(walk.getObjectId(0))));
        }
      }
    }
  }

  /** Tools leave links to their results, and sockets, in a checkout, and no one commits them. */
  private boolean isForeign(String path, int type) throws IOException {
    Path file = root.resolve(path);
    return type == FileMode.TYPE_SYMLINK
        ? !file.resolveSibling(Files.readSymbolicLink(file)).normalize().startsWith(root)
        : type == FileMode.TYPE_FILE && !Files.isRegularFile(file);
  }

  private void write(
      String path,
      Item item,
      Map<String, Item> all,
      @Nullable Submodules submodules,
      TreeWriter tree)
      throws IOException {
    if (item.type() == FileMode.TYPE_GITLINK && submodules == null) {
      tree.omit(path);
    } else if (item.type() == FileMode.TYPE_GITLINK && submodules != null) {
      String url = GitServer.resolve(submodules.parentUrl(), url(path, all));
      try {
        Tree files =
            submodules.fetch().apply(new Remote.Git(url, Ref.commit(item.id().name()), true));
        Walk.files(
            new Mount(files, ""),
            _ -> true,
            (name, blob) -> copy(blob, TreePaths.join(path, name), tree));
      } catch (SourceException e) {
        throw e.within("submodule `" + path + "`");
      }
    } else if (item.type() == FileMode.TYPE_SYMLINK) {
      tree.link(
          path,
          item.stored()
              ? new String(open(item).getCachedBytes(MAX_LINK_BYTES), UTF_8)
              : Files.readSymbolicLink(root.resolve(path)).toString());
    } else {
      try (InputStream content = content(path, item)) {
        tree.file(
            path, item.stored() ? open(item).getSize() : Files.size(root.resolve(path)), content);
      }
    }
  }

  private static void copy(Blob blob, String path, TreeWriter tree) {
    try {
      tree.file(path, blob.size(), new ByteArrayInputStream(blob.bytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ObjectLoader open(Item item) throws IOException {
    return Objects.requireNonNull(repository).open(item.id());
  }

  private InputStream content(String path, Item item) throws IOException {
    return item.stored()
        ? open(item).openStream()
        : Files.newInputStream(root.resolve(path), LinkOption.NOFOLLOW_LINKS);
  }

  private String url(String submodule, Map<String, Item> all) throws IOException {
    Item file = all.get(Constants.DOT_GIT_MODULES);
    var config = new Config();
    if (file != null) {
      try (InputStream content = content(Constants.DOT_GIT_MODULES, file)) {
        config.fromText(new String(content.readNBytes(SourceLimits.MEMORY_BYTES), UTF_8));
      } catch (ConfigInvalidException _) {
        throw SourceException.invalid(".gitmodules is not valid");
      }
    }
    return Checkout.url(config, submodule);
  }

  private SourceException unreadable(IOException cause) {
    return SourceException.invalid("cannot read the checkout " + root + ": " + cause.getMessage());
  }

  /** Ends the use of the repository. The trees stay readable. */
  @Override
  public void close() {
    if (repository != null) {
      repository.close();
    }
    scratch.close();
  }
}
