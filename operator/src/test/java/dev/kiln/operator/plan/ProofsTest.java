package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ProofsTest {
  private static final String OWNER = "shop/app";
  private static final Seal SEAL = new Seal("key", "");
  private static final Target TARGET = target("one");
  private static final Inventory INVENTORY = Inventory.of(List.of(TARGET.id()));
  private static final Sighting.Finding SAME = new Sighting.Same(false);

  private static Target target(String value) {
    ObjectNode object = Json.object().put("apiVersion", "v1").put("kind", "ConfigMap");
    object.putObject("metadata").put("namespace", "shop").put("name", "a");
    object.putObject("data").put("value", value);
    return new Target(Resource.CONFIG_MAPS, new Manifest(object, List.of(), null));
  }

  /** Returns the object as Kiln has applied it, after an edit of its metadata. */
  private static Observed live(Consumer<ObjectNode> edit) {
    ObjectNode object = TARGET.body(OWNER);
    ObjectNode metadata =
        object.withObjectProperty("metadata").put("uid", "1").put("resourceVersion", "1");
    ObjectNode fields =
        metadata
            .putArray("managedFields")
            .addObject()
            .put("manager", Names.FIELD_MANAGER)
            .put("operation", "Apply")
            .putObject("fieldsV1");
    fields.withObject("/f:data/f:value");
    fields.withObject("/f:metadata/f:annotations").putObject("f:" + Names.DIGEST);
    edit.accept(metadata);
    return Observed.of(object);
  }

  private static void addByHand(ObjectNode metadata) {
    metadata
        .withArray("managedFields")
        .addObject()
        .put("manager", "kubectl-edit")
        .withObject("/fieldsV1/f:data/f:added");
  }

  private static Proofs of(Sighting sighting) {
    var desired =
        new Desired(
            Desired.Purpose.APPLY,
            "r",
            "d",
            SEAL,
            new LinkedHashMap<>(Map.of(TARGET.id(), TARGET)),
            List.of(),
            null,
            ReleaseLog.Fingerprint.NONE,
            Waves.SINGLE);
    return Proofs.of(
        desired,
        new Observation(Map.of(TARGET.id(), sighting), Instant.MIN, null, null),
        Map.of(TARGET.id(), "1"));
  }

  private static Proofs read(String stored, int generation, String key) {
    ObjectNode source = Json.object();
    source.putObject("metadata").put("generation", generation);
    source.putObject("spec");
    source.putObject("status").put("observedGeneration", 1).put("proofs", stored);
    return Proofs.of(KclSource.of(source), INVENTORY, key);
  }

  private final Observed applied = live(_ -> {});
  private final String stored = of(new Sighting(applied, SAME)).encode(INVENTORY);

  @Test
  void aProofOutlastsAnUpdateOfTheStatusAndNoEdit() {
    Proofs proofs = read(stored, 1, SEAL.key());
    assertThat(
            proofs.sighting(TARGET, live(metadata -> metadata.put("resourceVersion", "9")), OWNER))
        .map(Sighting::finding)
        .contains(SAME);

    assertThat(
            Stream.<Consumer<ObjectNode>>of(
                metadata -> metadata.put("uid", "2"),
                metadata -> metadata.remove("managedFields"),
                metadata -> metadata.withObject("/managedFields/0/fieldsV1").remove("f:data"),
                metadata -> metadata.put("deletionTimestamp", "2030-01-01T00:00:00Z"),
                ProofsTest::addByHand))
        .allMatch(edit -> proofs.sighting(TARGET, live(edit), OWNER).isEmpty());
    assertThat(proofs.sighting(TARGET, null, OWNER)).isEmpty();
  }

  @Test
  void healthIsProvenForOneVersionWhoseChangeAloneIsNotStored() {
    Observed later = live(metadata -> metadata.put("resourceVersion", "9"));
    assertThat(read(stored, 1, SEAL.key()).showHealthy(TARGET.id(), applied)).isTrue();
    assertThat(read(stored, 1, SEAL.key()).showHealthy(TARGET.id(), later)).isFalse();

    assertThat(of(new Sighting(later, SAME)).encode(INVENTORY, stored)).isEqualTo(stored);
    assertThat(
            of(new Sighting(live(metadata -> metadata.put("uid", "2")), SAME))
                .encode(INVENTORY, stored))
        .isNotEqualTo(stored);
  }

  @Test
  void itServesNoOtherManifestSpecKeyOrSource() {
    assertThat(read(stored, 1, SEAL.key()).sighting(target("two"), applied, OWNER)).isEmpty();
    assertThat(read(stored, 2, SEAL.key()).sighting(TARGET, applied, OWNER)).isEmpty();
    assertThat(read(stored, 1, "other").sighting(TARGET, applied, OWNER)).isEmpty();
    assertThat(read(stored, 1, SEAL.key()).sighting(TARGET, applied, "other/app")).isEmpty();
  }

  @Test
  void aFormThatIsDamagedOrFromALaterVersionProvesNothing() {
    assertThat(List.of("v1:!", "v1:AAAA", stored.replace("v1:", "v2:")))
        .allMatch(text -> read(text, 1, SEAL.key()).sighting(TARGET, applied, OWNER).isEmpty());
  }

  @Test
  void thoseOfAnotherVersionOfKilnAreNeitherTrustedNorKept() {
    String others = "0.0.1" + stored.substring(stored.indexOf(' '));
    assertThat(read(others, 1, SEAL.key())).isEqualTo(Proofs.NONE);
    assertThat(of(new Sighting(applied, SAME)).encode(INVENTORY, others)).isEqualTo(stored);
  }

  @Test
  void noneIsMadeWhereOnlyADryRunCanTell() {
    assertThat(
            List.of(
                new Sighting(applied, new Sighting.Same(true)),
                new Sighting(applied, new Sighting.NotCompared(false)),
                new Sighting(applied, SAME, List.of("deprecated"), null),
                new Sighting(live(ProofsTest::addByHand), SAME)))
        .allMatch(sighting -> of(sighting).encode(INVENTORY) == null);
  }
}
