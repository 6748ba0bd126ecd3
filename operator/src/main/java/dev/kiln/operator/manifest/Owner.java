package dev.kiln.operator.manifest;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.RemoteCluster;

/** The name by which an object's mark tells its owner. */
public final class Owner {
  private Owner() {}

  /** Returns a source's name in the cluster that its status is about. */
  public static String of(KclSource source) {
    RemoteCluster cluster = source.statusOrEmpty().cluster();
    return cluster == null ? source.key() : source.key() + "@" + cluster.home();
  }

  /** Returns the {@code namespace/name} in a mark. */
  public static String key(String mark) {
    return mark.split("@", 2)[0];
  }

  /** Returns the cluster of a mark's source, which is empty for that of the object itself. */
  public static String home(String mark) {
    return mark.contains("@") ? mark.split("@", 2)[1] : "";
  }

  /** Returns a mark as a message has it. */
  public static String describe(String mark) {
    return key(mark)
        + (home(mark).isEmpty()
            ? ""
            : " of the cluster whose kube-system has the UID " + home(mark));
  }
}
