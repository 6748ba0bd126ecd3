package dev.kiln.sources.git;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.store.Assembly;
import dev.kiln.sources.store.Cache;
import dev.kiln.sources.store.CommitStore;
import java.io.IOException;
import java.util.Optional;

/**
 * What the cache has of a git remote for one identity. Nothing is shared between identities, not
 * even an object that both have fetched. This loads none of the network's classes.
 */
public final class KeptCommits {
  private final String repository;
  private final String ref;
  private final boolean submodules;
  private final CommitStore store;

  public KeptCommits(Cache cache, Remote.Git remote, String identity) {
    repository = Digests.key("git", remote.url().replaceFirst("(\\.git)?/*$", ""), identity);
    submodules = remote.recurseSubmodules();
    ref =
        Digests.key(
            remote.ref().kind().name(),
            remote.ref().tagPrefix(),
            remote.ref().value(),
            Boolean.toString(submodules));
    store = cache.commits(repository);
  }

  /** Returns the tree of a commit, by its whole id. */
  public Optional<Fetched> commit(String id) {
    String key = key(id);
    return tree(key).map(tree -> new Fetched(tree, "sha1:" + id, key));
  }

  /** Returns the tree that has a {@linkplain Fetched#digest digest}. */
  public Optional<Tree> tree(String digest) {
    return store.find(ref, digest);
  }

  /** Returns a key for the repository as this identity reaches it. */
  String repository() {
    return repository;
  }

  /** Returns a key for the branch, tag, range or commit that the remote names. */
  String ref() {
    return ref;
  }

  boolean withSubmodules() {
    return submodules;
  }

  String key(String commit) {
    return Digests.key(repository, commit, Boolean.toString(submodules));
  }

  CommitStore.Base base(String origin) {
    return store.base(ref, origin);
  }

  Assembly assembly() {
    return store.assembly();
  }

  Fetched keep(String commit, Assembly assembly) throws IOException {
    String key = key(commit);
    return new Fetched(store.keep(ref, key, assembly), "sha1:" + commit, key);
  }
}
