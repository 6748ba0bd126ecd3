package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.items;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Charts, signed revisions and Flux's artifacts, each with its example. */
class RemoteInputsIT {
  private static final String FLUX_CRD =
      """
      apiVersion: apiextensions.k8s.io/v1
      kind: CustomResourceDefinition
      metadata: {name: ocirepositories.source.toolkit.fluxcd.io}
      spec:
        group: source.toolkit.fluxcd.io
        names: {kind: OCIRepository, plural: ocirepositories}
        scope: Namespaced
        versions:
          - name: v1
            served: true
            storage: true
            subresources: {status: {}}
            schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}
      """;

  @TempDir Path folder;
  private final Space space = Shared.space();
  private final Map<String, byte[]> served = new ConcurrentHashMap<>();
  private final HttpServer server =
      Io.serve(exchange -> {
        byte[] file = served.get(exchange.getRequestURI().getPath());
        Io.reply(
            exchange, file == null ? 404 : 200, "text/plain", file == null ? new byte[0] : file);
      });
  private final String host = "127.0.0.1:" + server.getAddress().getPort();

  @AfterEach
  void stop() {
    server.stop(0);
  }

  /** Serves an archive, and returns its SHA-256. */
  private String serve(String path, Map<String, String> files) {
    served.put(path, Archives.pack(Snapshot.ofText(files)));
    return Blob.of(served.get(path)).digest();
  }

  private void publishChart(String version) {
    String digest =
        serve("/" + version + ".tgz", Map.of("podinfo/Chart.yaml", "version: " + version));
    served.put(
        "/index.yaml",
        "entries: {podinfo: [{version: %s, digest: %s, urls: [%1$s.tgz]}]}"
            .formatted(version, digest)
            .getBytes(UTF_8));
  }

  @Test
  void aMountFollowsAChartInARepositoryOrARegistry() throws IOException {
    publishChart("6.1.0");
    String example =
        Checkout.read("examples/chart-mount/source.yaml")
            .replace("https://stefanprodan.github.io/podinfo", "http://" + host);
    space.create(example);
    Kcl source = space.kcl("podinfo").ready();
    Thing record = space.configMap("podinfo-chart");
    assertThat(record.at("/data/version")).isEqualTo("6.1.0");

    publishChart("6.2.0");
    Files.writeString(folder.resolve("source.yaml"), example);
    assertThat(Shell.kiln(folder, "render", "-f", "source.yaml").ok()).contains("6.2.0");
    source.reconcile().ready();
    assertThat(record.at("/data/version")).isEqualTo("6.2.0");

    Shared.REGISTRY.push("charts/podinfo", "7.0.0", Map.of("podinfo/Chart.yaml", "version: 7.0.0"));
    String mount =
        "mounts: [{name: podinfo, source: {helm: {url: 'oci://%s/charts', chart: podinfo, version: %s, insecure: true}}}]";
    source.spec(mount.formatted(Shared.REGISTRY.host(), "7.0.0")).ready();
    assertThat(record.at("/data/version")).isEqualTo("7.0.0");
    assertThat(
            source
                .spec(mount.formatted(Shared.REGISTRY.host(), "8.0.0"))
                .reaches("SourceUnavailable"))
        .contains("the mount `podinfo`", "8.0.0");
  }

  @Test
  void anUnsignedRevisionChangesNothingAndDriftIsStillCorrected() throws IOException {
    for (String key : new String[] {"ada", "eve"}) {
      new Shell(folder).run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key).ok();
    }
    try (var git = new GitServer()) {
      git.signWith(folder.resolve("ada"));
      git.commit("main.k", items(configMap("a", "one")));
      space.create(
          Checkout.read("examples/signed/source.yaml")
              .replace("https://git.example.com/acme/deploy", git.url()));
      Kcl source = space.kcl("signed");
      assertThat(source.reaches("VerificationFailed")).contains("the Secret signers");
      space.create(signers("ada"));
      source.ready();

      git.signWith(null);
      String unsigned = git.commit("main.k", items(configMap("b", "two")));
      assertThat(source.reconcile().reaches("VerificationFailed"))
          .contains(unsigned + " is not signed");
      assertThat(source.status().lastAttemptedRevision()).endsWith(unsigned);
      space.configMap("a").patch("test", "data: {value: drifted}");
      space.configMap("a").awaitAt("/data/value", "one");

      git.signWith(folder.resolve("eve"));
      git.commit("main.k", items(configMap("a", "three")));
      assertThat(source.reconcile().reaches("VerificationFailed")).contains("which is not in");
      assertThat(space.kiln("diff", "signed").err()).contains("which is not in");
      assertThat(space.configMaps()).containsOnlyKeys("a");

      Thing keys = space.thing("v1", "Secret", "signers");
      keys.patch("test", "", signers("eve"));
      space.configMap("a").awaitAt("/data/value", "three");
      source.ready();
      keys.patch("test", "", signers("ada"));
      source.reaches("VerificationFailed");
    }
  }

  private ObjectNode signers(String key) throws IOException {
    ObjectNode secret = space.yaml("{apiVersion: v1, kind: Secret, metadata: {name: signers}}");
    secret.putObject("stringData").put("me.sshpub", Files.readString(folder.resolve(key + ".pub")));
    return secret;
  }

  private String artifact(String at, String value, String revision) {
    String path = "/ocirepository/%s/deploy/%s.tar.gz".formatted(space.name(), revision);
    String digest = serve(path, Map.of("main.k", items(configMap("a", value))));
    return "artifact: {url: 'http://%s%s', revision: %s, digest: 'sha256:%s'}"
        .formatted(at, path, revision, digest);
  }

  @Test
  void aFluxSourceIsWatchedFromBeforeItsCrdExists() throws IOException {
    String[] example = Checkout.read("examples/flux/source.yaml").split("\n---\n", -1);
    space.create(example[1]);
    Kcl source = space.kcl("deploy");
    assertThat(source.reaches("SourceUnavailable")).contains("no CRD for OCIRepository");
    space.create(FLUX_CRD);
    Thing flux = space.thing("source.toolkit.fluxcd.io/v1", "OCIRepository", "deploy");
    awaitMessage(source, "the OCIRepository deploy does not exist");
    space.create(example[0]);
    flux.status("conditions: [{type: Ready, status: 'False', message: no matching signatures}]");
    awaitMessage(source, "has no artifact yet; Flux says: no matching signatures");

    flux.status(artifact(host, "one", "v1"));
    assertThat(source.ready().status().lastAppliedRevision()).isEqualTo("v1");
    flux.status(artifact(host, "two", "v2"));
    space.configMap("a").awaitAt("/data/value", "two");

    String promised = artifact(host, "three", "v3");
    artifact(host, "altered", "v3");
    flux.status(promised);
    assertThat(source.reaches("VerificationFailed")).contains("does not match the digest");
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
    artifact(host, "three", "v3");
    space.configMap("a").awaitAt("/data/value", "three");

    source.ready().spec("suspend: true");
    flux.status(artifact(host, "four", "v4"));
    assertThat(space.kiln("diff", "deploy").out()).contains("three", "four");

    flux.status(artifact("source-controller.flux-system.svc.cluster.local.", "five", "v5"));
    Files.writeString(folder.resolve("flux.json"), flux.get().toString());
    Files.writeString(folder.resolve("source.yaml"), example[1]);
    assertThat(
            new Shell(folder)
                .with("KILN_FLUX_ADDRESS", host)
                .run(
                    Launcher.JAVA,
                    "-XX:TieredStopAtLevel=1",
                    "-jar",
                    Checkout.JAR,
                    "render",
                    "-f",
                    ".",
                    "-n",
                    space.name())
                .ok())
        .contains("value: five");
  }

  private static void awaitMessage(Kcl source, String text) {
    await(() -> assertThat(source.assertReason("SourceUnavailable")).contains(text));
  }
}
