package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a release is, how it is stored, and when it may begin. */
class ReleasesIT {
  private final Space space = Shared.space();

  private List<String> stored() {
    return space
        .kubectl("get", "secrets", "--field-selector=type=kiln.dev/release.v1", "-o", "name")
        .lines()
        .map(name -> name.replaceFirst(".*-release-", ""))
        .toList();
  }

  @Test
  void aCommitThatChangesNoObjectMakesNoReleaseNoRowAndNoEvent() {
    try (var git = new GitServer()) {
      git.commit("main.k", configMaps("a"));
      Kcl source = space.git("app", git).ready();
      await(() -> assertThat(space.events()).hasSize(1));
      List<KclSourceStatus.HistoryEntry> history = source.status().history();
      String commit = git.commit("README.md", "Hello");
      assertThat(source.reconcile().ready().status().lastAppliedRevision()).endsWith(commit);
      assertThat(source.status().history()).isEqualTo(history);

      git.commit("main.k", items(configMap("a", "two")));
      source.reconcile().ready();
      git.commit("main.k", configMaps("a"));
      assertThat(source.reconcile().ready().status().history())
          .map(KclSourceStatus.HistoryEntry::release)
          .containsExactly(3, 2, 1);
      await(() -> assertThat(space.events()).hasSize(3));
    }
  }

  @Test
  void theLimitSparesTheLastGoodReleaseAndAllGoWithTheirSource() {
    Kcl source =
        space
            .inline("app", configMaps("a"), "releaseLimit: 1", "wait: true", "timeout: 1ms")
            .ready();
    Stream.of("app:2", "app:3", "app:4")
        .forEach(image ->
            source
                .program(items(configMap("a", "one"), deployment("web", image)))
                .reaches("Unhealthy"));
    assertThat(stored()).containsExactly("1", "3", "4");
    assertThat(space.kiln("history", "app").ok())
        .containsPattern("(?s)4 .*Unhealthy .*yes +in force\n3 .*\n2 .* no\n1 .*Succeeded .*yes");
    assertThat(space.kiln("rollback", "app", "--to", "2").failed(1)).contains("keeps no release 2");
    space.kubectl("delete", "kcl/app", "--cascade=orphan");
    assertThat(stored()).isEmpty();
  }

  @Test
  void withALimitOfZeroNoneIsStored() {
    Kcl source = space.inline("app", configMaps("a")).ready().program(configMaps("b")).ready();
    assertThat(source.spec("releaseLimit: 0").ready().status().release()).isEqualTo(2);
    assertThat(stored()).isEmpty();
    space.kiln("rollback", "app").failed(1);
  }

  @Test
  void aReleaseThatNoSecretCouldHoldIsStoredInParts() {
    byte[] noise = new byte[500_000];
    var random = new Random(1);
    try (var git = new GitServer()) {
      Map<String, String> files = new HashMap<>();
      for (String name : List.of("a", "b", "c")) {
        random.nextBytes(noise);
        files.put(name, Base64.getEncoder().encodeToString(noise));
      }
      files.put(
          "main.k",
          "import file\nitems = [{apiVersion = 'v1', kind = 'ConfigMap', metadata.name = n, data.value = file.read(n)} for n in ['a', 'b', 'c']]");
      git.commit(files);
      Kcl source = space.git("app", git).ready();
      git.commit("a", "small");
      source.reconcile().ready().annotate(Names.ROLLBACK_TO, "1").reaches("RolledBack");
      assertThat(stored()).contains("1", "1-2");
      assertThat(space.configMap("a").at("/data/value").equals(files.get("a"))).isTrue();
    }
  }

  @Test
  void aWindowHoldsAReleaseCorrectsDriftAndLetsAnApprovedOneThrough() {
    Kcl source = space.inline("app", configMaps("a")).ready();
    source.spec("windows: [{kind: Allow, schedule: '0 0 29 2 *', duration: 1s}]").ready();
    assertThat(source.program(items(configMap("a", "two"))).reaches("OutsideWindow"))
        .containsPattern("next opening is at \\d{4}-02-29T00:00:00Z");
    space.configMap("a").delete();
    space.configMap("a").awaitAt("/data/value", "one");
    space.kiln("approve", "app").ok();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
    source.program(items(configMap("a", "three"))).reaches("OutsideWindow");
    space.kiln("rollback", "app").ok();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("one");
  }

  @Test
  void anErrorInALibraryNamesTheLineOfTheAppThatCalledIt() {
    try (var git = new GitServer()) {
      git.commit(
          Map.of(
              "lib/check.k",
              "port = lambda n {\n    assert n > 0, 'no port'\n    n\n}\n",
              "main.k",
              "import lib\n\na = lib.port(0)\n"));
      assertThat(space.git("app", git).reaches("EvaluationError"))
          .containsSubsequence("lib/check.k:2:", "no port", "called from main.k:3:");
    }
  }
}
