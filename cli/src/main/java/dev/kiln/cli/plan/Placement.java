package dev.kiln.cli.plan;

import dev.kiln.crds.KclSource;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A KclSource on one side, before it is rendered.
 *
 * @param parent the source that renders it, if that is part of the plan
 * @param live the same source in the cluster, if it is there
 * @param commit where the repository's branches are for it, or null to ask the remote
 * @param trusted whether its spec and its code are the base's, so that logins go where they say
 * @param carried whether it is taken from the cluster, though its parent's run did not give it
 * @param problem why it cannot be rendered at all, if so
 */
record Placement(
    KclSource source,
    @Nullable Node parent,
    @Nullable KclSource live,
    @Nullable String commit,
    boolean trusted,
    boolean carried,
    @Nullable String problem) {
  /** Returns a name for the cluster that holds the source, which is empty for the plan's own. */
  String home() {
    return parent == null ? "" : parent.cluster();
  }

  /** Returns what tells the source from all others of its side. */
  String key() {
    return home() + source.key();
  }

  /** Returns the sources above this one, nearest first. */
  Stream<Node> ancestors() {
    return Stream.iterate(parent, Objects::nonNull, node -> node.placement().parent());
  }

  Placement failing(String why) {
    return new Placement(source, parent, live, commit, trusted, carried, why);
  }
}
