package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.DevCluster;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Program;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Tenant;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** The examples, the tutorial and the demo. {@link ImportIT} runs {@code cluster-types}. */
@ExtendWith(DevCluster.Tenants.class)
class ExamplesIT {
  @TempDir Path folder;

  @Test
  void theDemoShowsEachStepWithHello() {
    assertThat(new Shell(Checkout.ROOT).run("hack/demo").ok())
        .containsSubsequence(
            "deployment.apps/hello",
            "scaled",
            "0/2",
            "replicas must be from 1 to 10",
            "Rolled back from release 2 to release 1",
            "in force",
            "deleted",
            "Done");
  }

  @Test
  void theTutorialTakesTheShopToProd(Tenant tenant) throws IOException {
    String steps = commands("docs/tutorial.md");
    String setUp =
        """
        set -euo pipefail
        trap '[ $? = 0 ] || kill "$(cat "$work/git.pid")"' EXIT
        kiln() { java -XX:TieredStopAtLevel=1 -jar "$JAR" "$@"; }
        export GIT_CONFIG_GLOBAL=/dev/null EMAIL=test@example.com GIT_AUTHOR_NAME=Test GIT_COMMITTER_NAME=Test
        """;
    String output =
        tenant
            .shell(Checkout.ROOT)
            .with("JAR", Checkout.JAR)
            .with("port", Program.freePort())
            .with("TMPDIR", folder)
            .run("bash", "-c", setUp + steps)
            .ok();
    assertThat(output)
        .containsSubsequence(
            "ConfigMap/default/greeting",
            "say who to greet",
            "PASS",
            "Create",
            "Ingress/prod/shop");
    assertThat(
            Pattern.compile("(?m)^(dev|prod) +shop .*shop:(\\S+)")
                .matcher(output)
                .results()
                .map(row -> row.group(1) + " " + row.group(2)))
        .containsExactly("dev 1.5.0", "prod 1.4.0", "dev 1.5.0", "prod 1.5.0");
  }

  private static String commands(String page) {
    return Pattern.compile("(?s)```sh\n(.*?)```")
        .matcher(Checkout.read(page))
        .results()
        .map(block -> block.group(1))
        .collect(Collectors.joining());
  }

  @Test
  void theGuidesMigrateRollBackFixAndRenderSources(Tenant tenant) {
    // The cluster has no nodes, so this completes each Job as a kubelet would.
    String setUp =
        """
        set -euo pipefail
        kubectl() { command kubectl -n "$NS" "$@"; }
        kiln() { java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -jar "$JAR" "$@" -n "$NS"; }
        while sleep 1; do kubectl patch job migrate --subresource status --type merge -p "$DONE" || true; done >/dev/null 2>&1 &
        trap "kill $!" EXIT
        """;
    String output =
        tenant
            .shell(tenant.folder())
            .with("JAR", Checkout.JAR)
            .with("NS", tenant.namespace())
            .with("DONE", "{\"status\": " + Shared.space().yaml(WavesIT.COMPLETE) + "}")
            .run("bash", "-c", setUp + commands("docs/guides.md"))
            .ok();
    assertThat(output)
        .containsSubsequence(
            "migrate  wave 1, Healthy",
            "2  ",
            "in force",
            "image: shop:2",
            "image: shop:1",
            "Rolled back from release 2 to release 1",
            "shop:1-hotfix",
            "shop:3",
            "/prod is not Ready: EvaluationError");
  }

  @Test
  void secretsBuildsASecretFromAnother(Tenant tenant) {
    String url = "postgres://shop:correct-horse-battery@db.internal/shop";
    tenant.kubectl("apply", "-f", Checkout.path("examples/secrets"));
    tenant.reconcile("connection");
    assertThat(Base64.getDecoder().decode(tenant.get("secret/connection").at("/data/url").asText()))
        .asString()
        .isEqualTo(url);
  }

  @Test
  void lookupsGivesTheSameFromFilesAsFromTheCluster(Tenant tenant) {
    assertThat(Shell.kiln(Checkout.ROOT, "render", "-f", "examples/lookups").ok())
        .contains("payments: payments@example.com", "search: search@example.com");
    tenant.kubectl("apply", "-f", Checkout.path("examples/lookups"));
    tenant.reconcile("directory");
    assertThat(tenant.get("configmap/directory").at("/data/search").asText())
        .isEqualTo("search@example.com");
  }

  @Test
  void pluginBuildsAJarThatAProgramImports() {
    new Shell(Checkout.ROOT).run("examples/plugin/build", Checkout.JAR, folder.toString()).ok();
    assertThat(
            Shell.kiln(Checkout.ROOT, "run", "--plugins", folder.toString(), "examples/plugin")
                .ok())
        .containsPattern("id: '?fb54f3c5-992b-36d0-81bb-16e8e92d968d");
  }

  @Test
  void libraryNeedsOnlyTheEngineAndItsOwnDependencies() throws IOException {
    List<String> declared =
        Pattern.compile("<artifactId>(.*)</artifactId>")
            .matcher(Checkout.read("engine/pom.xml"))
            .results()
            .map(artifact -> artifact.group(1))
            .toList();
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jar ->
                Stream.concat(
                        declared.stream(), Stream.of("jackson-databind", "jackson-annotations"))
                    .anyMatch(
                        name -> Path.of(jar).getFileName().toString().matches(name + "-\\d.*")))
            .collect(Collectors.joining(File.pathSeparator));
    assertThat(classPath).contains("kiln-engine").doesNotContain("fabric8", "kiln-sources");
    assertThat(
            new Shell(Checkout.ROOT)
                .run(Launcher.JAVA, "-cp", classPath, "examples/library/Embed.java")
                .ok())
        .containsSubsequence("replicas: 3", "replicas must be positive", "main.k:2");
  }
}
