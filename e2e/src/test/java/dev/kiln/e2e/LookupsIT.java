package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Await.holds;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.AuditLog;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.util.List;
import org.junit.jupiter.api.Test;

class LookupsIT {
  private static final String ONE =
      "lookups: [{name: it, apiVersion: v1, kind: ConfigMap, objectName: input, paths: [/data/kept]}]";
  private static final String COPY = items(configMap("copy", "${option('it').data.kept}"));
  private static final String TEAMS =
      "lookups: [{name: teams, apiVersion: v1, kind: ConfigMap, selector: {matchLabels: {team: 'yes'}}, paths: [/kind]}]";
  private static final String FOR_EACH_TEAM =
      "items = [{apiVersion = 'v1', kind = 'ConfigMap', metadata.name = 'for-' + n} for n in ['all'] + [t.metadata.name for t in option('teams')]]";

  private final Space space = Shared.space();

  private Thing input(String kept) {
    space.create(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: input}, data: {kept: '%s'}}"
            .formatted(kept));
    return space.configMap("input");
  }

  private void teams(String... names) {
    for (String name : names) {
      space.create(
          "{apiVersion: v1, kind: ConfigMap, metadata: {name: %s, labels: {team: 'yes'}}}"
              .formatted(name));
    }
  }

  private List<AuditLog.Request> readsOfInput() {
    return space.requests().stream()
        .filter(request -> request.name().equals("input") && request.verb().equals("get"))
        .toList();
  }

  @Test
  void aKeptFieldIsFollowedAsTheTenantAndAnyOtherCostsNoRequest() {
    Thing input = input("one");
    space.inline("app", COPY, ONE, "interval: 1h").ready();
    input.patch("test", "{data: {kept: two}}");
    space.configMap("copy").awaitAt("/data/value", "two");
    // A read for the first edit may still be on its way, so one edit in silence is what counts.
    await(() -> {
      int reads = readsOfInput().size();
      input.patch("test", "{data: {other: 'after " + reads + " reads'}}");
      holds(() -> assertThat(readsOfInput()).hasSize(reads));
    });
    assertThat(readsOfInput())
        .map(AuditLog.Request::actor)
        .containsOnly("system:serviceaccount:" + space.name() + ":kiln-tenant");
    space.kiln("diff", "app").ok();
  }

  @Test
  void aMissingObjectFailsUntilItIsMadeAndItsLossDeletesNothing() {
    Kcl source = space.inline("app", COPY, ONE);
    assertThat(source.reaches("LookupFailed")).contains("`it`", "ConfigMap input does not exist");
    input("one");
    source.ready();
    space.configMap("input").delete();
    source.reaches("LookupFailed");
    assertThat(space.configMap("copy").at("/data/value")).isEqualTo("one");
  }

  @Test
  void aRefusedReadAndAnUnknownKindAreNeverNoneOrEmpty() {
    Kcl source =
        space.inline(
            "app",
            configMaps("a"),
            "lookups: [{name: it, apiVersion: v1, kind: Secret, namespace: kube-system, objectName: x, optional: true}]");
    assertThat(source.reaches("LookupFailed")).contains("kiln-tenant", "kube-system");
    assertThat(
            source
                .spec("lookups: [{name: it, apiVersion: v1, kind: ConfigMap, namespace: '*'}]")
                .reaches("LookupFailed"))
        .contains("cannot list");
    assertThat(
            source
                .spec("lookups: [{name: it, apiVersion: no.example.com/v1, kind: Gadget}]")
                .reaches("LookupFailed"))
        .contains("no kind Gadget");
    assertThat(space.configMaps()).doesNotContainKey("a");
  }

  @Test
  void aDeletionThatALookupCausesIsHeldThroughLaterCommitsUnlessACountAllowsIt() {
    teams("a", "b", "c");
    try (var git = new GitServer()) {
      git.commit("main.k", FOR_EACH_TEAM);
      Kcl source = space.git("app", git, TEAMS).ready();
      git.commit("main.k", "# A comment\n" + FOR_EACH_TEAM);
      source.reconcile().ready();
      space.configMap("a").delete();
      assertThat(source.reaches("PruneHeld")).contains("a lookup", "for-a");
      git.commit("main.k", FOR_EACH_TEAM.replace("'all'", "'all', 'more'"));
      source.reconcile().reaches("PruneHeld");
      assertThat(space.configMaps()).containsKeys("for-a", "for-more");
      source.approve().ready();
      space.configMap("for-a").awaitGone();

      git.commit("main.k", FOR_EACH_TEAM);
      source.reconcile().ready();
      space.configMap("for-more").awaitGone();
      source.spec("maxPrune: 1").ready();
      space.configMap("b").delete();
      space.configMap("for-b").awaitGone();
    }
  }

  @Test
  void whatAProgramMakesOfALookedUpSecretIsMasked() {
    space.create(
        "{apiVersion: v1, kind: Secret, metadata: {name: db}, stringData: {password: swordfish42}}");
    String start = "import base64\n_p = base64.decode(option('db').data.password)\n";
    Kcl source =
        space.inline(
            "app",
            start + "assert False, 'got ' + _p[::-1]",
            "lookups: [{name: db, apiVersion: v1, kind: Secret, objectName: db}]");
    assertThat(source.reaches("EvaluationError")).contains("got ***").doesNotContain("hsifdrows");
    source.spec("suspend: true").program(start + items(configMap("a", "${_p[::-1]}")));
    assertThat(space.kiln("diff", "app").out())
        .contains("value: '***'")
        .doesNotContain("hsifdrows");
  }

  @Test
  void aSourceThatFeedsItsOwnLookupBacksOffAndSaysSo() {
    Kcl source =
        space.inline(
            "app",
            items(configMap("count", "${int(option('it')?.data?.value or '0') + 1}")),
            "lookups: [{name: it, apiVersion: v1, kind: ConfigMap, objectName: count, optional: true, paths: [/data]}]");
    assertThat(source.reaches("LookupFailed"))
        .contains("do not settle", "an object that it renders");
    holds(() ->
        assertThat(Integer.parseInt(space.configMap("count").at("/data/value"))).isLessThan(20));
    source.program(configMaps("count")).ready();
  }

  @Test
  void anIdAndTheTimeLastThroughARestartAndAnUnrelatedCommit() {
    try (var git = new GitServer();
        var operator =
            new Operator(Shared.CLUSTER, "--shard=" + space.name(), "--leader-elect=false")) {
      String program =
          "import crypto\nimport datetime\n"
              + items(configMap("a", "${crypto.uuid()} ${datetime.ticks()}"));
      git.commit("main.k", program);
      Kcl source = space.git("app", git, "shard: $ns", "interval: 1s").ready();
      String drawn = space.configMap("a").at("/data/value");
      git.commit("docs/a.md", "One");
      String commit = git.commit("README.md", "Hello");
      source.awaitAt("/status/lastAppliedRevision", "main@sha1:" + commit);
      String runs = renders(operator);
      commit = git.commit("README.md", "Hello again");
      source.awaitAt("/status/lastAppliedRevision", "main@sha1:" + commit);
      assertThat(renders(operator)).isEqualTo(runs);
      operator.kill();
      operator.start();
      assertThat(source.reconcile().ready().status().release()).isEqualTo(1);
      assertThat(space.configMap("a").at("/data/value")).isEqualTo(drawn);
      space.kiln("diff", "app").ok();

      git.commit("main.k", program + "\n");
      await(() -> assertThat(space.configMap("a").at("/data/value")).isNotEqualTo(drawn));
      git.commit("main.k", items(configMap("a", "${option('kiln').commit}")));
      source.reconcile().ready();
      space.configMap("a").awaitAt("/data/value", git.commit("README.md", "Bye"));
    }
  }

  private static String renders(Operator operator) {
    return operator
        .get("/metrics")
        .body()
        .lines()
        .filter(line -> line.matches("kiln_stage_seconds_count.*render.*"))
        .findFirst()
        .orElseThrow();
  }
}
