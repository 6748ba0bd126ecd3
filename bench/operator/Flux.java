import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Program;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.sources.fetch.Digests;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Flux's kustomize-controller, with the rights that Flux installs it with. Its repository is an
 * artifact that is already served, so source-controller's time and memory are not counted.
 */
final class Flux implements AutoCloseable {
  private static final String KUSTOMIZE = "kustomize.toolkit.fluxcd.io/v1";

  private final Space space;
  private final HttpServer storage;
  private final Program program;

  Flux(Space space, List<Workload> workloads, String controller, String crds, int workers) {
    this.space = space;
    ControlPlane cluster = space.cluster();
    cluster.kubectl("", "apply", "--server-side", "-f", crds);
    cluster.kubectl("", "wait", "--for=condition=Established", "crd", "--all");
    // It takes the operator's account, whose requests the audit log counts.
    cluster.kubectl(
        "",
        "create",
        "clusterrolebinding",
        "flux",
        "--clusterrole=cluster-admin",
        "--user=" + ControlPlane.OPERATOR);
    byte[] artifact = Io.get(() -> artifact(workloads));
    storage = Io.serve(exchange -> Io.reply(exchange, 200, "application/gzip", artifact));
    publish(artifact);
    program =
        Program.start(
            cluster.folder().resolve("flux.log"),
            Map.of("KUBECONFIG", cluster.operatorConfig("flux", cluster.url()).toString()),
            List.of(
                controller,
                "--concurrent=" + workers,
                "--kube-api-qps=-1",
                "--metrics-addr=0",
                "--health-addr=0"));
    Waits.until(
        () -> program.log().contains("Starting workers"),
        () -> Duration.ofMillis(100),
        () -> "Flux to start; its log says: " + program.log());
  }

  /** Packs a folder of plain manifests for each workload. */
  private byte[] artifact(List<Workload> workloads) throws Exception {
    Path files = Files.createDirectory(space.cluster().folder().resolve("flux-files"));
    for (Workload workload : workloads) {
      Files.writeString(
          Files.createDirectory(files.resolve(workload.prefix())).resolve("app.yaml"),
          workload.objects(space).stream()
              .map(ObjectNode::toString)
              .collect(Collectors.joining("\n---\n", "---\n", "\n")));
    }
    new Shell(files).run("tar", "-czf", "../flux.tar.gz", ".").ok();
    return Files.readAllBytes(files.resolveSibling("flux.tar.gz"));
  }

  private void publish(byte[] artifact) {
    String url = "http://127.0.0.1:" + storage.getAddress().getPort();
    String group = "source.toolkit.fluxcd.io/v1";
    Thing repository = space.thing(group, "GitRepository", "apps");
    space.create(
        "{apiVersion: %s, kind: GitRepository, metadata: {name: apps}, spec: {interval: 1h, url: '%s'}}"
            .formatted(group, url));
    repository.status(
        "artifact: {url: '%s/apps.tar.gz', path: apps.tar.gz, revision: main, digest: 'sha256:%s', lastUpdateTime: '%s'}"
            .formatted(
                url, HexFormat.of().formatHex(Digests.sha256().digest(artifact)), Instant.now()));
  }

  /** Creates the Kustomization of a workload. */
  Thing source(Workload workload) {
    Thing source = space.thing(KUSTOMIZE, "Kustomization", workload.prefix());
    space.create(
        """
        apiVersion: %s
        kind: Kustomization
        metadata: {name: %s}
        spec:
          interval: 1h
          prune: true
          path: %2$s
          targetNamespace: $ns
          sourceRef: {kind: GitRepository, name: apps}
        """
            .formatted(KUSTOMIZE, workload.prefix()));
    return source;
  }

  Program program() {
    return program;
  }

  @Override
  public void close() {
    program.close();
    storage.stop(0);
  }
}
