package dev.kiln.view.status;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.render.Remotes;
import java.util.Objects;

/**
 * What a source's spec and status say about where its program comes from and how it is applied.
 *
 * @param origin the repository without any credentials, or the kind of source
 * @param attempted the revision that was last tried, or empty
 * @param server the address of another cluster, or empty
 */
public record SourceFacts(
    String origin, String path, String interval, String account, String attempted, String server) {

  public static SourceFacts of(KclSource source) {
    KclSourceSpec spec = source.getSpec();
    KclSourceStatus status = source.statusOrEmpty();
    return new SourceFacts(
        Remotes.of(spec.source())
            .map(remote -> remote.url().replaceFirst("//[^/]*@", "//").replaceFirst("\\?.*", ""))
            .or(() -> Directory.repository(source))
            .orElse("inline"),
        spec.path(),
        spec.interval(),
        Objects.requireNonNullElse(
            spec.serviceAccountName(),
            spec.kubeConfig() == null ? Names.DEFAULT_SERVICE_ACCOUNT : "that of the kubeconfig"),
        Objects.requireNonNullElse(status.lastAttemptedRevision(), ""),
        status.cluster() == null ? "" : status.cluster().server());
  }
}
