package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Await.holds;
import static dev.kiln.e2e.rig.Programs.annotation;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.StampingWebhook;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What Kiln does when others change its objects. */
class DriftIT {
  private static final String CONTAINER = "/spec/template/spec/containers/0";

  private final Space space = Shared.space();

  @Test
  void fieldsAddedByHandGoAndThoseOfControllersAndRestartsStay() {
    space.deploy(deployment("web", "app:1"));
    Thing web = space.deployment("web");
    web.patch("some-controller", "metadata: {annotations: {controller: kept}}");
    space.kubectl("rollout", "restart", "deployment/web");
    space.kubectl("set", "env", "deployment/web", "DEBUG=1");
    space.kubectl(
        "patch",
        "deployment/web",
        "-p",
        "{\"spec\":{\"template\":{\"spec\":{\"nodeSelector\":{\"a\":\"b\"}}}}}");
    web.patch("kubectl-edit", "metadata: {labels: {edited: label}}");
    await(() -> assertThat(web.get().toString()).doesNotContain("DEBUG", "nodeSelector", "edited"));
    assertThat(web.get().toString()).contains("restartedAt", "\"controller\":\"kept\"");
  }

  @Test
  void aChangedScaledUnlabelledOrDeletedObjectIsMended() {
    space.deploy(deployment("web", "app:1", "spec.replicas = 2"));
    Thing web = space.deployment("web");
    space.kubectl("set", "image", "deployment/web", "app=other:1");
    web.awaitAt(CONTAINER + "/image", "app:1");
    space.kubectl("scale", "deployment/web", "--replicas=5");
    web.awaitAt("/spec/replicas", "2");
    web.patch("rival", "metadata: {labels: null, annotations: null}");
    web.awaitAt("/metadata/labels/kiln.dev~1managed", "true");
    web.delete();
    web.awaitAt("/spec/replicas", "2");
    await(() ->
        assertThat(space.events())
            .anyMatch(event ->
                event.startsWith("DriftCorrected")
                    && event.contains("kubectl-set")
                    && event.contains("image")));
  }

  @Test
  void anEditThatMakesTheApplyInvalidIsMendedToo() {
    space.deploy(
        deployment("web", "app:1")
            .replace("image =", "env = [{name = \"A\", value = \"one\"}], image ="));
    space.kubectl(
        "patch",
        "deployment/web",
        "--type=json",
        "-p",
        "[{\"op\":\"replace\",\"path\":\""
            + CONTAINER
            + "/env/0\",\"value\":{\"name\":\"A\",\"valueFrom\":{\"fieldRef\":{\"fieldPath\":\"metadata.name\"}}}}]");
    space.deployment("web").awaitAt(CONTAINER + "/env/0/value", "one");
  }

  @Test
  void ignoredReplicasAreSetOnCreationAndThenLeftToAnAutoscaler() {
    Kcl source =
        space
            .inline(
                "app",
                items(deployment("web", "app:1", "spec.replicas = 2")),
                "ignoreFields: [{group: apps, kind: Deployment, paths: [/spec/replicas]}]")
            .ready();
    Thing web = space.deployment("web");
    source.program(items(deployment("web", "app:2", "spec.replicas = 3"))).ready();
    assertThat(web.at("/spec/replicas")).isEqualTo("2");
    web.patch("autoscaler", "/scale", space.yaml("spec: {replicas: 7}"));
    holds(() -> assertThat(space.writes()).hasSize(2));
    source.program(items(deployment("web", "app:3", "spec.replicas = 3"))).ready();
    assertThat(web.at("/spec/replicas")).isEqualTo("7");
    assertThat(web.at(CONTAINER + "/image")).isEqualTo("app:3");
  }

  @Test
  void aMutatingWebhookAndServerDefaultsCauseNoFurtherWrites() {
    try (var _ = new StampingWebhook(space)) {
      Kcl source =
          space.deploy(
              configMap("a", "one"),
              deployment("web", "app:1"),
              object("v1", "Service", "web", "spec.ports = [{port = 80}]"));
      assertThat(space.configMap("a").at("/data/value")).startsWith("stamped");
      source.reconcile().ready();
      space.deployment("web").status("replicas: 1");
      holds(() -> assertThat(space.writes()).hasSize(3));
    }
  }

  @Test
  void aFightWithAnotherControllerBacksOffAndNamesIt() {
    Kcl source = space.inline("app", configMaps("a")).ready();
    Thing contested = space.configMap("a");
    await(() -> {
      contested.patch("stubborn-controller", "data: {value: theirs}");
      assertThat(source.condition("Drifted"))
          .startsWith("True Contested")
          .contains("stubborn-controller", "data.value");
    });
    assertThat(space.writes().size()).isLessThan(12);
    contested.awaitAt("/data/value", "one");
    await(() -> assertThat(source.condition("Drifted")).isEmpty());
  }

  @Test
  void reportedDriftNamesTheFieldsAndTheirManagerAndIsLeft() {
    Kcl source = space.inline("app", configMaps("a", "b"), "drift: Report").ready();
    assertThat(source.condition("Drifted")).startsWith("False");
    space.configMap("a").patch("kubectl-edit", "data: {value: edited, extra: added}");
    await(() ->
        assertThat(source.condition("Drifted"))
            .startsWith("True")
            .contains("kubectl-edit", "data.value", "data.extra"));
    space.configMap("a").patch("kubectl-edit", "data: {value: one, extra: null}");
    await(() -> assertThat(source.condition("Drifted")).startsWith("False"));
    space.configMap("b").delete();
    await(() -> assertThat(source.condition("Drifted")).contains("/b was deleted"));
    assertThat(space.writes()).hasSize(2);

    source.spec("drift: Correct").ready();
    assertThat(space.configMaps()).containsOnlyKeys("a", "b");
  }

  @Test
  void ignoredDriftLastsUntilTheObjectsNextRevision() {
    Kcl source = space.inline("app", configMaps("a"), "drift: Ignore").ready();
    space.configMap("a").patch("kubectl-edit", "data: {value: edited}");
    source.reconcile().ready();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("edited");
    source.program(items(configMap("a", "two"))).ready();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
  }

  @Test
  void aPausedObjectIsLeftAloneAndOneIfAbsentIsOnlyCreated() {
    String ifAbsent = annotation(Names.APPLY, "if-absent");
    Kcl source = space.deploy(configMap("paused", "one"), configMap("once", "one", ifAbsent));
    space.kubectl("annotate", "configmap/paused", Names.APPLY + "=paused");
    space.configMap("paused").patch("kubectl-edit", "data: {value: edited}");
    source.program(items(configMap("paused", "two"), configMap("once", "two", ifAbsent))).ready();
    assertThat(space.writes()).hasSize(2);
    space.kubectl("annotate", "configmap/paused", Names.APPLY + "-");
    space.configMap("paused").awaitAt("/data/value", "two");
    assertThat(space.configMap("once").at("/data/value")).isEqualTo("one");
  }

  @Test
  void driftIsMendedUnderABrokenRevisionThoughTheDefaultBindingWasDeleted() {
    space.inline("app", configMaps("a")).ready().program("items = [").reaches("CompileError");
    space.kubectl("delete", "rolebinding", Names.DEFAULT_SERVICE_ACCOUNT);
    space.configMap("a").patch("kubectl-edit", "data: {value: edited}");
    space.configMap("a").awaitAt("/data/value", "one");
  }

  @Test
  void aWatchEndsOnceItIsEmptyAndNoLongerAskedFor() {
    Space empty = Shared.space();
    space.create("{apiVersion: v1, kind: ConfigMap, metadata: {name: a}}");
    try (var watches =
        new Watches(
            space.cluster().destination(),
            InstantSource.system(),
            "",
            Watches.Width.of(true),
            (_, _, _) -> {},
            _ -> {})) {
      List<Watch> both =
          Stream.of(space, empty)
              .map(one -> Resource.CONFIG_MAPS.id(one.name(), "a"))
              .map(id -> watches.ensure(Resource.CONFIG_MAPS, id))
              .toList();
      both.forEach(Watch::awaitState);
      watches.tend(Instant.now());
      assertThat(both).map(Watch::hasEnded).containsExactly(false, false);
      watches.tend(Instant.now().plus(Duration.ofHours(2)));
      assertThat(both).map(Watch::hasEnded).containsExactly(false, true);
    }
  }
}
