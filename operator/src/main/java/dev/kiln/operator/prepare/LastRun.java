package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.render.Evaluation;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Trace;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.schema.ClusterTypes;
import org.jspecify.annotations.Nullable;

/** What the last run of one generation of a source gave. */
sealed interface LastRun {
  /**
   * Digests of all that a run could have read.
   *
   * @param trees of the revision, the source, the mounts and the dependencies
   * @param values of what came from the cluster
   */
  record Given(String trees, String values) {
    static Given of(Program program) {
      return new Given(
          Digests.key(program.revision(), program.digest()), program.values().digest());
    }
  }

  ClusterTypes.View types();

  /** It gave objects. */
  record Rendered(Given given, KnownRender known, Render render) implements LastRun {
    static Rendered of(Given given, KnownRender known, KclSource source, Program program) {
      return new Rendered(given, known, Evaluation.of(known.recording(), source, program).render());
    }

    @Override
    public ClusterTypes.View types() {
      return known.types();
    }
  }

  /**
   * It failed, and would again.
   *
   * @param trace null if it is not known what the failure depends on
   */
  record Failed(Given given, @Nullable Trace trace, ClusterTypes.View types, Failure failure)
      implements LastRun {
    /** A message is censored by all the values from the cluster, so any of them counts. */
    boolean holdsFor(KclSource source, Program program, Given now, boolean doubtTypes) {
      boolean same =
          given.equals(now)
              || (given.values().equals(now.values())
                  && trace != null
                  && trace.holdsFor(source, program));
      // An error may quote names of types that the run only listed, so any change counts for it. A
      // passed limit quotes none, and is too costly to find again whenever some CRD changes.
      return same
          && !(doubtTypes
              && (failure.reason() == Reason.LIMIT_EXCEEDED
                  ? KnownRender.haveChanged(types)
                  : types.used()));
    }
  }
}
