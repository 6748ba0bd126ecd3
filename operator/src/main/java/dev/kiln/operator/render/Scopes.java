package dev.kiln.operator.render;

import dev.kiln.operator.manifest.ObjectId;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The kinds that are known, without a cluster, to have no namespace: built-in ones, and those of
 * the program's own CRDs. The cluster has the last word when the objects are applied.
 */
public final class Scopes {
  private static final Map<String, Set<String>> BUILT_IN =
      Map.ofEntries(
          Map.entry("", Set.of("Namespace", "Node", "PersistentVolume")),
          Map.entry(ObjectId.RBAC, Set.of("ClusterRole", "ClusterRoleBinding")),
          Map.entry(ObjectId.APIEXTENSIONS, Set.of(ObjectId.CRD)),
          Map.entry("apiregistration.k8s.io", Set.of("APIService")),
          Map.entry(
              "admissionregistration.k8s.io",
              Set.of(
                  "MutatingWebhookConfiguration",
                  "ValidatingWebhookConfiguration",
                  "ValidatingAdmissionPolicy",
                  "ValidatingAdmissionPolicyBinding",
                  "MutatingAdmissionPolicy",
                  "MutatingAdmissionPolicyBinding")),
          Map.entry(
              "certificates.k8s.io", Set.of("CertificateSigningRequest", "ClusterTrustBundle")),
          Map.entry(
              "flowcontrol.apiserver.k8s.io", Set.of("FlowSchema", "PriorityLevelConfiguration")),
          Map.entry("networking.k8s.io", Set.of("IngressClass", "IPAddress", "ServiceCIDR")),
          Map.entry("node.k8s.io", Set.of("RuntimeClass")),
          Map.entry("resource.k8s.io", Set.of("DeviceClass", "ResourceSlice")),
          Map.entry("scheduling.k8s.io", Set.of("PriorityClass")),
          Map.entry(
              "storage.k8s.io",
              Set.of(
                  "StorageClass",
                  "CSIDriver",
                  "CSINode",
                  "VolumeAttachment",
                  "VolumeAttributesClass")));

  private final Set<String> custom = new HashSet<>();

  Scopes(List<? extends Map<?, ?>> objects) {
    for (Map<?, ?> object : objects) {
      if (ObjectId.CRD.equals(object.get("kind"))
          && object.get("spec") instanceof Map<?, ?> spec
          && "Cluster".equals(spec.get("scope"))
          && spec.get("names") instanceof Map<?, ?> names) {
        custom.add(spec.get("group") + "/" + names.get("kind"));
      }
    }
  }

  /** Tells whether a kind is built in and has no namespace. */
  public static boolean isBuiltInClusterKind(ObjectId id) {
    return BUILT_IN.getOrDefault(id.group(), Set.of()).contains(id.kind());
  }

  boolean isClusterScoped(ObjectId id) {
    return isBuiltInClusterKind(id) || custom.contains(id.group() + "/" + id.kind());
  }
}
