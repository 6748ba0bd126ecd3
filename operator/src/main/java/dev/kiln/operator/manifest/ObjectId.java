package dev.kiln.operator.manifest;

import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Which object something is. The API version is no part of it.
 *
 * @param group empty for the core group
 * @param namespace empty for a cluster-scoped object
 */
public record ObjectId(String group, String kind, String namespace, String name)
    implements Comparable<ObjectId> {
  public static final String RBAC = "rbac.authorization.k8s.io";
  public static final String APIEXTENSIONS = "apiextensions.k8s.io";
  public static final String CRD = "CustomResourceDefinition";

  public static final String ADMISSION = "admissionregistration.k8s.io";

  /** The built-in groups whose names have a dot, as those of custom resources do. */
  private static final Pattern BUILT_IN =
      Pattern.compile(
          "(admissionregistration|apiextensions|apiregistration|certificates|coordination|discovery|events"
              + "|flowcontrol\\.apiserver|networking|node|rbac\\.authorization|resource|scheduling|storage)\\.k8s\\.io");

  private static final int LISTED = 10;
  private static final Comparator<ObjectId> ORDER =
      Comparator.comparing(ObjectId::group)
          .thenComparing(ObjectId::kind)
          .thenComparing(ObjectId::namespace)
          .thenComparing(ObjectId::name);

  /** Returns the id of an object of the core group. */
  public static ObjectId core(String kind, String namespace, String name) {
    return new ObjectId("", kind, namespace, name);
  }

  /** Returns the group of an {@code apiVersion}. */
  public static String groupOf(String apiVersion) {
    return apiVersion.substring(0, Math.max(0, apiVersion.indexOf('/')));
  }

  /** Returns the first few of some things, for a message. */
  public static String list(List<?> things) {
    String first =
        things.stream().limit(LISTED).map(Object::toString).collect(Collectors.joining(", "));
    return things.size() > LISTED ? first + " and " + (things.size() - LISTED) + " more" : first;
  }

  /** Returns {@code 1 object} or {@code 2 objects}. */
  public static String count(int objects) {
    return objects + (objects == 1 ? " object" : " objects");
  }

  public boolean is(String group, String kind) {
    return this.kind.equals(kind) && this.group.equals(group);
  }

  public boolean isNamespace() {
    return is("", "Namespace");
  }

  public boolean isCrd() {
    return is(APIEXTENSIONS, CRD);
  }

  /** Tells whether deleting this object deletes others with it. */
  public boolean isContainer() {
    return isNamespace() || isCrd();
  }

  /** Tells whether the object stands for stored data. */
  public boolean isVolume() {
    return is("", "PersistentVolumeClaim") || is("", "PersistentVolume");
  }

  public boolean isJob() {
    return is("batch", "Job");
  }

  public boolean isSource() {
    return is("kiln.dev", "KclSource");
  }

  /** Tells whether the kind is not one of Kubernetes itself. */
  public boolean isCustom() {
    return group.contains(".") && !BUILT_IN.matcher(group).matches();
  }

  /** Returns {@code namespace/name}. */
  public String key() {
    return namespace + "/" + name;
  }

  public boolean isSecret() {
    return is("", "Secret");
  }

  public ObjectId inNamespace(String other) {
    return other.equals(namespace) ? this : new ObjectId(group, kind, other, name);
  }

  @Override
  public int compareTo(ObjectId other) {
    return ORDER.compare(this, other);
  }

  /** Returns {@code Kind/namespace/name}, or {@code Kind/name}. */
  @Override
  public String toString() {
    return kind + "/" + (namespace.isEmpty() ? "" : namespace + "/") + name;
  }
}
