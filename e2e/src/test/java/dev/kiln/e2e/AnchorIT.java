package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the Secret that each KclSource owns is for. */
class AnchorIT {
  private static final String PIN =
      items(object("v1", "Secret", "door", "stringData.pin = \"1234\""));

  private final Space space = Shared.space();

  @Test
  void aDeletionThatDoesNotCascadeIsKnownThoughTheOperatorWasDown() {
    try (var operator =
        new Operator(space.cluster(), "--shard=" + space.name(), "--leader-elect=false")) {
      List<Kcl> sources =
          Stream.of("orphan", "background", "foreground")
              .map(how -> space.inline(how, configMaps(how), "shard: $ns").ready())
              .toList();
      operator.kill();
      Stream.of("orphan", "background", "foreground")
          .forEach(
              how -> space.kubectl("delete", "kcl/" + how, "--cascade=" + how, "--wait=false"));
      await(() ->
          assertThat(sources)
              .allSatisfy(
                  source -> assertThat(source.get().at("/metadata/finalizers")).hasSize(1)));

      operator.start();
      sources.forEach(Kcl::awaitGone);
      assertThat(space.configMaps()).containsOnlyKeys("orphan");
      await(() -> assertThat(space.kubectl("get", "secrets", "-o", "name")).isEmpty());
    }
  }

  @Test
  void oneThatIsDeletedByHandComesBackWithItsKey() {
    Kcl source = space.inline("app", PIN).ready();
    Thing anchor = space.thing("v1", "Secret", "kiln-" + source.uid());
    String key = anchor.at("/data/key");
    anchor.delete();
    anchor.awaitAt("/data/key", key);
  }

  @Test
  void aRightGuessOfASecretGivesAnotherStatus() {
    Kcl source = space.inline("app", PIN).ready();
    KclSourceStatus real = source.status();
    space.kubectl("delete", "kcl/app");

    KclSourceStatus guess = space.inline("app", PIN).ready().status();
    assertThat(guess.lastAppliedDigest()).isNotEqualTo(real.lastAppliedDigest());
    assertThat(guess.stamps()).isNotEqualTo(real.stamps());
  }

  @Test
  void whereTheSecretIsRefusedOnlyAProgramWithoutSecretsIsApplied() {
    space.kubectl("create", "quota", "none", "--hard=secrets=0");
    space.kubectl(
        "patch",
        "quota/none",
        "--subresource=status",
        "-p",
        "{\"status\": {\"hard\": {\"secrets\": \"0\"}, \"used\": {\"secrets\": \"0\"}}}");
    await(() ->
        assertThatThrownBy(
                () -> space.kubectl("create", "secret", "generic", "x", "--dry-run=server"))
            .hasMessageContaining("quota"));

    Kcl source = space.inline("app", configMaps("a")).ready();
    assertThat(source.status().diagnostics().getFirst().message())
        .contains("--cascade=orphan", "exceeded quota");
    assertThat(source.program(PIN).reaches("Forbidden"))
        .contains("cannot make the Secret kiln-", "exceeded quota");
    space.kubectl("delete", "quota/none");
    assertThat(source.reconcile().ready().status().diagnostics()).isEmpty();
  }
}
