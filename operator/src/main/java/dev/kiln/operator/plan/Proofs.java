package dev.kiln.operator.plan;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Stamps;
import dev.kiln.sources.fetch.Digests;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How each object was when Kiln last found it as rendered, so that a restart need not look again.
 *
 * <p>A proof is a digest of the object's fingerprint, which covers its UID, its owner, the manifest
 * that it names and who has which field. It is the evidence on which a running operator leaves an
 * object alone, and it can only ever match that one object in that one state. A proof of health is
 * about one resource version.
 *
 * <p>The stored form is Kiln's version, a space, and the proofs in the form of {@link Stamps}.
 * Those of health follow the others after a comma. Another version of Kiln may mark objects or
 * judge their health differently, so its proofs count for nothing.
 */
public record Proofs(String key, Map<ObjectId, Long> entries, Map<ObjectId, Long> healthy) {
  public static final Proofs NONE = new Proofs("", Map.of(), Map.of());

  private static final String PREFIX =
      Objects.requireNonNullElse(Proofs.class.getPackage().getImplementationVersion(), "dev") + " ";

  /**
   * Reads those of a source. A spec that is new, and with it perhaps the account, has none.
   *
   * @param key the source's own, which keeps a reader of the status from testing a guess
   */
  public static Proofs of(KclSource source, Inventory inventory, String key) {
    KclSourceStatus status = source.statusOrEmpty();
    if (status.proofs() == null
        || !status.proofs().startsWith(PREFIX)
        || !source.getMetadata().getGeneration().equals(status.observedGeneration())) {
      return NONE;
    }
    String[] kinds = status.proofs().substring(PREFIX.length()).split(",", 2);
    return new Proofs(
        key,
        Stamps.decode(kinds[0], inventory).entries(),
        kinds.length < 2 ? Map.of() : Stamps.decode(kinds[1], inventory).entries());
  }

  /**
   * Returns those for the objects that were seen to need nothing.
   *
   * @param healthyAt the version at which each object was found healthy
   */
  public static Proofs of(Desired desired, Observation seen, Map<ObjectId, String> healthyAt) {
    Map<ObjectId, Long> healthy = new HashMap<>();
    String key = desired.seal().key();
    Map<ObjectId, Long> entries = new HashMap<>();
    for (Target target : desired.targets().values()) {
      Sighting sighting = seen.objects().get(target.id());
      Observed live = sighting == null ? null : sighting.live();
      // The server's warnings are in the status, and only a dry run gives them again.
      if (sighting != null
          && live != null
          && isProvable(target, live)
          && sighting.warnings().isEmpty()
          && (sighting.finding().equals(new Sighting.Same(false))
              || sighting.finding().equals(finding(target)))) {
        entries.put(target.id(), proof(key, live));
        if (live.version().equals(healthyAt.get(target.id()))) {
          healthy.put(target.id(), proofOfHealth(key, live));
        }
      }
    }
    return new Proofs(key, entries, healthy);
  }

  /** A generated value may be a copy of another object's, and a run has a state of its own. */
  private static boolean isProvable(Target target, Observed live) {
    Manifest manifest = target.manifest();
    return (manifest.applyMode() == ApplyMode.ALWAYS || manifest.applyMode() == ApplyMode.IF_ABSENT)
        && manifest.generated().isEmpty()
        && live.digest().equals(manifest.digest())
        && live.digestIsKilns()
        && !live.hasStrays()
        && !live.paused()
        && !live.terminating();
  }

  private static Sighting.Finding finding(Target target) {
    return target.manifest().applyMode() == ApplyMode.ALWAYS
        ? new Sighting.Same(false)
        : new Sighting.NotCompared(false);
  }

  private static long proof(String key, Observed live) {
    return hash(key, "proof", Long.toString(live.fingerprint()));
  }

  private static long proofOfHealth(String key, Observed live) {
    return hash(key, "health", live.uid(), live.version());
  }

  private static long hash(String... parts) {
    return HexFormat.fromHexDigitsToLong(Digests.key(parts), 0, 2 * Stamps.BYTES);
  }

  public boolean has(ObjectId id) {
    return entries.containsKey(id);
  }

  /** Tells whether an object is still as it was proven, whichever manifest that was for. */
  public boolean holdFor(ObjectId id, @Nullable Observed live) {
    return live != null && Long.valueOf(proof(key, live)).equals(entries.get(id));
  }

  /** Tells whether an object was found healthy at the very version that it has now. */
  public boolean showHealthy(ObjectId id, Observed live) {
    return Long.valueOf(proofOfHealth(key, live)).equals(healthy.get(id));
  }

  /** Returns what a look at a source's own object would show, if that is proven. */
  public Optional<Sighting> sighting(Target target, @Nullable Observed live, String owner) {
    return live != null
            && live.owner().equals(owner)
            && isProvable(target, live)
            && holdFor(target.id(), live)
        ? Optional.of(new Sighting(live, finding(target)))
        : Optional.empty();
  }

  public Proofs without(Collection<ObjectId> ids) {
    if (ids.stream().noneMatch(this::has)) {
      return this;
    }
    Map<ObjectId, Long> rest = new HashMap<>(entries);
    ids.forEach(rest::remove);
    return rest.isEmpty() ? NONE : new Proofs(key, rest, healthy);
  }

  /** Returns the stored form, or null if there is nothing to store. */
  public @Nullable String encode(Inventory inventory) {
    return entries.isEmpty()
        ? null
        : PREFIX
            + new Stamps(entries).encode(inventory)
            + (healthy.isEmpty() ? "" : "," + new Stamps(healthy).encode(inventory));
  }

  /**
   * Returns the stored form, or the earlier one if only versions differ. A controller's updates of
   * a healthy object are not worth a write each.
   */
  public @Nullable String encode(Inventory inventory, @Nullable String earlier) {
    String now = encode(inventory);
    return now != null && earlier != null && now.split(",", 2)[0].equals(earlier.split(",", 2)[0])
        ? earlier
        : now;
  }

  @Override
  public String toString() {
    return "the proofs of " + entries.size() + " objects";
  }
}
