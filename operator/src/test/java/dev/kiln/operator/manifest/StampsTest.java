package dev.kiln.operator.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.Yaml;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StampsTest {
  private static final Manifest A = manifest("a", 1);
  private static final Manifest B = manifest("b", 1);
  private static final Inventory BOTH = Inventory.of(List.of(A.id(), B.id()));
  private static final Stamps STAMPS = new Stamps(Map.of(B.id(), Stamps.of("salt", B, true)));

  private static Manifest manifest(String name, int value) {
    return new Manifest(
        Yaml.of("{apiVersion: v1, kind: X, metadata: {name: %s}, v: %d}".formatted(name, value)),
        List.of(),
        null);
  }

  @Test
  void aStoredStampTellsItsManifestFromOthers() {
    Stamps read = Stamps.decode(STAMPS.encode(BOTH), BOTH);
    assertThat(read.matches(B.id(), "salt", B)).isTrue();
    assertThat(read.hasFailed(B.id())).isTrue();
    assertThat(read.matches(B.id(), "salt", manifest("b", 2))).isFalse();
    assertThat(read.matches(B.id(), "pepper", B)).isFalse();
    assertThat(read.has(A.id())).isFalse();
  }

  @Test
  void stampsThatDoNotFitTheInventoryAreUnknown() {
    Inventory one = Inventory.of(List.of(B.id()));
    for (String stored : Arrays.asList(null, "v2:AAAAAAAA", "v1:!", STAMPS.encode(BOTH))) {
      Stamps read = Stamps.decode(stored, one);
      assertThat(read.isUnknown(B.id())).as(stored).isTrue();
      assertThat(read.hasFailed(B.id())).isFalse();
    }
  }
}
