package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.migration;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.wave;
import static dev.kiln.e2e.rig.Programs.widget;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Waves, and the Jobs that run once for each release. */
class WavesIT {
  static final String COMPLETE =
      """
      {startTime: '2020-01-01T00:00:00Z', completionTime: '2020-01-01T00:00:01Z', succeeded: 1,
       conditions: [{type: SuccessCriteriaMet, status: 'True'}, {type: Complete, status: 'True'}]}\
      """;
  static final String FAILED =
      """
      {startTime: '2020-01-01T00:00:00Z', failed: 1,
       conditions: [{type: FailureTarget, status: 'True'}, {type: Failed, status: 'True', reason: BackoffLimitExceeded}]}\
      """;

  private final Space space = Shared.space();
  private final Thing job = space.thing("batch/v1", "Job", "migrate");

  private static String app(String version, String... more) {
    return items(
        Shell.words(
            List.of(
                configMap("web", version, wave(2)),
                migration("migrate", 1),
                configMap("settings", version)),
            more));
  }

  private static void awaitJob(Kcl source) {
    await(() ->
        assertThat(source.assertReason("Progressing")).contains("In wave 1: Waiting for Job/"));
  }

  private long runs() {
    return space.writes().stream().filter("patch migrate"::equals).count();
  }

  @Test
  void aFailedMigrationStopsTheRestUntilARetrySucceeds() {
    Kcl source = space.inline("app", app("one", configMap("old", "one")));
    awaitJob(source);
    assertThat(space.configMaps()).containsOnlyKeys("settings", "old");
    assertThat(space.kiln("tree", "app").ok())
        .contains("release 1, at wave 1", "migrate  wave 1, Progressing: it has not completed");
    job.status(COMPLETE);
    source.ready();
    assertThat(space.kiln("retry", "app").failed(1)).contains("no each-release object");

    awaitJob(source.program(app("two")));
    job.status(FAILED);
    assertThat(source.reaches("Unhealthy"))
        .contains("In wave 1", "BackoffLimitExceeded", "kiln retry");
    assertThat(space.configMap("web").at("/data/value")).isEqualTo("one");
    assertThat(space.configMaps()).containsKey("old");

    String failed = job.uid();
    space.kiln("retry", "app").ok();
    assertThat(job.uid()).isNotEqualTo(failed);
    job.status(COMPLETE);
    assertThat(source.ready().status().release()).isEqualTo(2);
    assertThat(space.configMap("web").at("/data/value")).isEqualTo("two");

    job.delete();
    source.reconcile().ready();
    space.kiln("rollback", "app").ok();
    assertThat(space.configMap("web").at("/data/value")).isEqualTo("one");
    assertThat(job.exists()).isFalse();
    await(() -> assertThat(runs()).isEqualTo(3));
  }

  @Test
  void aRestartResumesAtItsWaveWithTheRemoteDownAndRunsNoJobTwice() {
    try (var git = new GitServer();
        var operator =
            new Operator(space.cluster(), "--shard=" + space.name(), "--leader-elect=false")) {
      git.commit("main.k", app("one"));
      Kcl source = space.git("app", git, "shard: $ns");
      Kcl plain = space.inline("plain", configMaps("plain"), "shard: $ns").ready();
      Kcl spoilt = space.inline("spoilt", configMaps("spoilt"), "shard: $ns").ready();
      awaitJob(source);
      operator.kill();
      git.mood(GitServer.Mood.DOWN);
      job.status(COMPLETE);
      space.thing("v1", "Secret", "kiln-" + source.uid()).delete();
      space.thing("v1", "Secret", "kiln-" + spoilt.uid() + "-release-1").delete();
      plain.program("broken =");
      spoilt.program("broken =");
      space.configMap("plain").delete();
      operator.start();

      space.configMap("web").awaitAt("/data/value", "one");
      space.configMap("plain").awaitAt("/data/value", "one");
      await(() ->
          assertThat(spoilt.condition("Drifted")).contains("RenderLost", "release 1 is missing"));
      git.mood(GitServer.Mood.UP);
      assertThat(source.reconcile().ready().status().release()).isEqualTo(1);
      assertThat(runs()).isEqualTo(1);
    }
  }

  @Test
  void aLaterWaveIsCheckedAtTheStartAndANewRevisionInterruptsAWait() {
    String invalid = object("v1", "ConfigMap", "bad", wave(5), "data = {\"not valid\" = \"\"}");
    Kcl source = space.inline("app", items(configMap("first", "one"), invalid));
    source.reaches("ApplyFailed");
    assertThat(space.configMaps()).isEmpty();
    assertThat(source.status().release()).isNull();

    source
        .program(items(deployment("web", "app:1"), configMap("late", "one", wave(1))))
        .spec("timeout: 1s");
    assertThat(source.reaches("Unhealthy")).contains("In wave 0", "Deployment/");
    source
        .program(
            items(
                configMap("c", "one", wave(3)),
                configMap("a", "one", wave(-1)),
                configMap("b", "one")))
        .ready();
    space.kubectl("delete", "kcl/app");
    await(() ->
        assertThat(space.writes())
            .containsExactly(
                "patch web",
                "patch a",
                "patch b",
                "patch c",
                "delete web",
                "delete c",
                "delete b",
                "delete a"));
  }

  @Test
  void aLaterWaveMayNeedAKindThatDoesNotExistAtTheStart() {
    String namespace = object("v1", "Namespace", "$ns-more");
    Kcl source =
        space.inline(
            "app",
            items(
                widget("v1", "w", wave(1)),
                namespace,
                configMap("early", "one", wave(-1), "metadata.namespace = \"$ns-more\"")),
            space.powerfulAccount());
    await(() ->
        assertThat(source.assertReason("Progressing")).contains("In wave 1", "no kind Widget"));
    space.inline("installer", items(widgetCrd("Namespaced")), "serviceAccountName: powerful");
    assertThat(source.ready().inventory()).contains("Widget/w", "ConfigMap/early");
  }
}
