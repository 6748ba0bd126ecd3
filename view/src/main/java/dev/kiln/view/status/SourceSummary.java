package dev.kiln.view.status;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.crds.ReleaseLog;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a list shows of one KclSource. It is small enough to be kept for thousands of them.
 *
 * @param revision the one that was last applied, or empty
 * @param inForce the release in force in words, with its wave and any rollback, or empty
 * @param cluster the name of the Secret of {@code spec.kubeConfig}, or {@link #THIS_CLUSTER}
 * @param parent {@code namespace/name} of the source that rendered this one, or empty
 * @param dependsOn each as {@code namespace/name}
 * @param shard the one that its label asks for, or empty
 * @param servedBy null until an operator has written a status
 */
public record SourceSummary(
    String namespace,
    String name,
    Verdict ready,
    List<Verdict> remarks,
    boolean suspended,
    String revision,
    String inForce,
    int objects,
    Instant created,
    String cluster,
    String targetNamespace,
    String parent,
    List<String> dependsOn,
    String shard,
    KclSourceStatus.@Nullable ServedBy servedBy) {

  /** No Secret can have this name. */
  public static final String THIS_CLUSTER = "this cluster";

  public static SourceSummary of(KclSource source) {
    KclSourceStatus status = source.statusOrEmpty();
    KclSourceSpec spec = source.getSpec();
    String namespace = source.getMetadata().getNamespace();
    return new SourceSummary(
        namespace,
        source.getMetadata().getName(),
        Conditions.ready(source),
        Conditions.remarks(source),
        spec.suspend(),
        Objects.requireNonNullElse(status.lastAppliedRevision(), ""),
        inForce(status),
        Objects.requireNonNullElse(status.objectCount(), 0),
        Instant.parse(source.getMetadata().getCreationTimestamp()),
        spec.kubeConfig() == null ? THIS_CLUSTER : spec.kubeConfig().secretRef().name(),
        Objects.requireNonNullElse(spec.targetNamespace(), namespace),
        Objects.requireNonNullElse(source.annotation(Names.SOURCE), ""),
        spec.dependsOn().stream()
            .map(other ->
                Objects.requireNonNullElse(other.namespace(), namespace) + "/" + other.name())
            .toList(),
        Conditions.shard(source),
        status.conditions().isEmpty()
            ? null
            : Objects.requireNonNullElse(status.servedBy(), new KclSourceStatus.ServedBy("", "")));
  }

  private static String inForce(KclSourceStatus status) {
    ReleaseLog log = status.releaseLog();
    ReleaseLog.Rollback rollback = log.rollback();
    int release = Objects.requireNonNullElse(status.release(), 0);
    return release == 0
        ? ""
        : "release "
            + release
            + (log.wave() == null ? "" : ", at wave " + log.wave())
            + (rollback == null || rollback.to() != release
                ? ""
                : ", rolled back from release " + rollback.from());
  }

  /** Returns {@code namespace/name}. */
  public String key() {
    return namespace + "/" + name;
  }

  public SourceState state() {
    return SourceState.of(this);
  }

  /** Returns in one line what keeps the source from being simply Ready, or the empty string. */
  public String trouble() {
    if (ready.holds()) {
      return remarks.stream().findFirst().map(remark -> remark.message()).orElse("");
    }
    return ready.reason().equals(state().text())
        ? ready.message()
        : ready.reason() + ": " + ready.message();
  }

  public boolean isRemote() {
    return !cluster.equals(THIS_CLUSTER);
  }

  SourceSummary with(Verdict other) {
    return new SourceSummary(
        namespace,
        name,
        other,
        remarks,
        suspended,
        revision,
        inForce,
        objects,
        created,
        cluster,
        targetNamespace,
        parent,
        dependsOn,
        shard,
        servedBy);
  }
}
