package dev.kiln.view;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.diff.TracedRelease;
import dev.kiln.view.render.SourceErrors;
import dev.kiln.view.why.Explanation;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what takes a fetch and a render, so that a page which follows a source does not repeat it.
 */
final class Recent {
  private static final Duration LIFE = Duration.ofMinutes(1);
  private static final int MOST = 8;

  private final Cache<List<Object>, SourceErrors> errors = cache();
  private final Cache<List<Object>, TracedRelease> releases = cache();
  private final Cache<List<Object>, Explanation> explanations = cache();

  private static <T> Cache<List<Object>, T> cache() {
    return Caffeine.newBuilder().maximumSize(MOST).expireAfterWrite(LIFE).build();
  }

  SourceErrors errors(KclSource source, Supplier<SourceErrors> read) {
    KclSourceStatus status = source.statusOrEmpty();
    return errors.get(
        key(source, status.lastAttemptedRevision(), status.diagnostics()), _ -> read.get());
  }

  TracedRelease inForce(KclSource source, Supplier<TracedRelease> read) {
    KclSourceStatus status = source.statusOrEmpty();
    return releases.get(
        key(source, status.lastAppliedRevision(), Objects.requireNonNullElse(status.release(), 0)),
        _ -> read.get());
  }

  Explanation why(KclSource source, ObjectId id, String pointer, Supplier<Explanation> read) {
    KclSourceStatus status = source.statusOrEmpty();
    return explanations.get(
        key(source, status.lastAppliedRevision(), Arrays.asList(status.release(), id, pointer)),
        _ -> read.get());
  }

  private static List<Object> key(KclSource source, @Nullable String revision, Object detail) {
    return List.of(
        source.getMetadata().getUid(),
        source.getMetadata().getGeneration(),
        String.valueOf(revision),
        detail);
  }
}
