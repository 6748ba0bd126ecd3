package dev.kiln.operator.prepare;

import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Render;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What fetching and rendering a source gave: a render or a failure. It has both if the render is to
 * be applied, and yet the source is not Ready.
 *
 * @param revision null if not even the source could be fetched
 * @param asOf the source was like this at that time, or later
 */
public record RenderResult(
    @Nullable String revision,
    @Nullable Render render,
    @Nullable Failure failure,
    Redactor redactor,
    Instant asOf) {
  boolean saysTheSameAs(RenderResult other) {
    return Objects.equals(revision, other.revision)
        && Objects.equals(failure, other.failure)
        && Objects.equals(
            render == null ? null : render.digest(),
            other.render == null ? null : other.render.digest())
        // An input may change while the revision and the objects stay as they are.
        && Objects.equals(
            render == null ? null : render.fingerprint(),
            other.render == null ? null : other.render.fingerprint())
        && Objects.equals(
            render == null ? null : render.warnings(),
            other.render == null ? null : other.render.warnings());
  }

  /**
   * Tells whether this has the very objects of an earlier result, so that only the status has news.
   */
  boolean hasTheObjectsOf(RenderResult earlier) {
    return failure == null
        && earlier.failure == null
        && render != null
        && earlier.render != null
        && render.digest().equals(earlier.render.digest());
  }

  /**
   * Tells whether this has other objects than an earlier result, of the same revision, because of a
   * lookup.
   */
  boolean isChangedByLookupSince(RenderResult earlier) {
    return render != null
        && earlier.render != null
        && Objects.equals(revision, earlier.revision)
        && !render.digest().equals(earlier.render.digest())
        && !Objects.equals(render.inputs().causes(), earlier.render.inputs().causes());
  }

  RenderResult with(Failure other) {
    return new RenderResult(revision, render, other, redactor, asOf);
  }
}
