package dev.kiln.e2e.rig;

import static dev.kiln.e2e.rig.Await.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.client.Config;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** A real etcd, kube-apiserver and kube-controller-manager on loopback, with deploy/ installed. */
public final class ControlPlane implements AutoCloseable {
  public static final String OPERATOR = "system:serviceaccount:kiln-system:kiln";

  private final Path folder;

  /** Signs the tokens of service accounts, which outlast a new serving certificate. */
  private final Tls signer;

  private final int port = Program.freePort();
  private final String etcdUrl = "http://127.0.0.1:" + Program.freePort();
  private final Path adminConfig;
  private final String peerUrl = "http://127.0.0.1:" + Program.freePort();
  private final Destination destination;
  private final ApiServer admin;
  private final String operatorToken;
  private final AuditLog audit;
  private Tls tls;
  private Program etcd;
  private Program apiServer;
  private Program controllers;

  /** Starts one. Its files and logs stay under {@code e2e/target/clusters}. */
  public ControlPlane(String name) {
    folder =
        Io.get(() ->
            Files.createTempDirectory(
                Files.createDirectories(Checkout.ROOT.resolve("e2e/target/clusters")), name + "-"));
    signer = Tls.create(folder);
    trust(signer);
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
    destination = new Destination(Config.fromKubeconfig(adminConfig.toFile()));
    admin = destination.server();
    startEtcd();
    startApiServer();
    startControllers();
    kubectl("", "apply", "-k", Checkout.path("deploy"));
    await(() ->
        assertThat(
                admin
                    .get("/apis/rbac.authorization.k8s.io/v1/clusterroles/edit")
                    .orElseThrow()
                    .toString())
            .contains("kclsources", "deployments"));
    await(() -> assertThat(admin.getIfServed(Resource.KCL_SOURCES.collection(""))).isPresent());
    operatorToken =
        kubectl("", "create", "token", "kiln", "-n", "kiln-system", "--duration=24h").strip();
  }

  private void trust(Tls serving) {
    tls = serving;
    write("ca.crt", Io.get(() -> Files.readString(serving.certificate())));
  }

  private void startEtcd() {
    etcd =
        start(
            "etcd",
            "--name=test",
            "--data-dir=" + folder.resolve("etcd"),
            "--unsafe-no-fsync",
            "--log-level=error",
            "--listen-client-urls=" + etcdUrl,
            "--advertise-client-urls=" + etcdUrl,
            "--listen-peer-urls=" + peerUrl,
            "--initial-advertise-peer-urls=" + peerUrl,
            "--initial-cluster=test=" + peerUrl);
  }

  private void startControllers() {
    controllers =
        start(
            "kube-controller-manager",
            "--kubeconfig=" + adminConfig,
            "--secure-port=0",
            "--leader-elect=false",
            "--kube-api-qps=200",
            "--controllers=garbage-collector-controller,namespace-controller,clusterrole-aggregation-controller");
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
            "--service-account-key-file=" + signer.publicKey(),
            "--service-account-signing-key-file=" + signer.key(),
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

  /** Starts the API server again with a certificate of another CA, which every kubeconfig names. */
  public void rotateCa() {
    controllers.close();
    apiServer.close();
    trust(Tls.create(Io.get(() -> Files.createTempDirectory(folder, "tls"))));
    startApiServer();
    startControllers();
  }

  /** Copies etcd's data, for which etcd stops for a moment. */
  public void backUp() {
    etcd.terminate();
    new Shell(folder).run("sh", "-c", "rm -rf backup && cp -R etcd backup").ok();
    startEtcd();
    await(() -> admin.read("/readyz", "*/*"));
  }

  /** Goes back to the last backup, resource versions included. */
  public void restore() {
    controllers.close();
    apiServer.close();
    etcd.close();
    new Shell(folder).run("sh", "-c", "rm -r etcd && cp -R backup etcd").ok();
    startEtcd();
    startApiServer();
    startControllers();
  }

  /** Puts an object into etcd as it is, with its UID, status and managed fields. */
  public void plant(ObjectNode object) {
    Resource resource =
        discovery()
            .find(object.path("apiVersion").asText(), object.path("kind").asText())
            .orElseThrow();
    ObjectId id = Manifest.idOf(object);
    String folder =
        id.is("", "Service")
            ? "services/specs"
            : id.isCustom() ? id.group() + "/" + resource.plural() : resource.plural();
    String key = Path.of("/registry", folder, id.namespace(), id.name()).toString();
    ObjectNode put = Json.object().put("key", key.getBytes(UTF_8)).put("value", Json.bytes(object));
    new Shell(this.folder)
        .feed(
            put.toString(),
            "curl",
            "-fsS",
            "--noproxy",
            "*",
            "--data-binary",
            "@-",
            etcdUrl + "/v3/kv/put")
        .ok();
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

  /** Writes a kubeconfig that names no namespace. */
  public Path kubeconfig(String name, String server, String token) {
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
            .formatted(server, folder.resolve("ca.crt"), token));
  }

  /** Returns a kubeconfig that needs no file, as a KclSource takes it. */
  public String inlineConfig(String server, String token) {
    return """
    apiVersion: v1
    kind: Config
    current-context: test
    clusters: [{name: test, cluster: {server: "%s", certificate-authority-data: %s}}]
    users: [{name: test, user: {token: "%s"}}]
    contexts: [{name: test, context: {cluster: test, user: test}}]
    """
        .formatted(
            server,
            Base64.getEncoder().encodeToString(Io.get(() -> Files.readAllBytes(tls.certificate()))),
            token);
  }

  /** Returns a new token of a service account. */
  public String token(String namespace, String account) {
    return admin
        .send(
            "POST",
            Resource.SERVICE_ACCOUNTS.path(namespace, account) + "/token",
            "application/json",
            "{}")
        .at("/status/token")
        .asText();
  }

  Path write(String name, String content) {
    return Io.get(() -> Files.writeString(folder.resolve(name), content));
  }

  public String url() {
    return "https://127.0.0.1:" + port;
  }

  public String adminConfig() {
    return adminConfig.toString();
  }

  public Path folder() {
    return folder;
  }

  public Tls tls() {
    return tls;
  }

  public Destination destination() {
    return destination;
  }

  public ApiServer admin() {
    return admin;
  }

  public Discovery discovery() {
    return destination.discovery();
  }

  public AuditLog audit() {
    return audit;
  }

  @Override
  public void close() {
    destination.close();
    controllers.close();
    apiServer.close();
    etcd.close();
  }
}
