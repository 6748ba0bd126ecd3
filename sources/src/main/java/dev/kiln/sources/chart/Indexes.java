package dev.kiln.sources.chart;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.net.Answers;
import dev.kiln.sources.net.Download;
import dev.kiln.sources.store.Cache;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.Response;

/**
 * The indexes of chart repositories. All charts of a repository share one, which is downloaded only
 * if its ETag has changed, and parsed only if its content has.
 */
final class Indexes {
  private static final long MAX_BYTES = 256 << 20;
  private static final String NAME = "index.yaml";

  /**
   * An index as {@link ChartIndex} keeps it.
   *
   * @param key names it in the cache
   */
  record Index(Tree tree, String key, String etag) {}

  private final Cache cache;
  private final long maxBytes;
  private final Answers<Index> answers;

  Indexes(Cache cache, SourceLimits limits) {
    this.cache = cache;
    maxBytes = Math.min(MAX_BYTES, limits.bytes());
    answers =
        new Answers<>(
            limits.timeout(), index -> 256 * index.tree().folder("").map(List::size).orElse(0));
  }

  /**
   * Returns the index that a repository has now.
   *
   * @param repository names the repository and the identity that asks it
   */
  Index get(String repository, HttpUrl folder, Download download, Duration maxAge) {
    HttpUrl url = folder.newBuilder().addPathSegment(NAME).build();
    return answers.get(repository, maxAge, () -> ask(repository, url, download));
  }

  private Index ask(String repository, HttpUrl url, Download download) throws IOException {
    Optional<Index> last = last(repository);
    Headers condition =
        last.filter(index -> !index.etag().isEmpty())
            .map(index -> Headers.of("If-None-Match", index.etag()))
            .orElseGet(Headers::of);
    try (Response response = download.get(url, NAME, condition, _ -> {});
        Scratch work = cache.scratch()) {
      if (response.code() == 304) {
        return last.orElseThrow();
      }
      Path file = work.path().resolve(NAME);
      String key =
          Digests.key(repository, Download.save(response, NAME, Digests.sha256(), file, maxBytes));
      Optional<Tree> same = cache.find(key);
      Tree tree =
          same.isPresent() ? same.get() : cache.store(key, into -> ChartIndex.convert(file, into));
      String etag = Objects.requireNonNullElse(response.header("ETag"), "");
      var index = new Index(tree, key, etag.matches("[ -~]{1,256}") ? etag : "");
      last.map(Index::key).filter(earlier -> !earlier.equals(key)).ifPresent(cache::release);
      cache.keepNote(repository, key + " " + index.etag());
      return index;
    }
  }

  private Optional<Index> last(String repository) {
    return cache
        .note(repository)
        .map(note -> note.split(" ", 2))
        .filter(words -> words.length == 2)
        .flatMap(words -> cache.find(words[0]).map(tree -> new Index(tree, words[0], words[1])));
  }
}
