package dev.kiln.operator.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.Reason;
import dev.kiln.crds.Source;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.sources.Sources;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SecretKeys;
import dev.kiln.sources.fetch.Signers;
import dev.kiln.sources.fetch.SourceException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gets the trees of one spec's source and mounts, each with the credentials that it names. */
final class Fetcher {
  private final Sources sources;
  private final References references;
  private final Keychain fallback;
  private final Route route;
  private final Duration maxAge;
  private final Consumer<List<String>> onSecrets;
  private Keychain keychain = Keychain.NONE;
  private boolean polled;

  /**
   * Prepares to fetch.
   *
   * @param fallback the credentials for a source that names none
   * @param maxAge how old a remote's answer may be
   * @param onSecrets is told each secret value before it is used, so that it can be masked
   */
  Fetcher(
      Sources sources,
      References references,
      Keychain fallback,
      Route route,
      Duration maxAge,
      Consumer<List<String>> onSecrets) {
    this.sources = sources;
    this.references = references;
    this.fallback = fallback;
    this.route = route;
    this.maxAge = maxAge;
    this.onSecrets = onSecrets;
  }

  /** Returns the credentials of all that has been fetched, for the program's dependencies. */
  Keychain keychain() {
    return route.forDependencies(keychain.or(fallback));
  }

  /** Tells whether anything that has been fetched can change with no watch to tell of it. */
  boolean polled() {
    return polled;
  }

  /**
   * Returns the tree of a source.
   *
   * @param at a revision that was applied earlier, to fetch in the place of the present one
   */
  Fetched fetch(Source source, @Nullable String at) {
    String inline = source.inline();
    Source.ConfigMap configMap = source.configMap();
    Source.Flux flux = source.flux();
    if (flux != null) {
      return artifact(flux);
    } else if (inline != null) {
      return local("inline", Snapshot.ofText(Map.of("main.k", inline)));
    } else if (configMap != null) {
      return local(
          configMap.name(),
          ConfigMapTree.of(configMap, Data.require(references, Kind.CONFIG_MAP, configMap.name())));
    }
    Remote remote =
        Remotes.of(source)
            .orElseThrow(() ->
                SourceException.invalid(
                    "set exactly one of inline, configMap, git, oci, flux and helm"));
    Keychain own = credentials(source, remote.url());
    keychain = keychain.or(own);
    polled |= !remote.ref().immutable();
    // An earlier revision serves only if it renders what was applied, so it needs no signature.
    Remote wanted = at == null ? withSigners(remote, source) : Remotes.pin(remote, at);
    return route.fetch(wanted, own.or(fallback), sources, maxAge);
  }

  private Remote withSigners(Remote remote, Source source) {
    Source.Git git = source.git();
    Source.Verify verify = git == null ? null : git.verify();
    if (git == null || verify == null) {
      return remote;
    }
    String secret = Data.describe(Kind.SECRET, verify.secretRef().name());
    Data keys =
        Data.find(references, Kind.SECRET, verify.secretRef().name())
            .orElseThrow(() ->
                new SourceException(
                    SourceException.Kind.UNVERIFIED,
                    secret
                        + ", which verify.secretRef names, does not exist in the KclSource's namespace"));
    return new Remote.Git(
        remote.url(), remote.ref(), git.recurseSubmodules(), Signers.of(secret, keys.values()));
  }

  private Fetched artifact(Source.Flux flux) {
    FluxSource found = FluxSource.read(references, flux);
    try {
      Fetched fetched = sources.fetch(found.artifact(), Keychain.NONE, maxAge);
      return new Fetched(fetched.tree(), found.revision(), fetched.digest());
    } catch (SourceException e) {
      SourceException failure = e.within(FluxSource.describe(flux));
      if (e.kind() == SourceException.Kind.UNVERIFIED) {
        // Flux may mend its storage with no change to the object, so this is tried again.
        throw Failure.temporary(Reason.VERIFICATION_FAILED, String.valueOf(failure.getMessage()))
            .exception();
      }
      throw failure;
    }
  }

  private static Fetched local(String name, Snapshot tree) {
    return new Fetched(tree, name + "@sha256:" + tree.digest(), tree.digest());
  }

  private Keychain credentials(Source source, String url) {
    Source.Git git = source.git();
    Source.Oci oci = source.oci();
    Source.Helm helm = source.helm();
    Source.SecretRef secret =
        git != null
            ? git.secretRef()
            : oci != null ? oci.secretRef() : helm != null ? helm.secretRef() : null;
    if (secret == null) {
      return Keychain.NONE;
    }
    Map<String, byte[]> data = Data.require(references, Kind.SECRET, secret.name()).values();
    onSecrets.accept(
        data.entrySet().stream()
            .filter(entry -> !SecretKeys.PUBLIC.contains(entry.getKey()))
            .map(entry -> new String(entry.getValue(), UTF_8))
            .toList());
    try {
      return git != null
          ? Keychain.ofGitSecret(url, data)
          : oci != null ? Keychain.ofRegistrySecret(url, data) : Keychain.ofChartSecret(url, data);
    } catch (SourceException e) {
      throw e.within(Data.describe(Kind.SECRET, secret.name()));
    }
  }
}
