package dev.kiln.operator.prepare;

import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Render;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What fetching and rendering a source gave: a render or a failure.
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
        // A mount's file may change while the revision and the objects stay as they are.
        && Objects.equals(
            render == null ? null : render.inputs().reads().digest(),
            other.render == null ? null : other.render.inputs().reads().digest());
  }
}
