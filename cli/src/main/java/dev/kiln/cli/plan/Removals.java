package dev.kiln.cli.plan;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Consents;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Protection;
import org.jspecify.annotations.Nullable;

/** The rules for an object that is no longer rendered, as far as its manifest tells. */
final class Removals {
  private Removals() {}

  /**
   * Returns why the object stays, or null if it is deleted.
   *
   * @param last its last manifest, if that is known
   * @param withSource whether its KclSource is deleted
   */
  static @Nullable String whyKept(
      ObjectId id, @Nullable Manifest last, KclSourceSpec spec, boolean withSource) {
    String setting = Policy.keepsObjects(spec, withSource);
    if (setting != null) {
      return setting;
    } else if (last != null && last.applyMode() == ApplyMode.PAUSED) {
      return "it is paused";
    }
    return Protection.protection(id, last == null ? null : Consents.prune(last.object()));
  }
}
