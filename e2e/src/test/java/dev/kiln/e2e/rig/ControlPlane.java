package dev.kiln.e2e.rig;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Clients;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** A real etcd, kube-apiserver and kube-controller-manager on loopback, with deploy/ installed. */
public final class ControlPlane implements AutoCloseable {
  public static final String OPERATOR = "system:serviceaccount:kiln-system:kiln";

  private final Path folder;
  private final Tls tls;
  private final int port = Program.freePort();
  private final String etcdUrl = "http://127.0.0.1:" + Program.freePort();
  private final Path adminConfig;
  private final KubernetesClient client;
  private final ApiServer admin;
  private final Discovery discovery;
  private final Program etcd;
  private final Program controllers;
  private final String operatorToken;
  private final AuditLog audit;
  private Program apiServer;

  /** Starts one. Its files and logs stay under {@code e2e/target/clusters}. */
  public ControlPlane(String name) {
    folder =
        Io.get(() ->
            Files.createTempDirectory(
                Files.createDirectories(Checkout.ROOT.resolve("e2e/target/clusters")), name + "-"));
    tls = Tls.create(folder);
    String token = UUID.randomUUID().toString();
    write("tokens.csv", token + ",admin,admin,system:masters\n");
    write(
        "audit.yaml",
        """
        apiVersion: audit.k8s.io/v1
        kind: Policy
        omitStages: [RequestReceived]
        rules:
          - {level: Metadata, userGroups: ["system:serviceaccounts"], verbs: [create, update, patch, delete, get, list]}
          # So that a bare client pays for the log too, when it is measured beside the operator.
          - {level: Metadata, users: [admin], verbs: [patch]}
        """);
    audit = new AuditLog(folder.resolve("audit.jsonl"));
    adminConfig = kubeconfig("admin", url(), token);
    client = Clients.open(adminConfig, null);
    admin = new ApiServer(client);
    discovery = new Discovery(admin);
    String peer = "http://127.0.0.1:" + Program.freePort();
    etcd =
        start(
            "etcd",
            "--name=test",
            "--data-dir=" + folder.resolve("etcd"),
            "--unsafe-no-fsync",
            "--log-level=error",
            "--listen-client-urls=" + etcdUrl,
            "--advertise-client-urls=" + etcdUrl,
            "--listen-peer-urls=" + peer,
            "--initial-advertise-peer-urls=" + peer,
            "--initial-cluster=test=" + peer);
    startApiServer();
    controllers =
        start(
            "kube-controller-manager",
            "--kubeconfig=" + adminConfig,
            "--secure-port=0",
            "--leader-elect=false",
            "--kube-api-qps=200",
            "--controllers=garbage-collector-controller,namespace-controller,clusterrole-aggregation-controller");
    kubectl("", "apply", "-k", Checkout.path("deploy"));
    await(() ->
        assertThat(
                admin
                    .get("/apis/rbac.authorization.k8s.io/v1/clusterroles/edit")
                    .orElseThrow()
                    .toString())
            .contains("kclsources", "deployments"));
    await(() -> assertThat(admin.get(Resource.KCL_SOURCES.collection(""))).isPresent());
    operatorToken =
        kubectl("", "create", "token", "kiln", "-n", "kiln-system", "--duration=24h").strip();
  }

  private void startApiServer() {
    apiServer =
        start(
            "kube-apiserver",
            "--etcd-servers=" + etcdUrl,
            "--bind-address=127.0.0.1",
            "--secure-port=" + port,
            "--advertise-address=127.0.0.1",
            "--endpoint-reconciler-type=none",
            "--tls-cert-file=" + tls.certificate(),
            "--tls-private-key-file=" + tls.key(),
            "--authorization-mode=RBAC",
            "--token-auth-file=" + folder.resolve("tokens.csv"),
            "--service-cluster-ip-range=10.96.0.0/16",
            "--service-account-issuer=" + url(),
            "--service-account-key-file=" + tls.publicKey(),
            "--service-account-signing-key-file=" + tls.key(),
            "--audit-policy-file=" + folder.resolve("audit.yaml"),
            "--audit-log-path=" + folder.resolve("audit.jsonl"),
            "--audit-log-maxsize=10000");
    await(() -> admin.read("/readyz", "*/*"));
  }

  /** Kills the API server, and starts it again after a pause. */
  public void restartApiServer(Duration pause) {
    apiServer.close();
    Threads.sleep(pause);
    startApiServer();
  }

  private Program start(String name, String... arguments) {
    return Program.start(
        folder.resolve(name + ".log"),
        Map.of(),
        Stream.concat(Stream.of(Program.find(name)), Stream.of(arguments)).toList());
  }

  public String kubectl(String input, String... arguments) {
    List<String> kubectl =
        List.of(
            Program.find("kubectl"),
            "--kubeconfig=" + adminConfig,
            "--cache-dir=" + folder.resolve("kubectl"));
    return new Shell(folder).feed(input, Shell.words(kubectl, arguments)).ok();
  }

  /** Returns a kubeconfig with the rights that deploy/ gives the operator, and no others. */
  public Path operatorConfig(String name, String server) {
    return kubeconfig(name, server, operatorToken);
  }

  private Path kubeconfig(String name, String server, String token) {
    return write(
        name + ".kubeconfig",
        """
        apiVersion: v1
        kind: Config
        current-context: test
        clusters: [{name: test, cluster: {server: "%s", certificate-authority: "%s"}}]
        users: [{name: test, user: {token: "%s"}}]
        contexts: [{name: test, context: {cluster: test, user: test}}]
        """
            .formatted(server, tls.certificate(), token));
  }

  Path write(String name, String content) {
    return Io.get(() -> Files.writeString(folder.resolve(name), content));
  }

  public String url() {
    return "https://127.0.0.1:" + port;
  }

  public Path folder() {
    return folder;
  }

  public Tls tls() {
    return tls;
  }

  public ApiServer admin() {
    return admin;
  }

  public Discovery discovery() {
    return discovery;
  }

  public AuditLog audit() {
    return audit;
  }

  @Override
  public void close() {
    client.close();
    controllers.close();
    apiServer.close();
    etcd.close();
  }
}
