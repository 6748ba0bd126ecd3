package dev.kiln.sources.oci;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.net.Answers;
import dev.kiln.sources.net.Flights;
import dev.kiln.sources.net.Versions;
import dev.kiln.sources.store.Archives;
import dev.kiln.sources.store.Cache;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/**
 * Trees from OCI artifacts of one tar layer. Tenants share a download, but each must first be shown
 * the manifest, in the same repository, with its own credentials.
 */
public final class OciFetcher {
  private record Choice(String tag, String digest) {}

  private final Cache cache;
  private final SourceLimits limits;
  private final AddressPolicy policy;
  private final Answers<Choice> choices;
  private final Flights<Tree> downloads;
  private final Pauses pauses = new Pauses();

  public OciFetcher(Cache cache, SourceLimits limits, AddressPolicy policy) {
    this.cache = cache;
    this.limits = limits;
    this.policy = policy;
    choices =
        new Answers<>(limits.timeout(), choice -> choice.tag().length() + choice.digest().length());
    downloads = new Flights<>(limits.timeout());
  }

  public Fetched fetch(
      Remote.Oci remote, Archives.Root root, Keychain keychain, String identity, Duration maxAge) {
    String asker = Digests.key(remote.address().authority(), identity);
    var patience = new Patience(pauses, asker, limits.timeout().dividedBy(2));
    var registry = new Registry(remote, keychain, policy, patience);
    String repository = Digests.key("oci", remote.address().toString(), "" + remote.insecure());
    Ref ref = remote.ref();
    String question = Digests.key(repository, identity, ref.kind().name(), ref.value());
    Choice choice = choices.get(question, maxAge, () -> choose(registry, ref));
    String key =
        root == Archives.Root.AS_IT_IS
            ? Digests.key(repository, choice.digest())
            : Digests.key(repository, choice.digest(), root.name());
    Tree tree =
        downloads.keptOrJoin(
            key, () -> kept(key), () -> download(registry, choice.digest(), root, key));
    String tag = choice.tag().isEmpty() ? "" : choice.tag() + "@";
    return new Fetched(tree, tag + choice.digest(), key);
  }

  /** The cache may have dropped a tree's note, which only its manifest can bring back. */
  private Optional<Tree> kept(String key) {
    return cache.find(key).filter(_ -> DeclaredSums.isKnown(cache, key));
  }

  private static Choice choose(Registry registry, Ref ref) throws IOException {
    return switch (ref.kind()) {
      case DEFAULT -> choose(registry, Ref.tag("latest"));
      case SEMVER -> choose(registry, Ref.tag(Versions.highest(registry.tags(), ref.value())));
      case TAG -> new Choice(ref.value(), registry.digestOfTag(ref.value()));
      case DIGEST -> new Choice("", registry.confirm(ref.value()));
      case BRANCH, COMMIT -> throw SourceException.invalid("an OCI ref is a tag, semver or digest");
    };
  }

  private Tree download(Registry registry, String digest, Archives.Root root, String key)
      throws IOException {
    JsonNode manifest = Manifests.ofPackage(registry, digest);
    JsonNode layer = Manifests.layer(manifest);
    if (layer.path("size").asLong() > limits.bytes()) {
      throw SourceLimits.tooLarge("the layer", limits.bytes());
    }
    try (Scratch work = cache.scratch()) {
      Path archive = work.path().resolve("layer");
      registry.blob(layer.path("digest").asText(), archive, limits.bytes());
      Tree stored = cache.store(key, tree -> Archives.read(archive, root, tree, limits));
      DeclaredSums.keep(
          cache, key, manifest.path("annotations").path(DeclaredSums.ANNOTATION).asText());
      return stored;
    }
  }
}
