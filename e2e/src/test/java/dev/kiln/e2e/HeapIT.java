package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import org.junit.jupiter.api.Test;

class HeapIT {
  private static final int WARM_UP = 4;
  private static final int REVISIONS = 20;

  /** Keeping either the trees or the compiled code of the revisions would add twice as much. */
  private static final double MOST_GROWTH_MIB = 4;

  @Test
  void theLiveHeapLevelsOffOverTheRevisionsOfAGitSourceAndAnInlineOne() {
    Space gitSpace = Shared.space();
    Space inlineSpace = Shared.space();
    String shard = gitSpace.name();
    try (var git = new GitServer();
        var operator =
            new Operator(gitSpace.cluster(), "--shard=" + shard, "--leader-elect=false")) {
      git.commit(Revisions.unchanged(500));
      git.commit(Revisions.changed(0));
      Kcl cloned = gitSpace.git("app", git, "shard: " + shard);
      Kcl inline = inlineSpace.inline("app", Revisions.inline(0), "shard: " + shard);

      double warm = 0;
      for (int revision = 1; revision <= WARM_UP + REVISIONS; revision++) {
        git.commit(Revisions.changed(revision));
        cloned.reconcile();
        inline.program(Revisions.inline(revision)).ready();
        cloned.ready();
        if (revision == WARM_UP) {
          warm = LiveHeap.mebibytes(operator);
        }
      }

      String last = Integer.toString(WARM_UP + REVISIONS);
      assertThat(gitSpace.configMap("app").at("/data/value")).isEqualTo(last);
      assertThat(inlineSpace.configMap("app").at("/data/value")).isEqualTo(last);
      assertThat(LiveHeap.mebibytes(operator)).isLessThan(warm + MOST_GROWTH_MIB);
    }
  }
}
