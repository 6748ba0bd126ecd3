package dev.kiln.view.why;

import dev.kiln.operator.manifest.FieldSearch;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.cluster.ViewException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Finds a rendered object by {@code KIND/NAME} or {@code KIND/NAMESPACE/NAME}. */
final class ObjectNames {
  /** The short names that people know from kubectl. */
  private static final Map<String, String> SHORT =
      Map.of(
          "cj", "cronjob",
          "cm", "configmap",
          "deploy", "deployment",
          "ds", "daemonset",
          "ing", "ingress",
          "ns", "namespace",
          "pvc", "persistentvolumeclaim",
          "sa", "serviceaccount",
          "sts", "statefulset",
          "svc", "service");

  private ObjectNames() {}

  static Manifest find(String written, List<Manifest> manifests) {
    String[] parts = written.split("/", -1);
    if (parts.length < 2 || parts.length > 3) {
      throw new ViewException(
          "`" + written + "` is not KIND/NAME or KIND/NAMESPACE/NAME, such as Deployment/web");
    }
    List<Manifest> found =
        manifests.stream()
            .filter(each ->
                isKind(parts[0].toLowerCase(Locale.ROOT), each.id())
                    && each.id().name().equals(parts[parts.length - 1])
                    && (parts.length == 2 || each.id().namespace().equals(parts[1])))
            .toList();
    if (found.isEmpty()) {
      throw new ViewException(
          "the source renders no %s; %s"
              .formatted(
                  written, FieldSearch.contents(manifests.stream().map(Manifest::id).toList())));
    } else if (found.size() > 1) {
      throw new ViewException(
          "%s names several objects; write one of %s"
              .formatted(written, ObjectId.list(found.stream().map(ObjectNames::full).toList())));
    }
    return found.getFirst();
  }

  private static boolean isKind(String written, ObjectId id) {
    String[] parts = written.split("\\.", 2);
    String kind = id.kind().toLowerCase(Locale.ROOT);
    return (parts.length == 1 || parts[1].equals(id.group()))
        && List.of(kind, kind + "s", kind + "es", kind.replaceFirst("y$", "ies"))
            .contains(SHORT.getOrDefault(parts[0], parts[0]));
  }

  private static String full(Manifest manifest) {
    ObjectId id = manifest.id();
    return id.toString().replaceFirst("/", id.group().isEmpty() ? "./" : "." + id.group() + "/");
  }
}
