package dev.kiln.operator.reconcile;

import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Owner;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.prepare.Renders;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Topic;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps a {@link Site} for the operator's own cluster, and one for each link that is in use. */
final class Sites implements AutoCloseable {
  private final InstantSource clock;
  private final ApiServer operator;
  private final Tenants tenants;
  private final Renders renders;
  private final Interests interests;
  private final Meters meters;
  private final Map<String, Memory> memories;
  private final Map<String, Site> sites = new ConcurrentHashMap<>();

  /** Takes the memories of the sources, which it wakes when their objects change. */
  Sites(
      InstantSource clock,
      ApiServer operator,
      Tenants tenants,
      Renders renders,
      Interests interests,
      Meters meters,
      Map<String, Memory> memories) {
    this.clock = clock;
    this.operator = operator;
    this.tenants = tenants;
    this.renders = renders;
    this.interests = interests;
    this.meters = meters;
    this.memories = memories;
  }

  /** Returns the site of a link, which is a new one if the link has another connection. */
  Site at(String link, Cluster cluster, Discovery discovery, Watches.Width width) {
    return sites.compute(
        link,
        (_, known) -> {
          if (known != null && known.cluster().equals(cluster)) {
            return known;
          } else if (known != null) {
            known.close();
          }
          var watches =
              new Watches(
                  cluster,
                  clock,
                  "labelSelector=" + Resource.escape(Names.MANAGED + "=true"),
                  width,
                  new ObjectChanges(link),
                  scope -> interests.fire(Topic.at(link, new Topic.AppliedWatch(scope))));
          var rounds = new Rounds(clock, cluster, discovery, watches, meters, operator);
          var guard = new DriftGuard(clock, discovery, tenants, watches, renders, rounds);
          var convergence =
              new Convergence(clock, discovery, tenants, watches, guard, renders, rounds);
          return new Site(
              cluster,
              watches,
              new Passes(
                  clock,
                  tenants,
                  guard,
                  renders,
                  convergence,
                  new StoredReleases(clock, guard, convergence)));
        });
  }

  /** Ends the sites that no source uses, and tends the watches of the others. */
  void tend() {
    for (String link : List.copyOf(sites.keySet())) {
      // A pass notes its link before it asks for the site, so one that is in use is never ended.
      Site kept =
          sites.computeIfPresent(
              link,
              (_, site) -> {
                if (link.isEmpty()
                    || memories.values().stream().anyMatch(memory -> memory.link.equals(link))) {
                  return site;
                }
                site.close();
                return null;
              });
      if (kept != null) {
        kept.watches().tend(clock.instant());
      }
    }
  }

  @Override
  public void close() {
    sites.values().forEach(Site::close);
  }

  /** Wakes the sources whose objects change. */
  private final class ObjectChanges implements Watch.Listener {
    private final String link;

    ObjectChanges(String link) {
      this.link = link;
    }

    private Optional<Memory> owner(@Nullable Observed object) {
      return Optional.ofNullable(object)
          .map(one -> memories.get(Owner.key(one.owner())))
          .filter(memory -> memory.link.equals(link));
    }

    @Override
    public void changed(ObjectId id, @Nullable Observed before, @Nullable Observed after) {
      if (before == null || after == null || before.fingerprint() != after.fingerprint()) {
        Stream.of(owner(before), owner(after))
            .flatMap(Optional::stream)
            .distinct()
            .forEach(memory -> memory.wake.run());
        interests.fire(Topic.at(link, new Topic.Drifted(id)));
      }
      if (id.isJob()) {
        owner(after).ifPresent(memory -> memory.removedJobs.remove(id));
      }
      interests.fire(Topic.at(link, new Topic.Touched(id)));
    }

    @Override
    public void deleted(ObjectId id, Observed last) {
      if (id.isJob()) {
        owner(last).ifPresent(memory -> memory.removedJobs.put(id, last));
      }
    }
  }
}
