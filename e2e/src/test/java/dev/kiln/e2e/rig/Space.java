package dev.kiln.e2e.rig;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;

/** A namespace of a test's own, as an administrator sees it. */
public final class Space {
  private static final YAMLMapper YAML = new YAMLMapper();
  private static final AtomicInteger COUNT = new AtomicInteger();

  private final ControlPlane cluster;
  private final String name;

  public Space(ControlPlane cluster) {
    this(cluster, "test-" + COUNT.incrementAndGet());
    create("{apiVersion: v1, kind: Namespace, metadata: {name: $ns}}");
  }

  /** Takes a namespace that exists. */
  public Space(ControlPlane cluster, String name) {
    this.cluster = cluster;
    this.name = name;
  }

  public String name() {
    return name;
  }

  public ControlPlane cluster() {
    return cluster;
  }

  /** Reads YAML, in which {@code $ns} stands for this namespace. */
  public ObjectNode yaml(String text) {
    return Io.get(() -> (ObjectNode) YAML.readTree(text.replace("$ns", name)));
  }

  public ObjectNode create(String yaml) {
    return create(yaml(yaml));
  }

  public ObjectNode create(ObjectNode object) {
    Resource resource =
        cluster
            .discovery()
            .find(object.path("apiVersion").asText(), object.path("kind").asText())
            .orElseThrow();
    return cluster
        .admin()
        .send(
            "POST",
            resource.collection(name) + "?fieldManager=test",
            "application/json",
            object.toString());
  }

  /** Returns a handle for an object of this namespace, or a cluster-scoped one. */
  public Thing thing(String apiVersion, String kind, String objectName) {
    await(() -> assertThat(cluster.discovery().find(apiVersion, kind)).as(kind).isPresent());
    return new Thing(
        this,
        cluster
            .discovery()
            .find(apiVersion, kind)
            .orElseThrow()
            .path(name, objectName.replace("$ns", name)));
  }

  public Thing configMap(String objectName) {
    return thing("v1", "ConfigMap", objectName);
  }

  public Thing deployment(String objectName) {
    return thing("apps/v1", "Deployment", objectName);
  }

  /** Returns the UID of each ConfigMap, by name. */
  public Map<String, String> configMaps() {
    Map<String, String> uids = new TreeMap<>();
    cluster
        .admin()
        .list(
            Resource.CONFIG_MAPS.collection(name) + "?",
            "application/json",
            item -> uids.put(Json.metadata(item, "name"), Json.metadata(item, "uid")));
    return uids;
  }

  /** Creates a KclSource with an inline program, and more fields of its spec in flow YAML. */
  public Kcl inline(String sourceName, String program, String... fields) {
    ObjectNode spec = yaml("{" + String.join(", ", fields) + "}");
    spec.putObject("source").put("inline", program.replace("$ns", name));
    return source(sourceName, spec);
  }

  /** Creates the KclSource {@code app} with these objects, and waits until it is Ready. */
  public Kcl deploy(String... objects) {
    return inline("app", Programs.items(objects)).ready();
  }

  /** Does the same with a {@link #powerfulAccount}. */
  public Kcl deployAsAdmin(String... objects) {
    return inline("app", Programs.items(objects), powerfulAccount()).ready();
  }

  /**
   * Creates a KclSource on a repository that is fetched only on request, unless a field says
   * otherwise.
   */
  public Kcl git(String sourceName, GitServer git, String... fields) {
    ObjectNode spec = yaml("{interval: 1h}").setAll(yaml("{" + String.join(", ", fields) + "}"));
    spec.withObject("/source/git").put("url", git.url());
    return source(sourceName, spec);
  }

  /** Creates a KclSource. The field {@code shard} of the spec becomes its label. */
  public Kcl source(String sourceName, ObjectNode spec) {
    ObjectNode source =
        yaml(
            "{apiVersion: kiln.dev/v1alpha1, kind: KclSource, metadata: {name: %s}}"
                .formatted(sourceName));
    if (spec.has("shard")) {
      source.withObject("/metadata/labels").set(Names.SHARD, spec.remove("shard"));
    }
    create(source.<ObjectNode>set("spec", spec));
    return kcl(sourceName);
  }

  public Kcl kcl(String sourceName) {
    return new Kcl(this, sourceName);
  }

  /** Makes a service account that may do anything anywhere, and returns the field that names it. */
  public String powerfulAccount() {
    create("{apiVersion: v1, kind: ServiceAccount, metadata: {name: powerful}}");
    create(
        """
        apiVersion: rbac.authorization.k8s.io/v1
        kind: ClusterRoleBinding
        metadata: {name: $ns}
        roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: cluster-admin}
        subjects: [{kind: ServiceAccount, name: powerful, namespace: $ns}]
        """);
    return "serviceAccountName: powerful";
  }

  /** Makes a service account with some verbs on ConfigMaps, and returns the field that names it. */
  public String limitedAccount(String verbs) {
    create("{apiVersion: v1, kind: ServiceAccount, metadata: {name: limited}}");
    create(
        "{apiVersion: rbac.authorization.k8s.io/v1, kind: Role, metadata: {name: limited}, rules: [{apiGroups: [''], resources: [configmaps], verbs: [%s]}]}"
            .formatted(verbs));
    create(
        """
        apiVersion: rbac.authorization.k8s.io/v1
        kind: RoleBinding
        metadata: {name: limited}
        roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: limited}
        subjects: [{kind: ServiceAccount, name: limited, namespace: $ns}]
        """);
    return "serviceAccountName: limited";
  }

  /** Creates or replaces a Secret with a kubeconfig, and returns the field that names it. */
  public String kubeConfig(String secret, String kubeconfig) {
    ObjectNode object =
        yaml("{apiVersion: v1, kind: Secret, metadata: {name: %s}}".formatted(secret));
    object
        .putObject("data")
        .put(
            "value",
            Base64.getEncoder().encodeToString(kubeconfig.getBytes(StandardCharsets.UTF_8)));
    cluster.admin().apply(Resource.SECRETS.path(name, secret), object, false);
    return "kubeConfig: {secretRef: {name: %s}}".formatted(secret);
  }

  public String kubectl(String... arguments) {
    return cluster.kubectl("", Shell.words(List.of("-n", name), arguments));
  }

  /** Runs the command on this namespace, as the administrator. */
  public Shell.Ended kiln(String... arguments) {
    return Shell.kiln(
        cluster.folder(),
        Shell.words(List.of(arguments), "-n", name, "--kubeconfig", cluster.adminConfig()));
  }

  /** Returns each Event as {@code Reason: message}. */
  public List<String> events() {
    List<String> events = new ArrayList<>();
    cluster
        .admin()
        .list(
            Resource.EVENTS.collection(name) + "?",
            "application/json",
            event ->
                events.add(event.path("reason").asText() + ": " + event.path("message").asText()));
    return events;
  }

  /** Returns the operator's requests about this namespace. */
  public List<AuditLog.Request> requests() {
    return cluster.audit().all().stream()
        .filter(request -> request.namespace().equals(name))
        .toList();
  }

  /** Returns the operator's writes to users' objects in this namespace, as {@code verb name}. */
  public List<String> writes() {
    return requests().stream()
        .filter(AuditLog.Request::writesAnObject)
        .map(request -> request.verb() + " " + request.name())
        .toList();
  }
}
