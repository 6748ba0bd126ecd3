package dev.kiln.sources.git;

import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.Assembly;
import dev.kiln.sources.store.CommitStore;
import dev.kiln.sources.store.GitId;
import dev.kiln.sources.store.Revision;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.eclipse.jgit.errors.ConfigInvalidException;
import org.eclipse.jgit.errors.IncorrectObjectTypeException;
import org.eclipse.jgit.lib.BlobBasedConfig;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.revwalk.RevCommit;

/** Downloads a commit, and those of its submodules if they are wanted, and keeps their tree. */
final class Checkout implements AutoCloseable {
  private static final int MAX_SUBMODULE_DEPTH = 8;

  /** May refuse a commit, before any of its files is read or any submodule is fetched. */
  interface Guard {
    void check(ScratchRepository local) throws IOException;
  }

  private final KeptCommits kept;
  private final Function<String, CommitStore.Base> bases;
  private final Assembly assembly;
  private final List<ScratchRepository> downloads = new ArrayList<>();
  private boolean incremental;

  private Checkout(KeptCommits kept, Function<String, CommitStore.Base> bases) {
    this.kept = kept;
    this.bases = bases;
    assembly = kept.assembly();
  }

  /** Downloads only what the cache lacks, and all of the commit if the two do not add up to it. */
  static Fetched of(
      GitServer server, Target target, KeptCommits kept, Optional<Poll> poll, Guard guard)
      throws IOException {
    try (var checkout = new Checkout(kept, kept::base)) {
      try {
        return checkout.run(server, target, poll, guard);
      } catch (IOException e) {
        if (!checkout.incremental || Thread.currentThread().isInterrupted()) {
          throw e;
        }
      }
    }
    try (var checkout = new Checkout(kept, _ -> CommitStore.Base.NOTHING)) {
      return checkout.run(server, target, Optional.empty(), guard);
    }
  }

  private Fetched run(GitServer server, Target target, Optional<Poll> poll, Guard guard)
      throws IOException {
    ScratchRepository local = download(server, target, "", poll);
    guard.check(local);
    String commit = local.commit(target.commit()).orElseThrow().name();
    add(server, local, new Revision.Part("", "", GitId.of(commit)), 0);
    return kept.keep(commit, assembly);
  }

  private ScratchRepository download(
      GitServer server, Target target, String origin, Optional<Poll> poll) throws IOException {
    CommitStore.Base base = bases.apply(origin);
    // A poll has a base of its own, from before the cache may have been found damaged.
    incremental |= poll.isPresent() || !base.commits().isEmpty();
    downloads.add(server.download(target, base, poll));
    return downloads.getLast();
  }

  private void add(GitServer server, ScratchRepository local, Revision.Part part, int depth)
      throws IOException {
    var inner = assembly.add(part, local);
    if (kept.withSubmodules() && !inner.isEmpty()) {
      Config modules = modules(local, local.commit(part.commit().hex()).orElseThrow());
      for (var submodule : inner.entrySet()) {
        String url = url(modules, submodule.getKey());
        String path = TreePaths.join(part.path(), submodule.getKey());
        submodule(server, url, submodule.getValue(), path, depth + 1);
      }
    }
  }

  private void submodule(GitServer parent, String url, String commit, String path, int depth)
      throws IOException {
    if (depth > MAX_SUBMODULE_DEPTH) {
      throw SourceException.invalid("submodules nest more than " + MAX_SUBMODULE_DEPTH + " deep");
    }
    try {
      GitServer server = parent.submodule(url);
      String origin = Digests.key(server.url());
      ScratchRepository local = download(server, new Target(commit), origin, Optional.empty());
      add(server, local, new Revision.Part(path, origin, GitId.of(commit)), depth);
    } catch (SourceException e) {
      throw e.within("submodule `" + path + "`");
    }
  }

  private static Config modules(ScratchRepository local, RevCommit commit) throws IOException {
    try {
      return new BlobBasedConfig(null, local.repository(), commit, ".gitmodules");
    } catch (FileNotFoundException | IncorrectObjectTypeException | ConfigInvalidException _) {
      return new Config();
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
    throw SourceException.invalid(".gitmodules gives no URL for the submodule `" + path + "`");
  }

  @Override
  public void close() {
    downloads.forEach(ScratchRepository::close);
  }
}
