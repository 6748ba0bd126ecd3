package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Recording;
import dev.kiln.sources.schema.ClusterTypes;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The recording of a run, with what that read of a cluster's types.
 *
 * @param cluster the one that the view is of
 */
record KnownRender(Recording recording, ClusterTypes cluster, ClusterTypes.View types) {
  /**
   * Returns what a run of a program would give, if this proves that.
   *
   * @param theirs gives the types of the source's cluster
   * @param doubtTypes whether to ask the cluster if the types that were read have changed
   */
  Optional<KnownRender> replay(
      KclSource source, Program program, Supplier<ClusterTypes> theirs, boolean doubtTypes) {
    return recording
        .replay(source, program)
        .filter(_ ->
            !types.used() || (cluster.equals(theirs.get()) && !(doubtTypes && haveChanged(types))))
        .map(replayed ->
            replayed.equals(recording) ? this : new KnownRender(replayed, cluster, types));
  }

  static boolean haveChanged(ClusterTypes.View types) {
    try {
      return types.changed();
    } catch (UncheckedIOException _) {
      return true;
    }
  }
}
