package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Await;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The names of sources, as bash offers them. */
class CompletionIT {
  /** Each line of the input has the index of the word at the cursor, and then the words. */
  private static final String SCRIPT =
      """
      kiln() { java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -jar "$JAR" "$@"; }
      source <(kiln completion bash)
      while read -r COMP_CWORD COMP_LINE; do
        read -ra COMP_WORDS <<<"$COMP_LINE"
        COMPREPLY=()
        _complete_kiln
        echo "${COMPREPLY[*]}"
      done
      """;

  @Test
  void bashOffersTheSourcesOfTheClusterAndNamespaceOnTheLine(@TempDir Path folder) {
    Space space = Shared.space();
    for (String name : List.of("shop", "shed", "web")) {
      space.inline(name, "items = []", "suspend: true");
    }
    String lines =
        """
        3 kiln why --in sh -n %1$s --kubeconfig $CONFIG
        7 kiln -n %1$s --kubeconfig = $CONFIG get
        2 kiln tree
        """
            .formatted(space.name());
    Shell shell =
        new Shell(folder).with("JAR", Checkout.JAR).with("CONFIG", Shared.CLUSTER.adminConfig());
    // On a busy machine the command may give up on the cluster, and offer nothing.
    Await.await(() ->
        assertThat(shell.feed(lines, "bash", "-c", SCRIPT))
            .isEqualTo(new Shell.Ended(0, "shed shop\nshed shop web\n\n", "")));
  }
}
