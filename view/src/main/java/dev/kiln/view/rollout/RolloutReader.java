package dev.kiln.view.rollout;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Waves;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.Rights;
import dev.kiln.view.render.StoredRenders;
import dev.kiln.view.rollout.Rollout.Member;
import dev.kiln.view.rollout.Rollout.Progress;
import dev.kiln.view.rollout.Rollout.Wave;
import dev.kiln.view.status.ObjectHealth;
import dev.kiln.view.status.ObjectTree;
import dev.kiln.view.status.SourceSummary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the objects of one source, and those of the sources below it. */
public final class RolloutReader {
  /** Each object takes a request, so a fleet shows no more than this many below its sources. */
  private static final int MOST_BELOW = 200;

  private static final int MOST_DEPTH = 4;

  private final Connection connection;
  private final Neighbours neighbours;
  private final Set<String> seen = new HashSet<>();
  private int room = MOST_BELOW;

  public RolloutReader(Connection connection, Neighbours neighbours) {
    this.connection = connection;
    this.neighbours = neighbours;
  }

  public Rollout read(KclSource source) {
    return read(source, 0);
  }

  private Rollout read(KclSource source, int depth) {
    seen.add(source.key());
    Releases releases = Releases.of(source.statusOrEmpty());
    List<Member> members = members(source);
    Map<ObjectId, Integer> rendered =
        releases.wave() != Waves.ALL
                || members.stream()
                    .anyMatch(each -> each.health().state() == ObjectHealth.State.ABSENT)
            ? renderedWaves(source, releases.inForce())
            : Map.of();
    Map<@Nullable Integer, List<Member>> waves =
        new TreeMap<>(Comparator.nullsLast(Comparator.<Integer>naturalOrder()));
    for (Member member : members) {
      waves
          .computeIfAbsent(wave(member, rendered), _ -> new ArrayList<>())
          .add(depth < MOST_DEPTH ? expand(member, depth) : member);
    }
    List<Wave> all = new ArrayList<>();
    waves.forEach(
        (number, objects) -> all.add(new Wave(number, progress(number, releases), steps(objects))));
    return new Rollout(source.getMetadata().getNamespace(), source.getMetadata().getName(), all);
  }

  /** Returns what a source owns, and what it renders and has yet to apply. */
  private List<Member> members(KclSource source) {
    boolean local = source.getSpec().kubeConfig() == null;
    List<ObjectId> wanted = Directory.inventory(source).inState(Inventory.State.WANTED);
    var unapplied = new ObjectHealth(ObjectHealth.State.ABSENT, "it is not applied yet", null);
    List<ObjectTree> owned = ObjectTree.objectsOf(connection, source);
    Set<ObjectId> ids = owned.stream().map(ObjectTree::id).collect(Collectors.toSet());
    return Stream.concat(
            owned.stream()
                .map(each ->
                    new Member(
                        each.id(),
                        Objects.requireNonNull(each.health()),
                        each.paused(),
                        local && each.id().isSource()
                            ? neighbours.find(each.id().key()).source()
                            : null,
                        null)),
            wanted.stream()
                .filter(id -> !ids.contains(id))
                .map(id -> new Member(id, unapplied, false, null, null)))
        .sorted(Comparator.comparingInt(Member::rank))
        .toList();
  }

  /** A live object has the wave of the release that last wrote it, and an absent one has none. */
  private Map<ObjectId, Integer> renderedWaves(KclSource source, int release) {
    return new StoredRenders(connection, source)
        .find(release).stream()
            .flatMap(render -> render.manifests().stream())
            .collect(Collectors.toMap(Manifest::id, Manifest::wave, Math::min));
  }

  private static @Nullable Integer wave(Member member, Map<ObjectId, Integer> rendered) {
    Integer wave = rendered.getOrDefault(member.id(), member.health().wave());
    if (wave == null && member.health().state() != ObjectHealth.State.ABSENT) {
      return 0;
    }
    return wave;
  }

  private static Progress progress(@Nullable Integer wave, Releases releases) {
    if (wave == null || wave > releases.wave()) {
      return Progress.AHEAD;
    }
    return wave == releases.wave() ? Progress.CURRENT : Progress.APPLIED;
  }

  private Member expand(Member member, int depth) {
    SourceSummary child = member.source();
    if (child == null || seen.contains(child.key()) || child.objects() >= room) {
      return member;
    }
    room -= child.objects() + 1;
    // Another cluster may be slow or gone, and its source's own page has time for it.
    Rollout below =
        child.isRemote()
            ? null
            : Rights.ifAllowed(() -> connection.find(child.namespace(), child.name()))
                .flatMap(found -> found)
                .map(found -> read(found, depth + 1))
                .orElse(null);
    return new Member(member.id(), member.health(), member.paused(), child, below);
  }

  private static List<List<Member>> steps(List<Member> members) {
    Map<ObjectId, Member> byId = new LinkedHashMap<>();
    members.forEach(member -> byId.put(member.id(), member));
    return Steps.of(byId.keySet(), id -> dependencies(Objects.requireNonNull(byId.get(id))))
        .stream()
        .map(step -> step.stream().map(byId::get).toList())
        .toList();
  }

  private static List<ObjectId> dependencies(Member member) {
    return Stream.ofNullable(member.source())
        .flatMap(source -> source.dependsOn().stream())
        .map(key -> key.split("/", 2))
        .map(key -> Resource.KCL_SOURCES.id(key[0], key[1]))
        .toList();
  }
}
