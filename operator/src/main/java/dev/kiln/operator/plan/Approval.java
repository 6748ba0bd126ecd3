package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a person has approved. It covers one render until that is carried out, and no deletion or
 * adoption but those that the plans named.
 *
 * @param lastPlan the id of the last plan whose approval was used
 * @param digest that of the render which is covered, or null
 * @param writes whether the render's creations and updates are covered
 */
public record Approval(
    @Nullable String lastPlan,
    @Nullable String digest,
    boolean writes,
    Map<Consent, Set<ObjectId>> objects) {

  /** What an approval can allow for an object. */
  public enum Consent {
    /** Its deletion or its adoption. */
    CHANGE,

    /** Its release. */
    RELEASE,

    /** Its deletion before the new revision is applied and healthy. */
    EARLY,

    /** Its deletion together with what depends on it. */
    DEPENDENTS,
    /** Taking it from a source of another management cluster. */
    SEIZE;

    /** The approval of a release allows no deletion, should the object lose its protection. */
    private Consent forChange(Change change) {
      return change.action() == Action.RELEASE ? RELEASE : this;
    }
  }

  static Approval of(KclSourceStatus status) {
    KclSourceStatus.Approved approved = status.approved();
    String writes = status.lastApprovedDigest();
    if (approved == null) {
      return new Approval(status.lastApprovedPlan(), writes, writes != null, Map.of());
    }
    Map<Consent, Set<ObjectId>> objects = new EnumMap<>(Consent.class);
    for (Consent consent : Consent.values()) {
      Optional.ofNullable(approved.objects().get(key(consent)))
          .ifPresent(ids -> objects.put(consent, Inventory.decode(ids).entries().keySet()));
    }
    return new Approval(status.lastApprovedPlan(), approved.digest(), writes != null, objects);
  }

  /** Returns the stored form of the objects that are covered. */
  public KclSourceStatus.@Nullable Approved stored() {
    Map<String, String> encoded = new TreeMap<>();
    objects.forEach((consent, ids) ->
        encoded.put(key(consent), Objects.requireNonNull(Inventory.of(ids).encode())));
    return digest == null || encoded.isEmpty()
        ? null
        : new KclSourceStatus.Approved(digest, encoded);
  }

  private static String key(Consent consent) {
    return consent.name().toLowerCase(Locale.ROOT);
  }

  boolean coversWrites(Desired desired) {
    return writes && desired.digest().equals(digest);
  }

  boolean covers(Desired desired, Consent consent, ObjectId id) {
    return desired.digest().equals(digest) && objects.getOrDefault(consent, Set.of()).contains(id);
  }

  /** Tells whether an object may be taken from a source that Kiln cannot ask. */
  public boolean allowsSeizing(Desired desired, ObjectId id) {
    return covers(desired, Consent.SEIZE, id);
  }

  boolean coversAll(Desired desired, Consent consent, Collection<Change> changes) {
    return changes.stream()
        .allMatch(change -> covers(desired, consent.forChange(change), change.id()));
  }

  /** Returns this approval without what it covers of any other render. */
  Approval limitedTo(Desired desired) {
    return desired.digest().equals(digest) ? this : ended();
  }

  Approval ended() {
    return new Approval(lastPlan, null, false, Map.of());
  }

  Approval granting(
      String plan,
      Desired desired,
      boolean allWrites,
      Set<Consent> consents,
      Collection<Change> named) {
    Approval before = limitedTo(desired);
    Map<Consent, Set<ObjectId>> more = new HashMap<>();
    before.objects.forEach((consent, ids) -> more.put(consent, new HashSet<>(ids)));
    for (Change change : named) {
      consents.forEach(consent ->
          more.computeIfAbsent(consent.forChange(change), _ -> new HashSet<>()).add(change.id()));
    }
    return new Approval(plan, desired.digest(), before.writes || allWrites, Map.copyOf(more));
  }
}
