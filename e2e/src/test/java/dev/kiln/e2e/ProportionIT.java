package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Await.holds;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.AuditLog;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Programs;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The work for a commit or a restart is in proportion to what has changed. */
class ProportionIT {
  private static final String PROGRAM =
      """
      items = [
          {apiVersion = "v1", kind = "ConfigMap", metadata.name = "%1$s", data.value = %2$s}
          {apiVersion = "v1", kind = "ServiceAccount", metadata.name = "%1$s"}
      ]
      """;

  private static final String AVAILABLE =
      "{replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1, conditions: [{type: Available, status: 'True'}, {type: Progressing, status: 'True', reason: NewReplicaSetAvailable}]}";

  private final Space space = Shared.space();
  private final Space twinsHome = Shared.space();
  private int counted;

  /** Returns the operator's requests in the namespace since the last call, without lists. */
  private List<String> requests() {
    List<AuditLog.Request> all = space.requests();
    List<AuditLog.Request> fresh = all.subList(counted, all.size());
    counted = all.size();
    return fresh.stream()
        .filter(request -> !request.verb().equals("list"))
        .map(request -> request.verb() + " " + request.resource() + "/" + request.name())
        .toList();
  }

  private static int metric(Operator operator, String series) {
    return operator
        .get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith(series))
        .mapToInt(line -> (int) Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  private static int renders(Operator operator) {
    return metric(operator, "kiln_stage_seconds_count{stage=\"render\"}");
  }

  private static void push(Operator operator, GitServer git, List<Kcl> sources, String commit) {
    operator.post("/webhook", "{\"url\": \"" + git.url() + "\"}", "X-Gitlab-Token", "token");
    sources.forEach(source -> source.awaitAt("/status/lastAppliedRevision", "main@sha1:" + commit));
  }

  /** Changes a byte of a text in the cache, as a bad disk would, and leaves the file's time. */
  private static void spoil(Operator operator, String text) throws IOException {
    try (Stream<Path> files = Files.walk(operator.cache())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        FileTime time = Files.getLastModifiedTime(file);
        String content = Files.readString(file, ISO_8859_1);
        Files.writeString(file, content.replace(text, "?" + text.substring(1)), ISO_8859_1);
        Files.setLastModifiedTime(file, time);
      }
    }
  }

  @Test
  void onlyWhatHasChangedIsRenderedOrReadAfterACommitOrARestart() throws IOException {
    try (var git = new GitServer();
        var operator =
            new Operator(
                space.cluster(),
                space.cluster().url(),
                Operator.QUICK_START,
                Map.of("KILN_WEBHOOK_SECRET", "token"),
                "--shard=" + space.name(),
                "--leader-elect=false")) {
      List<String> plain = List.of("kept", "edited", "deleted", "committed", "respecified");
      plain.forEach(
          name -> git.commit(name + "/main.k", PROGRAM.formatted(name, "option('v') or 'one'")));
      git.commit("secret/main.k", PROGRAM.formatted("secret", "option('pin')"));
      git.commit("lookup/main.k", PROGRAM.formatted("lookup", "option('found').data.value"));
      space.create(
          "{apiVersion: v1, kind: Secret, metadata: {name: pin}, stringData: {pin: first}}");
      space.create(
          "{apiVersion: v1, kind: ConfigMap, metadata: {name: found}, data: {value: one}}");
      List<Kcl> sources = new ArrayList<>();
      plain.forEach(name -> sources.add(space.git(name, git, "shard: $ns", "path: " + name)));
      sources.add(
          space.git(
              "secret",
              git,
              "shard: $ns",
              "path: secret",
              "argumentsFrom: [{kind: Secret, name: pin}]"));
      sources.add(
          space.git(
              "lookup",
              git,
              "shard: $ns",
              "path: lookup",
              "lookups: [{name: found, apiVersion: v1, kind: ConfigMap, objectName: found}]"));
      git.commit("healthy/main.k", Programs.items(Programs.deployment("healthy", "app:1")));
      sources.add(space.git("healthy", git, "shard: $ns", "path: healthy", "wait: true"));
      sources.getLast().reaches("Progressing");
      await(() -> space.deployment("healthy").status(AVAILABLE));
      sources.forEach(Kcl::ready);

      int rendered = renders(operator);
      sources.add(
          space
              .git(
                  "twin",
                  git,
                  "shard: $ns",
                  "path: kept",
                  "targetNamespace: " + twinsHome.name(),
                  space.powerfulAccount())
              .ready());
      assertThat(twinsHome.configMap("kept").at("/data/value")).isEqualTo("one");
      assertThat(renders(operator))
          .as("renders with a twin in the same namespace")
          .isEqualTo(rendered);
      Space stranger = Shared.space();
      stranger.git("kept", git, "shard: " + space.name(), "path: kept").ready();
      assertThat(renders(operator)).as("renders with one in another").isEqualTo(++rendered);

      requests();
      push(operator, git, sources, git.commit(Map.of("README.md", "News.", "new/main.k", "")));
      assertThat(renders(operator)).isEqualTo(rendered);
      List<String> afterReadme = new ArrayList<>();
      await(() -> {
        afterReadme.addAll(requests());
        assertThat(afterReadme)
            .filteredOn(request ->
                !request.equals("get configmaps/found")
                    && !request.startsWith("get serviceaccounts"))
            .containsExactlyInAnyOrderElementsOf(
                sources.stream()
                    .map(source -> "patch kclsources/" + source.at("/metadata/name"))
                    .toList());
      });

      push(
          operator,
          git,
          sources,
          git.commit("edited/main.k", PROGRAM.formatted("edited", "'two'")));
      assertThat(space.configMap("edited").at("/data/value")).isEqualTo("two");
      assertThat(renders(operator)).isEqualTo(rendered + 1);

      git.commit("late/main.k", PROGRAM.formatted("late", "'one'"));
      push(operator, git, sources, git.commit("late/kcl.mod", "# Nothing has read this yet."));
      spoil(operator, "Nothing has read");
      sources.add(space.git("late", git, "shard: $ns", "path: late").ready());
      await(() -> assertThat(space.events()).anyMatch(event -> event.contains("is damaged")));

      operator.kill();
      requests();
      operator.start();
      await(() ->
          assertThat(metric(operator, "kiln_stage_seconds_count{stage=\"check\"}"))
              .isGreaterThan(sources.size()));
      List<String> afterRestart = new ArrayList<>();
      holds(() -> {
        afterRestart.addAll(requests());
        assertThat(afterRestart)
            .as("what the programs read, and the account that looks up")
            .allMatch(request ->
                request.matches("get (secrets/pin|configmaps/found)|patch \\w+/kiln-tenant"));
      });

      operator.kill();
      space.configMap("edited").patch("some-script", "data: {value: wrong}");
      space.configMap("deleted").delete();
      space.deployment("healthy").status("{readyReplicas: 0, availableReplicas: 0}");
      git.commit("committed/main.k", PROGRAM.formatted("committed", "'two'"));
      space.kcl("respecified").spec("arguments: {v: two}");
      space.thing("v1", "Secret", "pin").patch("test", "stringData: {pin: second}");
      space.configMap("found").patch("test", "data: {value: two}");
      requests();
      operator.start();
      Map.of(
              "edited",
              "two",
              "deleted",
              "one",
              "committed",
              "two",
              "respecified",
              "two",
              "secret",
              "second",
              "lookup",
              "two")
          .forEach((name, value) -> space.configMap(name).awaitAt("/data/value", value));
      space.kcl("healthy").reaches("Progressing");
      assertThat(requests())
          .noneMatch(request ->
              request.matches(
                  ".* (configmaps/kept|serviceaccounts/(kept|edited|deleted|committed|secret|lookup))"));
    }
  }
}
