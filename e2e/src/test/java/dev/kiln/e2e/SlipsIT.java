package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Small mistakes in a program, which must cost no object. */
class SlipsIT {
  private final Space space = Shared.space();

  @ParameterizedTest
  @CsvSource({"Secret, ConfigMap", "ConfigMap, Secret"})
  void aProgramMayNotRenderTheObjectThatItsArgumentsComeFrom(String kind, String otherKind) {
    ObjectNode before =
        space.create(
            "{apiVersion: v1, kind: %s, metadata: {name: db}, data: {password: aHVudGVyMg==}}"
                .formatted(kind));
    Thing input = space.thing("v1", kind, "db");
    Kcl source =
        space.inline(
            "app",
            items(object("v1", kind, "db", "data.url = \"dXJs\"")),
            "argumentsFrom: [{kind: %s, name: db, optional: true}]".formatted(kind));
    assertThat(source.reaches("InvalidManifest"))
        .contains("main.k:2", kind + "/" + space.name() + "/db is named in spec.argumentsFrom");
    assertThat(input.get()).isEqualTo(before);

    source.program(items(object("v1", otherKind, "db"))).ready();
  }
}
