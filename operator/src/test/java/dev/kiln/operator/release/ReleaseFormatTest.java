package dev.kiln.operator.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Draw;
import dev.kiln.operator.render.Inputs;
import dev.kiln.operator.render.Reads;
import dev.kiln.operator.render.Render;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ReleaseFormatTest {
  /** As the first version of the format wrote it. It must never be made again by a later one. */
  private static final String FIRST_VERSION =
      """
      H4sIAAAAAAAA/zWQwU7DMAyGywvwDCjnaLTrpqlIO3BAcAA0CWkgTTtkjdeatkmVpBtj6oW34Tl4MexuyyGyf3+OfyeK
      op+jqOAg7oZbCo0F+EDpOSDFdhsW1M0pksKB0p6Uez7P7Ri/F3n13gbvXz+q/XxOiHJF14AJhB1FsBUY4v3eOr1FX4pe
      Crv5hJzrSR9FV9fHs8C8anEJzqPlpl1Cz1VoNMVvkDtgBw0EpVVQTBvVgG9VDjyhtC2VWWLHPOeCnZZUT8tOPy4PLwXZ
      pGpjHZGrZBQ/pLHM4niWZNl4OplN4ixLpenqWoq/X7EmFgtDtF6oUJLtlbgdmte0isMCDQ/ZYs2DG4VmVJGRGg3lqRS5
      rbuGkClpYIpQ0t5SBPjinx1sgsMd0JLBddD/A23B7gCYAQAA
      """;

  private static Render render() {
    ObjectNode object =
        Yaml.of(
            "{apiVersion: v1, kind: Secret, metadata: {namespace: shop, name: a}, data: {key: aHVudGVyMg==}, more: [1.0e+30, 9007199254740993, null, é]}");
    var manifest = new Manifest(object, List.of("/more"), new Place("main.k", 3, 5, 1, ""));
    return new Render(
        "r",
        List.of(manifest),
        List.of(),
        "digest",
        Redactor.NONE,
        "a doubt",
        new Inputs(
            Reads.of(Map.of("main.k", "content"), ""),
            Map.of("token", "swordfish"),
            null,
            List.of(),
            Set.of(manifest.id()),
            null));
  }

  private static void assertWhole(ReleaseFormat.Content content) {
    Render read = content.render();
    assertThat(content.key()).isEqualTo("key");

    assertThat(read.fingerprint()).isEqualTo(render().fingerprint());
    assertThat(read.manifests().getFirst().origin()).hasToString("main.k:3:5");
    assertThat(List.of(read.digest(), read.doubt())).containsExactly("digest", "a doubt");
    assertThat(read.inputs().derivedSecrets()).hasSize(1);
    assertThat(read.redactor().redact("hunter2 swordfish")).isEqualTo("*** ***");
  }

  @Test
  void aReleaseComesBackWholeAndKnowsItsSecrets() throws IOException {
    assertWhole(ReleaseFormat.decode(ReleaseFormat.encode(render(), "key"), "r"));
  }

  @Test
  void aReleaseKeepsItsDrawAndWhatItLookedUp() throws IOException {
    var inputs =
        new Inputs(
            Reads.NONE,
            Map.of(),
            new ReleaseLog.Causes("lookups", "trees", "spec"),
            List.of("looked up"),
            Set.of(),
            new Draw(1, "seed", "basis"));
    Render read =
        ReleaseFormat.decode(ReleaseFormat.encode(render().with(inputs), "key"), "r").render();
    assertThat(read.inputs().draw()).isEqualTo(inputs.draw());
    assertThat(read.inputs().causes()).isEqualTo(inputs.causes());
    assertThat(read.redactor().redact("looked up")).isEqualTo("***");
  }

  @Test
  void theFirstVersionStillOpens() throws IOException {
    assertWhole(ReleaseFormat.decode(List.of(Base64.getMimeDecoder().decode(FIRST_VERSION)), "r"));
  }

  @Test
  void theDigestOfAGuessIsAnotherWithoutTheKey() {
    assertThat(ReleaseFormat.digest(ReleaseFormat.encode(render(), "key")))
        .isNotEqualTo(ReleaseFormat.digest(ReleaseFormat.encode(render(), "guess")));
  }
}
