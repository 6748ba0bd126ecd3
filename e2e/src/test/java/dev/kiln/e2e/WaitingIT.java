package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.widget;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Waiting for healthy objects, and for other sources. */
class WaitingIT {
  static final String ROLLED_OUT =
      """
      {replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1,
       conditions: [{type: Available, status: 'True'}, {type: Progressing, status: 'True', reason: NewReplicaSetAvailable}]}\
      """;

  private final Space space = Shared.space();

  @Test
  void readyWaitsForARolloutAndANewRevisionInterruptsTheWait() {
    Kcl source =
        space.inline("app", items(deployment("web", "app:1")), "wait: true", "timeout: 1h");
    await(() -> assertThat(source.assertReason("Progressing")).contains("Waiting for Deployment"));
    source.program(items(deployment("web", "app:2")));
    Thing web = space.deployment("web");
    web.awaitAt("/spec/template/spec/containers/0/image", "app:2");
    web.status(
        "conditions: [{type: Progressing, status: 'False', reason: ProgressDeadlineExceeded}]");
    assertThat(source.reaches("Unhealthy")).contains("ProgressDeadlineExceeded");
    web.status(ROLLED_OUT);
    source.ready();
  }

  @Test
  void aWaitTimesOutAndStillRecovers() {
    Kcl source =
        space.inline("app", items(deployment("web", "app:1")), "wait: true", "timeout: 1s");
    assertThat(source.reaches("Unhealthy")).contains("after 1s", "web");
    space.deployment("web").status(ROLLED_OUT);
    source.ready();
  }

  @Test
  void aCustomKindIsJudgedByItsConditionsOrByCel() {
    Kcl source =
        space
            .inline(
                "app",
                items(widgetCrd("Namespaced"), widget("v1", "w", "spec.size = 2")),
                space.powerfulAccount(),
                "wait: true")
            .ready();
    Thing widget = space.thing(space.name() + ".example.com/v1", "Widget", "w");
    widget.status("conditions: [{type: Stalled, status: 'True', message: jammed}]");
    assertThat(source.reaches("Unhealthy")).contains("jammed");

    source
        .spec(
            "healthChecks: [{apiVersion: $ns.example.com/v1, kind: Widget, current: 'status.size == spec.size', failed: 'status.size < 0'}]")
        .reaches("Progressing");
    widget.status("size: -1");
    source.reaches("Unhealthy");
    widget.status("size: 2");
    source.ready();
  }

  @Test
  void aDependentWaitsAndIsWokenByItsDependency() {
    Space other = Shared.space();
    Kcl dependent =
        space.inline(
            "app", configMaps("a"), "dependsOn: [{name: base, namespace: " + other.name() + "}]");
    assertThat(dependent.reaches("DependencyNotReady"))
        .contains(other.name() + "/base", "does not exist");
    Kcl base = other.inline("base", "broken =");
    await(() -> assertThat(dependent.assertReason("DependencyNotReady")).contains("not Ready"));
    assertThat(space.configMaps()).isEmpty();
    base.program(configMaps("b"));
    dependent.ready();
  }

  @Test
  void aDependentWaitsForItsDependencyToApplyTheSameCommit() {
    try (var git = new GitServer()) {
      git.commit(Map.of("base/main.k", configMaps("base"), "app/main.k", configMaps("app")));
      space.git("base", git, "path: base");
      Kcl app = space.git("app", git, "path: app", "dependsOn: [{name: base}]").ready();
      git.commit(
          Map.of(
              "base/main.k",
              items(configMap("base", "two")),
              "app/main.k",
              items(configMap("app", "two"))));
      app.reconcile().ready();
      await(() ->
          assertThat(space.writes())
              .containsExactly("patch base", "patch app", "patch base", "patch app"));
    }
  }

  @Test
  void aCycleOfDependenciesIsNamed() {
    Kcl a = space.inline("a", configMaps("a"), "dependsOn: [{name: b}]");
    Kcl b = space.inline("b", configMaps("b"), "dependsOn: [{name: a}]");
    await(() ->
        assertThat(a.assertReason("DependencyNotReady"))
            .contains("cycle", a.key() + " -> " + b.key() + " -> " + a.key()));
    b.spec("dependsOn: null");
    a.ready();
  }
}
