package dev.kiln.operator.claim;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.crds.Source;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Claims;
import dev.kiln.operator.plan.Clusters;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.render.Remotes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Gathers what other sources have published that bears on one. It makes no request of its own. */
public record ClaimReader(Directory directory, KclSource source, Desired desired) {
  /** Tells whether a source's account may write an object. */
  @FunctionalInterface
  public interface Rights {
    Rights ASSUMED = (_, _) -> true;

    boolean mayWrite(KclSource source, ObjectId id);
  }

  /** A source that lacks the right to an object has no say in its deletion. */
  public Claims read(Ledger ledger, Rights rights) {
    Claims.Dependency dependency =
        desired.purpose() == Desired.Purpose.APPLY
            ? new Dependencies(directory, source, desired).check(ledger)
            : null;
    List<ObjectId> dropped = ledger.dropped(desired);
    if (dropped.isEmpty()) {
      return new Claims(Map.of(), List.of(), Map.of(), dependency);
    }
    List<Claims.Peer> peers = new ArrayList<>();

    ObjectId self =
        Resource.KCL_SOURCES.id(
            source.getMetadata().getNamespace(), source.getMetadata().getName());
    for (KclSource other : peers()) {
      Claims.Standing standing = standing(other);

      // One that may write KclSources here could render the source to which the objects move.
      if (standing == Claims.Standing.CURRENT
          || Stream.concat(Stream.of(self), dropped.stream())
              .anyMatch(id -> rights.mayWrite(other, id))) {
        peers.add(new Claims.Peer(other.key(), standing, sharesRepository(other)));
      }
    }
    unseenChildren()
        .forEach(key -> peers.add(new Claims.Peer(key, Claims.Standing.AWAITED, false)));
    // The claims are read after the standings, so that none is older than a standing that counts.
    Map<ObjectId, List<String>> claimants = claimants(dropped, rights);
    // A peer that lost an object when its mark was removed may not know yet, and still holds it.
    for (KclSource other : peers()) {
      Inventory theirs = sharesCluster(other) ? Directory.inventory(other) : Inventory.EMPTY;
      dropped.stream()
          .filter(id -> theirs.holds(id) && rights.mayWrite(other, id))
          .forEach(id ->
              claimants.merge(
                  id,
                  List.of(other.key()),
                  (wanting, holding) -> wanting.isEmpty() ? holding : wanting));
    }
    return new Claims(claimants, peers, nested(ledger.inventory()), dependency);
  }

  /** Returns the sources that want each of some objects. */
  public Map<ObjectId, List<String>> claimants(List<ObjectId> ids, Rights rights) {
    Map<ObjectId, List<String>> claimants = new HashMap<>();
    for (ObjectId id : ids) {
      claimants.put(
          id,
          others(
                  directory.by(Directory.Index.WANTING, Directory.wanted(id)).stream()
                      .filter(this::sharesCluster))
              .stream()
              .filter(other -> rights.mayWrite(other, id))
              .map(KclSource::key)
              .toList());
    }
    return claimants;
  }

  /** One edit can reach the sources of a repository, and those that one source renders. */
  private List<KclSource> peers() {
    Optional<String> parent = Optional.ofNullable(source.annotation(Names.SOURCE));
    Stream<KclSource> family =
        Stream.of(
                parent
                    .flatMap(directory::find)
                    .filter(other -> !other.getSpec().suspend())
                    .stream(),
                parent.stream().flatMap(key -> directory.by(Directory.Index.PARENT, key).stream()),
                directory.by(Directory.Index.PARENT, source.key()).stream()
                    .filter(this::isRendered))
            .flatMap(some -> some);
    Stream<KclSource> siblings =
        Directory.repository(source).stream()
            .flatMap(name -> directory.by(Directory.Index.REPOSITORY, name).stream());
    return others(Stream.concat(family, siblings).filter(this::mayTakeObjects));
  }

  private boolean sharesCluster(KclSource other) {
    return Clusters.areOne(source.statusOrEmpty().cluster(), other.statusOrEmpty().cluster())
        && !isYetToArrive(other);
  }

  /** A source that has not reached its cluster has no record of it. */
  private static boolean isYetToArrive(KclSource other) {
    return other.getSpec().kubeConfig() != null
        && other.statusOrEmpty().cluster() == null
        && other.statusOrEmpty().inventory() == null;
  }

  /**
   * An object moves only within its cluster, but a source of any may render the one that gets it.
   */
  private boolean mayTakeObjects(KclSource other) {
    KclSourceSpec.KubeConfig theirs = other.getSpec().kubeConfig();
    if (isYetToArrive(other)) {
      return isRemote()
          && (Objects.equals(theirs, source.getSpec().kubeConfig())
              || other.statusOrEmpty().conditions().isEmpty());
    }
    KclSourceStatus.Claim claim = other.statusOrEmpty().claim();
    return sharesCluster(other)
        || (theirs == null && (claim == null || claim.sourcesApplied() != null));
  }

  /** The KclSources that a remote source renders are in its cluster, and so are another Kiln's. */
  private boolean isRemote() {
    return source.getSpec().kubeConfig() != null;
  }

  private boolean isRendered(KclSource child) {
    return !isRemote()
        && desired.renders(
            Resource.KCL_SOURCES.id(
                child.getMetadata().getNamespace(), child.getMetadata().getName()));
  }

  private List<KclSource> others(Stream<KclSource> sources) {
    Map<String, KclSource> byKey = new TreeMap<>();
    sources
        .filter(other -> !other.isMarkedForDeletion() && !other.key().equals(source.key()))
        .forEach(other -> byKey.put(other.key(), other));
    return List.copyOf(byKey.values());
  }

  private boolean sharesRepository(KclSource other) {
    return Directory.repository(source).isPresent()
        && Directory.repository(source).equals(Directory.repository(other));
  }

  private Claims.Standing standing(KclSource other) {
    KclSourceStatus.Claim claim = Questions.currentClaim(other);
    boolean sibling = sharesRepository(other);
    if (claim == null || (sibling && !Questions.hasAnswered(other, source, desired.revision()))) {
      return Claims.Standing.AWAITED;
    }
    boolean atThisCommit = Questions.sameCommit(desired.revision(), claim.revision());
    if (claim.failed() != null && !(sibling && atThisCommit)) {
      return mayHaveMovedTo(other, claim, sibling)
          ? Claims.Standing.BROKEN
          : Claims.Standing.CURRENT;
    } else if (sibling
        && !atThisCommit
        && !desired.revision().isEmpty()
        && followsTheSameRef(other)) {
      return Claims.Standing.AT_OTHER_COMMIT;
    }
    Boolean applied = claim.sourcesApplied();
    return applied == null || (applied && areVisible(Directory.inventory(other)))
        ? Claims.Standing.CURRENT
        : Claims.Standing.CHILDREN_PENDING;
  }

  private boolean followsTheSameRef(KclSource other) {
    Source ours = source.getSpec().source();
    Source theirs = other.getSpec().source();
    return Remotes.followTheSameRef(ours, theirs)
        && Objects.equals(ours.configMap(), theirs.configMap());
  }

  /** Tells whether a source that does not render moves with this one, and lacks this revision. */
  private boolean mayHaveMovedTo(KclSource other, KclSourceStatus.Claim claim, boolean sibling) {
    String theirs = other.statusOrEmpty().lastAppliedRevision();
    if (desired.purpose() == Desired.Purpose.ROLL_BACK
        && Questions.UNAVAILABLE.equals(claim.failed())) {
      // A rollback needs no remote, and what the other last claimed still counts.
      return false;
    } else if (source.isMarkedForDeletion() || !sibling) {
      return !source.isMarkedForDeletion() && claim.revision() == null;
    }
    // Merely naming a repository gives another tenant no say.
    boolean credible =
        !Questions.UNAVAILABLE.equals(claim.failed())
            || theirs != null
            || other.getMetadata().getNamespace().equals(source.getMetadata().getNamespace());
    return credible
        && (followsTheSameRef(other)
            || Questions.sameCommit(desired.revision(), claim.failed())
            || Stream.concat(
                    source.statusOrEmpty().recentRevisions().stream(),
                    source.statusOrEmpty().history().stream()
                        .map(KclSourceStatus.HistoryEntry::revision))
                .anyMatch(ours -> Questions.sameCommit(ours, theirs)));
  }

  private boolean areVisible(Inventory inventory) {
    return inventory.objects().stream()
        .filter(ObjectId::isSource)
        .allMatch(id -> directory.find(id.key()).isPresent());
  }

  /** Returns the rendered KclSources that the directory does not show as they are rendered yet. */
  private List<String> unseenChildren() {
    return desired.targets().values().stream()
        .filter(target ->
            !isRemote()
                && target.id().isSource()
                && target.manifest().applyMode() == ApplyMode.ALWAYS)
        .filter(target ->
            directory
                .find(target.id().key())
                .filter(child ->
                    target.manifest().digest().equals(child.annotation(Names.DIGEST))
                        || ApplyMode.of(child.annotation(Names.APPLY)) == ApplyMode.PAUSED)
                .isEmpty())
        .map(target -> target.id().key())
        .toList();
  }

  /** Counts what each KclSource of an inventory would delete with it, at any depth. */
  private Map<ObjectId, Integer> nested(Inventory inventory) {
    Map<ObjectId, Integer> counts = new HashMap<>();
    Set<ObjectId> seen = new HashSet<>(inventory.objects());
    inventory.objects().stream()
        .filter(id -> id.isSource() && !isRemote())
        .forEach(id -> counts.put(id, countBelow(id, seen)));
    return counts;
  }

  private int countBelow(ObjectId root, Set<ObjectId> seen) {
    int count = 0;
    Deque<ObjectId> left = new ArrayDeque<>(List.of(root));
    while (!left.isEmpty()) {
      KclSource child =
          directory
              .find(left.remove().key())
              .filter(one ->
                  !one.getSpec().suspend() && Policy.keepsObjects(one.getSpec(), true) == null)
              .orElse(null);
      if (child == null) {
        continue;
      }
      boolean remote = child.getSpec().kubeConfig() != null;
      for (ObjectId object : Directory.inventory(child).objects()) {
        // Objects of other clusters may all have the same names.
        if (remote || seen.add(object)) {
          count++;
          if (object.isSource() && !remote) {
            left.add(object);
          }
        }
      }
    }
    return count;
  }
}
