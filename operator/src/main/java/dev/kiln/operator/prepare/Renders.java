package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where the reconciler gets renders. No call waits: {@link Topic.Rendered} tells of each result.
 */
public interface Renders {
  /**
   * How far the render of a source's present generation has come.
   *
   * @param result null until there is one
   * @param delay why the next result is late, if it is
   * @param request the {@code kiln.dev/reconcile-at} that the result answers
   */
  record Latest(
      @Nullable RenderResult result,
      @Nullable RenderDelay delay,
      Instant started,
      @Nullable String request) {}

  /**
   * Returns the last result. The first call starts the work, and the polling. For a source whose
   * status has proofs, that waits for a quiet moment or for {@link #refresh}.
   */
  Latest latest(KclSource source);

  /**
   * Has a source fetched again, unless its last result is of a revision or no older than a time.
   */
  void refresh(KclSource source, @Nullable String revision, Instant time);

  /** Returns the result for an earlier revision of a source, once there is one. */
  Optional<RenderResult> pinned(KclSource source, String revision);

  /** Ends the work on a source's earlier revision. */
  void unpin(String key);

  /** Ends all work on a source. */
  void drop(String key);
}
