package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import org.junit.jupiter.api.Test;

/** The lines of fields, in {@code kiln why --in} and in the operator's messages. */
class WhyIT {
  private static final String PROGRAM =
      """
      _web = {
          apiVersion = "apps/v1"
          kind = "Deployment"
          metadata.name = "web"
          spec.replicas = 1
          spec.selector.matchLabels.app = "web"
          spec.template.metadata.labels.app = "web"
          spec.template.spec.containers = [{name = "app", image = "app:1"}]
      }
      items = [_web | {
          spec.replicas = 2
      }]
      """;

  private final Space space = Shared.space();

  private String why() {
    return space.kiln("why", "--in", "app", "Deployment/web", "spec.replicas").ok();
  }

  @Test
  void theRevisionInForceIsExplainedAndMessagesNameTheLineOfTheField() {
    try (var git = new GitServer()) {
      String commit = git.commit("main.k", PROGRAM);
      Kcl source = space.git("app", git, "drift: Report").ready();
      space.kubectl("scale", "deployment/web", "--replicas=5");
      await(() ->
          assertThat(space.events())
              .anyMatch(event -> event.contains("spec.replicas at main.k:11:5")));
      assertThat(space.kiln("diff", "app").out()).contains("\n# spec.replicas: main.k:11\n");

      git.commit("main.k", "\n" + PROGRAM.replace("replicas = 2", "replicas = -1"));
      assertThat(source.reconcile().reaches("ApplyFailed")).contains("main.k:12:5");
      assertThat(why())
          .containsSubsequence(
              "spec.replicas = 2",
              "set at main.k:11  spec.replicas = 2",
              "overrides main.k:5",
              commit,
              "Live:      5",
              "Owner:     kubectl (Update, scale");
    }
  }

  @Test
  void aProgramThatIsGoneIsExplainedFromItsStoredRelease() {
    space.inline("app", PROGRAM).ready().program("broken =").reaches("CompileError");
    assertThat(why())
        .containsSubsequence("= 2", "set at main.k:11", "stored release", "kiln (Apply");
  }
}
