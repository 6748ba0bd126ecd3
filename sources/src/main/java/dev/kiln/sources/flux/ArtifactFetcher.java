package dev.kiln.sources.flux;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.FluxStorage;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.net.Download;
import dev.kiln.sources.net.Flights;
import dev.kiln.sources.store.Archives;
import dev.kiln.sources.store.Cache;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import okhttp3.HttpUrl;
import org.bouncycastle.jcajce.provider.digest.Blake3;
import org.bouncycastle.jcajce.provider.digest.SHA384;
import org.bouncycastle.jcajce.provider.digest.SHA512;

/**
 * Trees from the artifacts of Flux. A tenant may be able to write an artifact's URL, so it is
 * trusted no more than one in a spec, and is sent no credentials.
 */
public final class ArtifactFetcher {
  private final Cache cache;
  private final SourceLimits limits;
  private final AddressPolicy policy;
  private final Flights<Tree> downloads;

  public ArtifactFetcher(Cache cache, SourceLimits limits, AddressPolicy policy) {
    this.cache = cache;
    this.limits = limits;
    this.policy = policy;
    downloads = new Flights<>(limits.timeout());
  }

  /** Returns an artifact's tree, whose revision is its digest. */
  public Fetched fetch(Remote.Artifact artifact) {
    String key = Digests.key("flux", artifact.namespace(), artifact.url(), artifact.digest());
    Tree tree = downloads.keptOrJoin(key, () -> cache.find(key), () -> download(artifact, key));
    return new Fetched(tree, artifact.digest(), key);
  }

  private Tree download(Remote.Artifact artifact, String key) throws IOException {
    HttpUrl url = HttpUrl.parse(artifact.url());
    if (url == null) {
      throw SourceException.invalid("an artifact's URL starts with http:// or https://");
    }
    String[] digest = artifact.digest().split(":", 2);
    MessageDigest algorithm = algorithm(digest.length == 2 ? digest[0] : "");
    try (Scratch work = cache.scratch()) {
      Path archive = work.path().resolve("artifact");
      String sum =
          new Download(url, Keychain.NONE, policy)
              .save(
                  url,
                  "the artifact",
                  hop -> requireNamespace(hop, artifact.namespace()),
                  algorithm,
                  archive,
                  limits.bytes());
      // The digest that was found is not shown, as it would let a second try read any archive.
      if (!sum.equalsIgnoreCase(digest[1])) {
        throw new SourceException(
            SourceException.Kind.UNVERIFIED,
            "the artifact does not match the digest in its status: it was cut short or altered");
      }
      return cache.store(key, tree -> Archives.read(archive, Archives.Root.AS_IT_IS, tree, limits));
    }
  }

  private static MessageDigest algorithm(String name) {
    return switch (name) {
      case "sha256" -> Digests.sha256();
      case "sha384" -> new SHA384.Digest();
      case "sha512" -> new SHA512.Digest();
      case "blake3" -> new Blake3.Blake3_256();
      default ->
          throw new SourceException(
              SourceException.Kind.UNVERIFIED,
              "the artifact has no digest that starts with sha256:, sha384:, sha512: or blake3:");
    };
  }

  private static void requireNamespace(Address address, String namespace) {
    if (!FluxStorage.namespace(address).orElse(namespace).equals(namespace)) {
      throw new SourceException(
          SourceException.Kind.REFUSED,
          "it is refused: its path is that of an artifact of another namespace than " + namespace);
    }
  }
}
