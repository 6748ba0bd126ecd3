package dev.kiln.sources.chart;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.FluxStorage;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.net.Download;
import dev.kiln.sources.net.Flights;
import dev.kiln.sources.oci.OciFetcher;
import dev.kiln.sources.store.Archives;
import dev.kiln.sources.store.Cache;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;

/** Helm charts from a chart repository or a registry, as trees whose root has Chart.yaml. */
public final class ChartFetcher {
  private static final Pattern EXACT = Pattern.compile("v?\\d+\\.\\d+\\.\\d+([-+][\\w.+-]+)?");
  private static final Pattern IN_REGISTRY = Pattern.compile("(oci://[^/]+/[^:]+)(?::(.+))?");

  private final Cache cache;
  private final SourceLimits limits;
  private final AddressPolicy policy;
  private final OciFetcher registries;
  private final Indexes indexes;
  private final Flights<Fetched> downloads;

  public ChartFetcher(
      Cache cache, SourceLimits limits, AddressPolicy policy, OciFetcher registries) {
    this.cache = cache;
    this.limits = limits;
    this.policy = policy;
    this.registries = registries;
    indexes = new Indexes(cache, limits);
    downloads = new Flights<>(limits.timeout());
  }

  /** Returns a chart. The identity keeps tenants' indexes and charts apart in the cache. */
  public Fetched fetch(Remote.Chart chart, Keychain keychain, String identity, Duration maxAge) {
    Fetched fetched =
        chart.address().scheme().equals("oci")
            ? fromRegistry(
                new Remote.Oci(chart.url(), tagOrRange(chart.ref().value()), chart.insecure()),
                keychain,
                maxAge)
            : fromRepository(chart, keychain, identity, maxAge);
    if (fetched.tree().file("Chart.yaml").isEmpty()) {
      throw SourceException.invalid(
          fetched.revision() + " is not a Helm chart: its top folder has no Chart.yaml");
    }
    return fetched;
  }

  /** As in Helm, an exact version is a tag, with an underscore for its plus sign. */
  private static Ref tagOrRange(String version) {
    return EXACT.matcher(version).matches()
        ? Ref.tag(version.replace('+', '_'))
        : Ref.semver(version);
  }

  private Fetched fromRegistry(Remote.Oci remote, Keychain keychain, Duration maxAge) {
    return registries.fetch(
        remote, Archives.Root.TOP_FOLDER, keychain, keychain.identity(remote.address()), maxAge);
  }

  private Fetched fromRepository(
      Remote.Chart chart, Keychain keychain, String identity, Duration maxAge) {
    HttpUrl folder = folder(chart.repository());
    String repository = Digests.key("charts", folder.toString(), identity);
    var download = new Download(folder, keychain, policy);
    Indexes.Index index = indexes.get(repository, folder, download, maxAge);
    ChartVersion entry =
        ChartVersion.choose(ChartIndex.versions(index.tree(), chart.name()), chart.ref().value());

    Matcher oci = IN_REGISTRY.matcher(entry.url());
    if (oci.matches()) {
      String tag = oci.group(2) == null ? entry.version() : oci.group(2);
      var remote = new Remote.Oci(oci.group(1), Ref.tag(tag.replace('+', '_')), chart.insecure());
      download.checkLink(remote.address());
      return fromRegistry(remote, keychain, maxAge);
    }

    // Without a digest, only a new index tells that an archive may have changed.
    String key =
        Digests.key(
            repository, entry.url(), entry.digest().isEmpty() ? index.key() : entry.digest());
    Fetched found =
        downloads.keptOrJoin(
            key,
            () -> kept(repository, key),
            () -> download(download, folder, entry, repository, key));
    return new Fetched(found.tree(), entry.version() + "@" + found.revision(), found.digest());
  }

  private static HttpUrl folder(String repository) {
    HttpUrl url = HttpUrl.parse(repository);
    if (url == null) {
      throw SourceException.invalid("a chart's URL starts with https://, http:// or oci://");
    }
    return url.newBuilder().encodedPath(url.encodedPath().replaceFirst("/*$", "/")).build();
  }

  private Optional<Fetched> kept(String repository, String key) {
    return cache
        .note(key)
        .flatMap(sum -> {
          String name = Digests.key(repository, sum);
          return cache.find(name).map(tree -> new Fetched(tree, "sha256:" + sum, name));
        });
  }

  private Fetched download(
      Download download, HttpUrl folder, ChartVersion entry, String repository, String key)
      throws IOException {
    HttpUrl url = Download.resolve(folder, entry.url());
    // As in Helm, a repository's query, which may hold a token, also serves its relative URLs.
    if (HttpUrl.parse(entry.url()) == null
        && url.query() == null
        && Download.address(folder).sharesCredentialsWith(Download.address(url))) {
      url = url.newBuilder().encodedQuery(folder.encodedQuery()).build();
    }
    String what = "the archive of version " + entry.version();
    Consumer<Address> guard =
        entry.digest().isEmpty() ? hop -> refuseWithoutDigest(folder, hop) : _ -> {};
    try (Scratch work = cache.scratch()) {
      Path archive = work.path().resolve("chart");
      String sum = download.save(url, what, guard, Digests.sha256(), archive, limits.bytes());
      // The digest that was found is not shown, as it would let a second try read any archive.
      if (!entry.digest().isEmpty() && !entry.digest().equals(sum)) {
        throw SourceException.unavailable(
            what + " does not match its digest in index.yaml: it was cut short or altered");
      }
      String name = Digests.key(repository, sum);
      Tree tree =
          cache.store(name, into -> Archives.read(archive, Archives.Root.TOP_FOLDER, into, limits));
      cache.keepNote(key, sum);
      return new Fetched(tree, "sha256:" + sum, name);
    }
  }

  private static void refuseWithoutDigest(HttpUrl folder, Address archive) {
    boolean plain = folder.isHttps() && !archive.scheme().equals("https");
    if (plain || FluxStorage.namespace(archive).isPresent()) {
      throw new SourceException(
          SourceException.Kind.REFUSED,
          "the archive at %s is refused: index.yaml has no digest for it, and %s"
              .formatted(
                  archive.server(),
                  plain ? "it is not served over https" : "its path is that of a Flux artifact"));
    }
  }
}
