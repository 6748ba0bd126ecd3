package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import org.junit.jupiter.api.Test;

class TwoOperatorsIT {
  private final Space space = Shared.space();

  @Test
  void anOperatorStandsOffWhileTheLeaseThatServesASourceIsLive() {
    String shard = "--shard=" + space.name();
    try (var first = new Operator(space.cluster(), shard)) {
      Kcl source = space.inline("app", configMaps("a"), "shard: $ns").ready();
      String lease = source.status().servedBy().lease();
      try (var second =
          new Operator(space.cluster(), shard, "--watch-namespaces=" + space.name())) {
        await(() ->
            assertThat(space.events())
                .anyMatch(event -> event.startsWith("StandingOff") && event.contains(lease)));
        source.program(configMaps("b")).ready();
        assertThat(source.status().servedBy().lease()).isEqualTo(lease);
        assertThat(second.get("/metrics").body())
            .doesNotContain("kiln_source_ready{")
            .contains("kiln_object_changes_total{action=\"Create\"} 0.0");

        first.program().terminate();
        source.program(configMaps("c")).ready();
        assertThat(source.status().servedBy().lease()).isNotEqualTo(lease);
        assertThat(space.writes())
            .containsExactly("patch a", "patch b", "delete a", "patch c", "delete b");
      }
    }
  }
}
