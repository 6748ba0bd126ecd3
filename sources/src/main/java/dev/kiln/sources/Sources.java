package dev.kiln.sources;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.fetch.Upload;
import dev.kiln.sources.mod.DefaultRegistry;
import dev.kiln.sources.mod.Dependencies;
import dev.kiln.sources.mod.DependencyRequest;
import dev.kiln.sources.mod.Found;
import dev.kiln.sources.mod.Packages;
import dev.kiln.sources.mod.Resolution;
import dev.kiln.sources.mod.Resolver;
import dev.kiln.sources.net.Poster;
import dev.kiln.sources.remote.Remotes;
import dev.kiln.sources.store.Cache;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Fetches trees and dependencies through one bounded cache. It is safe for concurrent use: callers
 * that need the same thing share one download, and a slow remote holds up only those who need it.
 * Every call blocks, ends when its thread is interrupted, and fails with {@link SourceException}.
 */
public final class Sources {
  /**
   * How sources are fetched.
   *
   * @param cacheFolder is made when it is first needed
   * @param cacheBytes the size that the folder is kept to
   */
  public record Settings(
      Path cacheFolder,
      long cacheBytes,
      SourceLimits limits,
      AddressPolicy policy,
      DefaultRegistry registry) {}

  private final Settings settings;
  private final Cache cache;
  private final Remotes remotes;

  public Sources(Settings settings) {
    this.settings = settings;
    cache = new Cache(settings.cacheFolder(), settings.cacheBytes(), settings.limits());
    remotes = new Remotes(cache, settings.limits(), settings.policy());
  }

  /**
   * Returns the tree that a remote has now. Only a revision that the cache lacks is downloaded.
   *
   * @param maxAge how old the remote's answer may be, so that sources on one repository can share
   *     it; zero asks again
   */
  public Fetched fetch(Remote remote, Keychain keychain, Duration maxAge) {
    return remotes.fetch(remote, keychain, maxAge);
  }

  /**
   * Returns the packages that a program's {@code kcl.mod} asks for; none if it has no such file.
   */
  public Dependencies dependencies(DependencyRequest request) {
    return resolver(request, null).resolve().dependencies();
  }

  /**
   * Resolves a program's dependencies, to be used or vendored.
   *
   * @param downloads the folder where {@code kcl} keeps its packages, which spares a download
   */
  public Resolution resolve(DependencyRequest request, Mount downloads) {
    return resolver(request, downloads).resolve();
  }

  /**
   * Finds one package, without those that it needs. A remote is asked anew, unless that is
   * forbidden.
   *
   * @param request has the folder that a {@code path} starts from
   * @param fields those of a dependency in {@code kcl.mod}
   */
  public Found find(DependencyRequest request, String name, Map<String, String> fields) {
    return new Packages(request, remotes, cache, null).find(name, fields, settings.registry());
  }

  /** Publishes a package under a remote's tag, and returns the digest of its manifest. */
  public String push(Remote.Oci remote, Keychain keychain, Upload upload, boolean replace) {
    return remotes.push(remote, keychain, upload, replace);
  }

  /** Returns where a bare name comes from. */
  public DefaultRegistry registry() {
    return settings.registry();
  }

  /** Returns what decides which addresses may be reached. */
  public AddressPolicy policy() {
    return settings.policy();
  }

  /** Returns what posts to the addresses that sources may have. */
  public Poster poster() {
    return new Poster(settings.policy());
  }

  /** Frees the heap of the trees that were not asked for in so long a time. They stay on disk. */
  public void releaseIdle(Duration idle) {
    cache.releaseIdle(idle);
  }

  /** Returns how many trees were downloaded. */
  public long downloads() {
    return cache.stores();
  }

  private Resolver resolver(DependencyRequest request, @Nullable Mount downloads) {
    return new Resolver(
        request, settings.registry(), new Packages(request, remotes, cache, downloads));
  }
}
