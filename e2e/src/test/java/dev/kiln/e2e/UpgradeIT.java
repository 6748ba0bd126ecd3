package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.configMaps;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Takes over a namespace as the operator of commit 1ae5b69 left it. {@code format-1.jsonl} is what
 * {@code kubectl get --show-managed-fields} gave there. It must never be made again by a later one.
 */
class UpgradeIT {
  private final List<ObjectNode> stored =
      Checkout.read("e2e/src/test/resources/format-1.jsonl")
          .lines()
          .map(line -> Json.parse(line.getBytes(UTF_8)))
          .toList();
  private final Space space = new Space(Shared.CLUSTER, "released");

  @Test
  void aClusterOfTheFirstFormatIsTakenOverWithNoWriteAndItsApprovalsCountOnce() {
    stored.forEach(Shared.CLUSTER::plant);

    for (ObjectNode object : stored) {
      if (Manifest.idOf(object).isSource()) {
        KclSourceStatus before = KclSource.of(object).statusOrEmpty();
        Kcl source = space.kcl(Json.metadata(object, "name"));
        source.reconcile().reaches(before.condition("Ready").orElseThrow().getReason());
        assertThat(source.at("/status/plan/id")).isEqualTo(object.at("/status/plan/id").asText());
        assertThat(source.status().lastAppliedRevision()).isEqualTo(before.lastAppliedRevision());
        assertThat(Inventory.decode(source.status().inventory()).objects())
            .isEqualTo(Inventory.decode(before.inventory()).objects());
      }
    }
    assertThat(space.writes()).isEmpty();
    assertThat(space.kcl("report").status().releaseLog().kept())
        .singleElement()
        .matches(release -> release.number() == 1 && release.good() && release.copy() != null);
    assertThat(space.kcl("report").condition("Drifted")).startsWith("True Detected");

    space.kcl("manual").approve().ready();
    space.kcl("held").approve().ready();
    assertThat(space.writes()).containsExactly("patch manual", "delete manual-old", "delete held");

    // Each of these still has the annotation that approved the same change before.
    space
        .kcl("used")
        .program(configMaps("used"))
        .ready()
        .program("items = []")
        .reaches("PruneHeld");
    Kcl manual = space.kcl("used-manual");
    String program = manual.at("/spec/source/inline");
    String used = manual.status().lastApprovedPlan();
    manual.program(configMaps("other")).reaches("AwaitingApproval");
    manual.approve().ready().annotate(Names.APPROVED, used);
    manual.program(program).reaches("AwaitingApproval");
    assertThat(space.configMaps()).containsKeys("used", "other").doesNotContainKey("used-manual");
  }
}
