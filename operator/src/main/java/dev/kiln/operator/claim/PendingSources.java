package dev.kiln.operator.claim;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Target;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Tells which clusters the KclSources that a root has yet to apply are for. An object can move only
 * within its cluster, so a canary's deletions need not wait for the waves of other clusters.
 */
public final class PendingSources {
  /**
   * Stands for the management cluster. Any other is known by {@code namespace/name} of its Secret.
   */
  private static final String OWN = "own";

  /**
   * Stands for a source of the present wave without a kubeconfig, which may render sources for any.
   */
  private static final String ANY = "any";

  private PendingSources() {}

  /** Returns what a root publishes. */
  public static List<String> of(Desired desired, Ledger ledger) {
    int wave = ledger.releases().waveOf(desired);
    Set<String> clusters = new TreeSet<>();
    for (Target target : desired.targets().values()) {
      if (target.id().isSource()
          && !ledger.stamps().matches(target.id(), desired.seal().key(), target.manifest())) {
        String secret = target.manifest().object().at("/spec/kubeConfig/secretRef/name").asText("");
        clusters.add(
            !secret.isEmpty()
                ? target.id().namespace() + "/" + secret
                : desired.waves().of(target.id()) <= wave ? ANY : OWN);
      }
    }
    return List.copyOf(clusters);
  }

  /**
   * Tells whether a root that has not applied all its objects may yet change a source for the
   * cluster of another.
   */
  static boolean concern(List<String> pending, KclSource source, Stream<KclSource> sameCluster) {
    if (source.getSpec().kubeConfig() == null) {
      return pending.isEmpty() || pending.contains(OWN) || pending.contains(ANY);
    }
    return pending.contains(ANY)
        || Stream.concat(Stream.of(source), sameCluster)
            .map(PendingSources::clusterOf)
            .anyMatch(pending::contains);
  }

  private static String clusterOf(KclSource source) {
    KclSourceSpec.KubeConfig named = source.getSpec().kubeConfig();
    return named == null
        ? OWN
        : source.getMetadata().getNamespace() + "/" + named.secretRef().name();
  }
}
