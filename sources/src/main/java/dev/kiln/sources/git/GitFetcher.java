package dev.kiln.sources.git;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.Signers;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.net.Answers;
import dev.kiln.sources.net.Flights;
import dev.kiln.sources.store.Cache;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;

/**
 * Trees from git. A poll only lists the remote's refs. A commit that the cache lacks is fetched,
 * without history, into a repository that is then thrown away, so no earlier state can mislead.
 */
public final class GitFetcher {
  private final Cache cache;
  private final SourceLimits limits;
  private final AddressPolicy policy;
  private final Answers<RefListing> listings;
  private final Flights<Fetched> downloads;
  private final AppTokens tokens = new AppTokens();

  public GitFetcher(Cache cache, SourceLimits limits, AddressPolicy policy) {
    IsolatedConfig.install();
    this.cache = cache;
    this.limits = limits;
    this.policy = policy;
    listings = new Answers<>(limits.timeout(), RefListing::weight);
    downloads = new Flights<>(limits.timeout());
  }

  /** Returns the tree of a remote. The identity keeps tenants' trees apart in the cache. */
  public Fetched fetch(Remote.Git remote, Keychain keychain, String identity, Duration maxAge) {
    var server = new GitServer(remote.url(), keychain, policy, cache, limits, tokens);
    String repository = Digests.key("git", remote.url().replaceFirst("(\\.git)?/*$", ""), identity);
    Target target =
        remote.ref().kind() == Ref.Kind.COMMIT
            ? commit(remote.ref().value())
            : listings.get(repository, maxAge, server::list).choose(remote.ref());
    boolean submodules = remote.recurseSubmodules();
    Signers signers = remote.signers();
    Fetched found =
        signers == null
            ? unchecked(server, repository, target, submodules)
            : signed(server, repository, target, submodules, signers);
    return new Fetched(found.tree(), target.revision(found.revision()), found.digest());
  }

  private Fetched unchecked(
      GitServer server, String repository, Target target, boolean submodules) {
    return downloads.keptOrJoin(
        key(repository, target.commit(), submodules),
        () -> cached(repository, target.commit(), submodules),
        () -> {
          try (ScratchRepository local = server.download(target)) {
            return store(server, local, repository, target, submodules);
          }
        });
  }

  /** No file is unpacked, and no submodule fetched, before the signature has passed. */
  private Fetched signed(
      GitServer server, String repository, Target target, boolean submodules, Signers signers) {
    var signatures = new Signatures(signers);
    String note = Digests.key("signed", repository, target.commit(), target.tag());
    return downloads.keptOrJoin(
        Digests.key(note, target.ref(), Boolean.toString(submodules), signers.fingerprint()),
        () ->
            cache
                .note(note)
                .flatMap(text -> RawRevision.fromNote(text, target))
                .flatMap(raw -> {
                  signatures.require(raw, target);
                  return cached(repository, raw.commitId(), submodules);
                }),
        () -> {
          try (ScratchRepository local = server.download(target)) {
            RawRevision raw = RawRevision.read(local, target);
            cache.keepNote(note, raw.toNote());
            signatures.require(raw, target);
            return store(server, local, repository, target, submodules);
          }
        });
  }

  private Optional<Fetched> cached(String repository, String commit, boolean submodules) {
    String key = key(repository, commit, submodules);
    return cache.find(key).map(tree -> new Fetched(tree, "sha1:" + commit, key));
  }

  private Fetched store(
      GitServer server,
      ScratchRepository local,
      String repository,
      Target target,
      boolean submodules)
      throws IOException {
    String commit = local.commit(target.commit()).orElseThrow().name();
    String key = key(repository, commit, submodules);
    Tree tree =
        cache.store(key, writer -> new Checkout(writer, submodules).write(server, local, commit));
    return new Fetched(tree, "sha1:" + commit, key);
  }

  private static String key(String repository, String commit, boolean submodules) {
    return Digests.key(repository, commit, Boolean.toString(submodules));
  }

  private static Target commit(String id) {
    if (!id.matches("[0-9a-fA-F]{4,40}")) {
      throw SourceException.invalid("`" + id + "` is not a commit id");
    }
    return new Target(id.toLowerCase(Locale.ROOT));
  }
}
