package dev.kiln.operator.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;

/** Where an API server keeps the objects of one kind, in one version. */
public record Resource(String apiVersion, String kind, String plural, boolean namespaced) {
  public static final Resource CONFIG_MAPS = new Resource("v1", "ConfigMap", "configmaps", true);
  public static final Resource SECRETS = new Resource("v1", "Secret", "secrets", true);
  public static final Resource EVENTS = new Resource("v1", "Event", "events", true);
  public static final Resource KCL_SOURCES =
      new Resource("kiln.dev/v1alpha1", "KclSource", "kclsources", true);
  public static final Resource LEASES =
      new Resource("coordination.k8s.io/v1", "Lease", "leases", true);
  public static final Resource CRDS =
      new Resource(
          ObjectId.APIEXTENSIONS + "/v1", ObjectId.CRD, "customresourcedefinitions", false);
  public static final Resource SERVICE_ACCOUNTS =
      new Resource("v1", "ServiceAccount", "serviceaccounts", true);
  public static final Resource ROLE_BINDINGS =
      new Resource(ObjectId.RBAC + "/v1", "RoleBinding", "rolebindings", true);
  public static final Resource CLUSTER_ROLES =
      new Resource(ObjectId.RBAC + "/v1", "ClusterRole", "clusterroles", false);

  /** Returns the path of a group version. */
  public static String root(String apiVersion) {
    return (apiVersion.contains("/") ? "/apis/" : "/api/") + apiVersion;
  }

  public String group() {
    return ObjectId.groupOf(apiVersion);
  }

  public ObjectId id(String namespace, String name) {
    return new ObjectId(group(), kind, namespaced ? namespace : "", name);
  }

  /** Returns the path of the objects of a namespace, or of all for the empty one. */
  public String collection(String namespace) {
    return root(apiVersion)
        + (namespaced && !namespace.isEmpty() ? "/namespaces/" + escape(namespace) : "")
        + "/"
        + plural;
  }

  public String path(String namespace, String name) {
    return collection(namespace) + "/" + escape(name);
  }

  public String path(ObjectId id) {
    return path(id.namespace(), id.name());
  }

  /** Escapes one segment of a path, or one value of a query. */
  public static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }
}
