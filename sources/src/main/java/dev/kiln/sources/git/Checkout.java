package dev.kiln.sources.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.TreeWriter;
import java.io.IOException;
import java.io.InputStream;
import org.eclipse.jgit.errors.ConfigInvalidException;
import org.eclipse.jgit.lib.BlobBasedConfig;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.treewalk.TreeWalk;

/** Writes out the files of a commit, and those of its submodules if they are wanted. */
final class Checkout {
  private static final int MAX_SUBMODULE_DEPTH = 8;
  private static final int MAX_LINK_BYTES = 4096;

  private final TreeWriter tree;
  private final boolean submodules;
  private int depth;

  Checkout(TreeWriter tree, boolean submodules) {
    this.tree = tree;
    this.submodules = submodules;
  }

  void write(GitServer server, ScratchRepository local, String commit) throws IOException {
    write(server, local, commit, "");
  }

  private void write(GitServer server, ScratchRepository local, String id, String folder)
      throws IOException {
    RevCommit commit = local.commit(id).orElseThrow();
    try (var walk = new TreeWalk(local.repository())) {
      walk.addTree(commit.getTree());
      walk.setRecursive(true);
      while (walk.next()) {
        String path = TreePaths.join(folder, walk.getPathString());
        int type = walk.getRawMode(0) & FileMode.TYPE_MASK;
        if (type == FileMode.TYPE_GITLINK && !submodules) {
          tree.omit(path);
        } else if (type == FileMode.TYPE_GITLINK) {
          submodule(
              server, url(local, commit, walk.getPathString()), walk.getObjectId(0).name(), path);
        } else {
          ObjectLoader object = walk.getObjectReader().open(walk.getObjectId(0));
          try (InputStream content = object.openStream()) {
            if (type == FileMode.TYPE_SYMLINK) {
              tree.link(path, new String(content.readNBytes(MAX_LINK_BYTES), UTF_8));
            } else {
              tree.file(path, object.getSize(), content);
            }
          }
        }
      }
    }
  }

  private void submodule(GitServer parent, String url, String commit, String path)
      throws IOException {
    if (++depth > MAX_SUBMODULE_DEPTH) {
      throw SourceException.invalid("submodules nest more than " + MAX_SUBMODULE_DEPTH + " deep");
    }
    try {
      GitServer server = parent.submodule(url);
      try (ScratchRepository local = server.download(new Target(commit))) {
        write(server, local, commit, path);
      }
    } catch (SourceException e) {
      throw e.within("submodule `" + path + "`");
    }
    depth--;
  }

  private static String url(ScratchRepository local, RevCommit commit, String path) {
    try {
      return url(new BlobBasedConfig(null, local.repository(), commit, ".gitmodules"), path);
    } catch (IOException | ConfigInvalidException e) {
      throw noUrl(path);
    }
  }

  /** Returns the URL that a {@code .gitmodules} gives to the submodule at a path. */
  static String url(Config modules, String path) {
    for (String name : modules.getSubsections("submodule")) {
      String url = modules.getString("submodule", name, "url");
      if (url != null && path.equals(modules.getString("submodule", name, "path"))) {
        return url;
      }
    }
    throw noUrl(path);
  }

  private static SourceException noUrl(String path) {
    return SourceException.invalid(".gitmodules gives no URL for the submodule `" + path + "`");
  }
}
