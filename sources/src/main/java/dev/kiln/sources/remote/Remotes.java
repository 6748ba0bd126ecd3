package dev.kiln.sources.remote;

import dev.kiln.sources.chart.ChartFetcher;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.fetch.Upload;
import dev.kiln.sources.flux.ArtifactFetcher;
import dev.kiln.sources.git.GitFetcher;
import dev.kiln.sources.git.KeptCommits;
import dev.kiln.sources.oci.DeclaredSums;
import dev.kiln.sources.oci.OciFetcher;
import dev.kiln.sources.oci.OciPublisher;
import dev.kiln.sources.store.Archives;
import dev.kiln.sources.store.Cache;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Fetches any remote, and remembers what each identity last got from it. The network's classes are
 * loaded only for a request, so that a command whose packages are cached starts quickly.
 */
public final class Remotes {
  private record LastFetch(String digest, String revision) {}

  private final Cache cache;
  private final SourceLimits limits;
  private final AddressPolicy policy;
  private @Nullable GitFetcher git;
  private @Nullable OciFetcher oci;
  private @Nullable ChartFetcher charts;
  private @Nullable ArtifactFetcher artifacts;

  public Remotes(Cache cache, SourceLimits limits, AddressPolicy policy) {
    this.cache = cache;
    this.limits = limits;
    this.policy = policy;
  }

  /** Returns what this keychain last fetched from a remote, with no request. */
  public Optional<Fetched> cached(Remote remote, Keychain keychain) {
    policy.checkRepository(remote.address());
    if (remote instanceof Remote.Git source && source.signers() != null) {
      // A signature is checked on every fetch, as a key may have been removed or have expired.
      return Optional.empty();
    }
    Optional<Fetched> pinned =
        pinnedCommit(remote)
            .flatMap(id -> commits(remote, keychain).flatMap(kept -> kept.commit(id)));
    return pinned.or(() ->
        lastFetch(key(remote, keychain))
            .flatMap(last ->
                commits(remote, keychain)
                    .flatMap(kept -> kept.tree(last.digest()))
                    .or(() -> cache.find(last.digest()))
                    .map(tree -> new Fetched(tree, last.revision(), last.digest()))));
  }

  private Optional<KeptCommits> commits(Remote remote, Keychain keychain) {
    return remote instanceof Remote.Git source
        ? Optional.of(new KeptCommits(cache, source, keychain.identity(remote.address())))
        : Optional.empty();
  }

  /** A commit's whole id finds its tree, so the cache need not grow by a note for each. */
  private static Optional<String> pinnedCommit(Remote remote) {
    return Optional.of(remote.ref())
        .filter(ref -> ref.kind() == Ref.Kind.COMMIT && ref.value().length() == 40)
        .map(ref -> ref.value().toLowerCase(Locale.ROOT));
  }

  /**
   * Returns the sum that {@code kcl mod push} put in the manifest of a download, with no request.
   */
  public Optional<String> declaredSum(String digest) {
    return DeclaredSums.of(cache, digest);
  }

  private Optional<LastFetch> lastFetch(String key) {
    return cache
        .note(key)
        .map(note -> note.split(" ", 2))
        .filter(words -> words.length == 2)
        .map(words -> new LastFetch(words[0], words[1]));
  }

  /** Notes what a remote has now, and frees the heap of the revision that it had before. */
  private void remember(String key, Fetched fetched) {
    lastFetch(key)
        .map(LastFetch::digest)
        .filter(earlier -> !earlier.equals(fetched.digest()))
        .ifPresent(cache::release);
    cache.keepNote(key, fetched.digest() + " " + fetched.revision());
  }

  /** Returns what a remote has now. */
  public Fetched fetch(Remote remote, Keychain keychain, Duration maxAge) {
    policy.checkRepository(remote.address());
    Optional<Fetched> known =
        remote.ref().immutable() ? cached(remote, keychain) : Optional.empty();
    if (known.isPresent()) {
      return known.get();
    }
    String identity = keychain.identity(remote.address());
    try {
      Fetched fetched =
          switch (remote) {
            case Remote.Git source -> git().fetch(source, keychain, identity, maxAge);
            case Remote.Oci source ->
                oci().fetch(source, Archives.Root.AS_IT_IS, keychain, identity, maxAge);
            case Remote.Chart source -> charts().fetch(source, keychain, identity, maxAge);
            case Remote.Artifact source -> artifacts().fetch(source);
          };
      if (pinnedCommit(remote).filter(fetched.revision()::endsWith).isEmpty()) {
        remember(key(remote, keychain), fetched);
      }
      return fetched;
    } catch (SourceException e) {
      throw e.within(remote.address().toString());
    }
  }

  /** Publishes a package under a remote's tag, and returns the digest of its manifest. */
  public String push(Remote.Oci remote, Keychain keychain, Upload upload, boolean replace) {
    policy.checkRepository(remote.address());
    try {
      return new OciPublisher(limits, policy).push(remote, keychain, upload, replace);
    } catch (SourceException e) {
      throw e.within(remote.address().toString());
    }
  }

  private static String key(Remote remote, Keychain keychain) {
    String variant =
        switch (remote) {
          case Remote.Git source -> source.recurseSubmodules() ? "git with submodules" : "git";
          case Remote.Oci _ -> "oci";
          case Remote.Chart _ -> "chart";
          case Remote.Artifact source -> "artifact of " + source.namespace();
        };
    return Digests.key(
        variant,
        remote.url(),
        remote.ref().kind().name() + remote.ref().tagPrefix(),
        remote.ref().value(),
        keychain.identity(remote.address()));
  }

  private synchronized GitFetcher git() {
    if (git == null) {
      git = new GitFetcher(cache, limits, policy);
    }
    return git;
  }

  private synchronized OciFetcher oci() {
    if (oci == null) {
      oci = new OciFetcher(cache, limits, policy);
    }
    return oci;
  }

  private synchronized ChartFetcher charts() {
    if (charts == null) {
      charts = new ChartFetcher(cache, limits, policy, oci());
    }
    return charts;
  }

  private synchronized ArtifactFetcher artifacts() {
    if (artifacts == null) {
      artifacts = new ArtifactFetcher(cache, limits, policy);
    }
    return artifacts;
  }
}
