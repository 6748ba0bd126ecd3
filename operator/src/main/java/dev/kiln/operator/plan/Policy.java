package dev.kiln.operator.plan;

import dev.kiln.crds.Durations;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Owner;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a KclSource's author allows.
 *
 * @param owner the source's name in the marks of its objects
 * @param approvedPlan the annotation {@code kiln.dev/approved}
 * @param deletedAt set if the KclSource is being deleted
 */
public record Policy(
    String owner,
    String uid,
    KclSourceSpec spec,
    @Nullable String approvedPlan,
    @Nullable Instant deletedAt) {

  public static Policy of(KclSource source) {
    String deletedAt = source.getMetadata().getDeletionTimestamp();
    return new Policy(
        Owner.of(source),
        Objects.requireNonNullElse(source.getMetadata().getUid(), ""),
        source.getSpec(),
        source.annotation(Names.APPROVED),
        deletedAt == null ? null : Instant.parse(deletedAt));
  }

  public Duration timeout() {
    return Durations.parse(spec.timeout());
  }

  public boolean rollsBack() {
    return spec.onFailure() == KclSourceSpec.OnFailure.ROLLBACK;
  }

  boolean waitsForHealth() {
    return spec.waitForHealth() || rollsBack();
  }

  /** Returns the setting that turns pruning off, if one does. */
  public static @Nullable String keepsObjects(KclSourceSpec spec, boolean deletingSource) {
    if (deletingSource && spec.deletionPolicy() == KclSourceSpec.DeletionPolicy.ORPHAN) {
      return "spec.deletionPolicy is Orphan";
    }
    return spec.prune() ? null : "spec.prune is false";
  }

  @Nullable String keepsObjects() {
    return keepsObjects(spec, deletedAt != null);
  }
}
