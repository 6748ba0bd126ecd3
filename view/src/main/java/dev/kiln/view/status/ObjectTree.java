package dev.kiln.view.status;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.view.cluster.Connection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * An object of a source, and if it is a source itself, the objects of that.
 *
 * @param health null for the root
 * @param source null unless the object is a KclSource that the user may read
 * @param objects null unless it is a KclSource of this cluster that has not come up before
 */
public record ObjectTree(
    ObjectId id,
    @Nullable ObjectHealth health,
    boolean paused,
    @Nullable SourceSummary source,
    @Nullable List<ObjectTree> objects) {

  /** Reads the objects below a source, at any depth. */
  public static ObjectTree read(Connection connection, Children children, KclSource root) {
    ObjectId id =
        Resource.KCL_SOURCES.id(root.getMetadata().getNamespace(), root.getMetadata().getName());
    return new ObjectTree(id, null, false, null, null)
        .expand(connection, children, new HashSet<>());
  }

  /** Reads the objects of one source, and none below them. */
  public static List<ObjectTree> objectsOf(Connection connection, KclSource source) {
    KclSourceStatus status = source.statusOrEmpty();
    Set<ObjectId> paused = Inventory.decode(status.paused()).entries().keySet();
    Set<ObjectId> ids = new TreeSet<>(paused);
    ids.addAll(Inventory.decode(status.inventory()).objects());
    return ObjectHealth.read(connection, source, List.copyOf(ids)).entrySet().stream()
        .map(each ->
            new ObjectTree(
                each.getKey(), each.getValue(), paused.contains(each.getKey()), null, null))
        .toList();
  }

  private ObjectTree expand(Connection connection, Children children, Set<ObjectId> seen) {
    if (!id.isSource() || !seen.add(id)) {
      return this;
    }
    KclSource found = children.find(id).orElse(null);
    if (found == null) {
      return new ObjectTree(id, health, paused, null, List.of());
    }
    boolean local = found.getSpec().kubeConfig() == null;
    List<ObjectTree> below =
        objectsOf(connection, found).stream()
            .map(each -> local ? each.expand(connection, children, seen) : each)
            .toList();
    return new ObjectTree(id, health, paused, SourceSummary.of(found), below);
  }
}
