package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Await.holds;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.AuditLog;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.operator.manifest.Json;
import dev.kiln.sources.store.Archives;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each kind of source, and the fields that shape a run. */
class SourcesIT {
  private final Space space = Shared.space();

  @Test
  void theSmallestSourceIsAppliedUpdatedPrunedAndDeleted() {
    Kcl source = space.inline("app", configMaps("a", "b")).ready();
    assertThat(space.configMap("a").owner()).isEqualTo(source.key());
    assertThat(source.status().objectCount()).isEqualTo(2);
    assertThat(source.status().lastAppliedRevision()).startsWith("inline@sha256:");

    source.program(items(configMap("a", "two"))).ready();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
    assertThat(space.configMaps()).containsOnlyKeys("a");
    assertThat(source.status().history())
        .hasSize(2)
        .allMatch(entry -> entry.reason().equals("Succeeded"));
    await(() ->
        assertThat(space.events())
            .anyMatch(event -> event.startsWith("Succeeded"))
            .anyMatch(event -> event.startsWith("Pruned")));

    source.delete();
    source.awaitGone();
    assertThat(space.configMaps()).isEmpty();
    assertThat(space.requests())
        .filteredOn(AuditLog.Request::writesAnObject)
        .isNotEmpty()
        .allMatch(request ->
            request.actor().equals("system:serviceaccount:" + space.name() + ":kiln-tenant"));
  }

  @Test
  void aConfigMapIsWatchedFromBeforeItExists() {
    Kcl source =
        space.source(
            "app",
            space.yaml(
                "source: {configMap: {name: code, items: [{key: main, path: main.k}, {key: lib, path: lib/v.k}]}}"));
    assertThat(source.reaches("SourceUnavailable")).contains("ConfigMap code");
    ObjectNode code =
        space.yaml(
            "{apiVersion: v1, kind: ConfigMap, metadata: {name: code}, data: {lib: 'value = \"one\"'}}");
    code.withObject("/data").put("main", "import lib\n" + items(configMap("a", "${lib.value}")));
    space.create(code);
    source.ready();

    space.configMap("code").patch("test", "data: {lib: 'value = \"two\"'}");
    space.configMap("a").awaitAt("/data/value", "two");
  }

  @Test
  void anArchiveInAConfigMapIsUnpacked() {
    ObjectNode code = space.yaml("{apiVersion: v1, kind: ConfigMap, metadata: {name: code}}");
    code.putObject("binaryData")
        .put(
            "app.tar.gz",
            Base64.getEncoder()
                .encodeToString(
                    Archives.pack(Snapshot.ofText(Map.of("prod/main.k", configMaps("a"))))));
    space.create(code);
    assertThat(
            space
                .source("app", space.yaml("{source: {configMap: {name: code}}, path: ./prod/}"))
                .ready()
                .inventory())
        .containsExactly("ConfigMap/a");
  }

  @Test
  void aGitBranchIsPolledWithTheCredentialsOfASecret() {
    try (var git = new GitServer()) {
      git.require("robot", "correct-horse");
      git.commit("apps/shop/main.k", configMaps("a"));
      space.create(
          "{apiVersion: v1, kind: Secret, metadata: {name: login}, stringData: {username: robot, password: wrong-horse}}");
      Kcl source =
          space.git(
              "app",
              git,
              "source: {git: {ref: {branch: main}, secretRef: {name: login}}}",
              "path: apps/shop",
              "interval: 1s");
      assertThat(source.reaches("SourceUnavailable")).doesNotContain("wrong-horse");

      space.thing("v1", "Secret", "login").patch("test", "stringData: {password: correct-horse}");
      source.ready();
      String commit = git.commit("apps/shop/main.k", items(configMap("a", "two")));
      await(
          () -> assertThat(source.status().lastAppliedRevision()).isEqualTo("main@sha1:" + commit));
      assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
      await(() -> {
        int requests = space.requests().size();
        holds(() ->
            assertThat(space.requests())
                .as("a poll asks the API server nothing")
                .hasSize(requests));
      });
    }
  }

  @Test
  void aGitRevisionIsChosenByTagRangeOrCommit() {
    try (var git = new GitServer()) {
      String first = git.commit("main.k", items(configMap("a", "1.0")));
      git.point("refs/tags/v1.0.0", first);
      git.point("refs/tags/v1.1.0", git.commit("main.k", items(configMap("a", "1.1"))));
      git.point("refs/tags/v2.0.0", git.commit("main.k", items(configMap("a", "2.0"))));
      Kcl source = space.git("app", git, "source: {git: {ref: {semver: 1.x}}}").ready();
      assertThat(space.configMap("a").at("/data/value")).isEqualTo("1.1");
      source.spec("source: {git: {ref: {semver: null, tag: v2.0.0}}}").ready();
      assertThat(space.configMap("a").at("/data/value")).isEqualTo("2.0");
      source.spec("source: {git: {ref: {tag: null, commit: '" + first + "'}}}").ready();
      assertThat(space.configMap("a").at("/data/value")).isEqualTo("1.0");
    }
  }

  @Test
  void anOciArtifactRunsWithTheDependenciesOfItsKclMod() {
    Shared.REGISTRY.push(
        "kcl-lang/greetings",
        "1.2.0",
        Map.of(
            "kcl.mod",
            "[package]\nname = \"greetings\"\nversion = \"1.2.0\"\n",
            "main.k",
            "text = \"hello\"\n"));
    String digest =
        Shared.REGISTRY.push(
            "apps/shop",
            "v1",
            Map.of(
                "kcl.mod",
                "[package]\nname = \"shop\"\n\n[dependencies]\ngreetings = \"1.2.0\"\n",
                "main.k",
                "import greetings\n" + items(configMap("a", "${greetings.text}"))));
    Kcl source =
        space
            .source(
                "app",
                space.yaml(
                    "source: {oci: {url: 'oci://%s/apps/shop', ref: {tag: v1}, insecure: true}}"
                        .formatted(Shared.REGISTRY.host())))
            .ready();
    assertThat(source.status().lastAppliedRevision()).isEqualTo("v1@" + digest);
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("hello");
  }

  @Test
  void filesMountsModulePathsSettingsOverridesAndSelectorsReachTheEngine() {
    try (var git = new GitServer()) {
      git.commit(
          Map.of(
              "app/entry.k",
                  "import mounted\nimport shared\nwanted = %s\nunwanted = %s\n"
                      .formatted(
                          configMap(
                              "a",
                              "${mounted.text} ${shared.text} ${option('level')}",
                              "data.other = \"old\""),
                          configMap("b", "one")),
              "app/ignored.k", "assert False",
              "app/prod.yaml", "kcl_options:\n  - {key: level, value: set}\n",
              "libs/shared/main.k", "text = \"searched\"\n"));
      space
          .git(
              "app",
              git,
              "path: app",
              "files: [entry.k]",
              "modulePaths: [libs]",
              "settings: [prod.yaml]",
              "selectors: [wanted]",
              "overrides: ['wanted.data.other=\"new\"']",
              "mounts: [{name: mounted, source: {inline: 'text = \"mounted\"'}}]")
          .ready();
      assertThat(space.configMaps()).containsOnlyKeys("a");
      assertThat(space.configMap("a").get().path("data"))
          .isEqualTo(space.yaml("{value: mounted searched set, other: new}"));
    }
  }

  @Test
  void aModulesMainGivesTheResultAndItsWarningsDoNotFailIt() {
    try (var git = new GitServer()) {
      git.commit(
          Map.of(
              "kcl.mod",
              "[package]\nname = \"app\"\n",
              "lib/main.k",
              "_hidden = \"one\"\n",
              "apps/shop.k",
              "import lib\nmain = lambda {\n  [" + configMap("a", "${lib._hidden}") + "]\n}\n"));
      Kcl source = space.git("app", git, "module: apps.shop").ready();
      assertThat(space.configMap("a").at("/data/value")).isEqualTo("one");
      assertThat(source.status().diagnostics())
          .anyMatch(
              found -> found.severity().equals("Warning") && "apps/shop.k".equals(found.file()));
    }
  }

  @Test
  void argumentsWinOverLaterReferencesOverEarlierOnesAndAreWatched() {
    space.create(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: low}, data: {a: low, b: low, c: '007'}}");
    space.create(
        "{apiVersion: v1, kind: Secret, metadata: {name: high}, stringData: {a: high, b: high}}");
    space
        .inline(
            "app",
            items(configMap("out", "${option('a').x[0] + 1} ${option('b')} ${option('c')}")),
            "arguments: {a: {x: [1]}}",
            "argumentsFrom: [{kind: ConfigMap, name: low}, {kind: Secret, name: high}, {kind: ConfigMap, name: late, optional: true}]")
        .ready();
    assertThat(space.configMap("out").at("/data/value")).isEqualTo("2 high 007");

    space.create("{apiVersion: v1, kind: ConfigMap, metadata: {name: late}, data: {b: late}}");
    space.configMap("out").awaitAt("/data/value", "2 late 007");
  }

  @Test
  void theTargetNamespaceAndCommonMetadataApplyToEveryObject() {
    Space target = Shared.space();
    space
        .inline(
            "app",
            configMaps("a"),
            space.powerfulAccount(),
            "targetNamespace: " + target.name(),
            "commonMetadata: {labels: {team: shop}, annotations: {note: 'yes'}}")
        .ready();
    assertThat(target.configMap("a").at("/metadata/labels/team")).isEqualTo("shop");
    assertThat(target.configMap("a").at("/metadata/annotations/note")).isEqualTo("yes");
  }

  @Test
  void aSuspendedSourceChangesNothingUntilItIsResumed() {
    Kcl source =
        space
            .inline("app", configMaps("a", "b"))
            .ready()
            .spec("suspend: true")
            .program(configMaps("a", "c"));
    await(() -> assertThat(source.status().observedGeneration()).isEqualTo(3));
    space.configMap("a").delete();
    holds(() -> assertThat(space.configMaps()).containsOnlyKeys("b"));
    source.spec("suspend: false").ready();
    assertThat(space.configMaps()).containsOnlyKeys("a", "c");
  }

  @Test
  void builtInKindsAreTypedWithNoDependency() {
    String program =
        """
        import k8s.api.apps.v1 as apps
        items = [apps.Deployment {
            metadata.name = "web"
            spec: {
                replicas = 2
                selector.matchLabels.app = "web"
                template: {metadata.labels.app = "web", spec.containers = [{name = "app", image = "app:1"}]}
            }
        }]
        """;
    Kcl source = space.inline("app", program).ready();
    assertThat(space.deployment("web").at("/spec/replicas")).isEqualTo("2");

    source.program(program.replace("replicas", "replica"));
    await(() ->
        assertThat(source.status().diagnostics())
            .anyMatch(found ->
                found.message().contains("replica") && Integer.valueOf(5).equals(found.line())));
  }

  @Test
  void aCustomKindIsTypedAsSoonAsItsCrdIsInstalled() {
    String account = space.powerfulAccount();
    Kcl source =
        space.inline(
            "app",
            "import crds.%s_example_com.v1\nitems = [v1.Widget {metadata.name = \"w\", spec.size = 3}]\n"
                .formatted(space.name().replace('-', '_')),
            account);
    source.reaches("ModuleNotFound");
    Kcl crd = space.inline("crd", items(widgetCrd("Namespaced")), account).ready();
    source.ready();
    assertThat(space.thing(space.name() + ".example.com/v1", "Widget", "w").at("/spec/size"))
        .isEqualTo("3");

    crd.program(items(widgetCrd("Namespaced").replace("size = {", "weight = {")));
    await(() ->
        assertThat(source.status().diagnostics())
            .anyMatch(found ->
                found.message().contains("size") && Integer.valueOf(2).equals(found.line())));
  }

  @Test
  void anyTextArrivesAsItIs() {
    String text = "yes: \u0085\u2028\u007f é \uD83D\uDD25 \"quoted\"\n\ttab\\";
    ObjectNode spec = Json.object();
    spec.putObject("source")
        .put("inline", items(object("v1", "ConfigMap", "a", "data.value = option(\"text\")")));
    spec.putObject("arguments").put("text", text);
    space.source("app", spec).ready();
    assertThat(space.configMap("a").at("/data/value")).isEqualTo(text);
    assertThat(Shared.OPERATOR.program().log()).doesNotContain("watch failed");
  }
}
