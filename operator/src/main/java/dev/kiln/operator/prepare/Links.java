package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.sources.fetch.Digests;

/**
 * The ways to the clusters that sources name. No call waits: {@link Topic.Linked} tells of each
 * change.
 */
public interface Links {
  /** Whether a cluster can be used. */
  sealed interface State {}

  /** That is not known yet. */
  record Connecting() implements State {}

  /** It cannot. */
  record Down(Failure why) implements State {}

  /**
   * It can.
   *
   * @param id its {@link ClusterId}
   * @param access a digest of the address and the credentials
   */
  record Up(Cluster cluster, Discovery discovery, String server, String id, String access)
      implements State {}

  /**
   * Returns the name of a source's link, which is empty for the operator's own cluster. Only
   * sources of one namespace, with one Secret and one account, share a link.
   */
  static String key(KclSource source) {
    KclSourceSpec.KubeConfig named = source.getSpec().kubeConfig();
    return named == null
        ? ""
        : Digests.key(
            source.getMetadata().getNamespace(),
            String.valueOf(named.secretRef()),
            String.valueOf(source.getSpec().serviceAccountName()));
  }

  /** Returns the state of a source's link. The first call starts to connect. */
  State state(KclSource source);

  /** Ends a source's use of its link, if it has one. */
  void drop(String source);
}
