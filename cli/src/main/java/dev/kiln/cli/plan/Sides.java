package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Source;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.render.Remotes;
import dev.kiln.sources.fetch.Ref;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Renders the base, and then the checkout. */
final class Sides {
  private final Tools tools;
  private final Repository repository;
  private final Renders renders;
  private final Setting before;
  private final Setting after;
  private final @Nullable LiveSources cluster;
  private final Side base;
  private final Side head;

  Sides(
      Tools tools,
      Repository repository,
      Setting before,
      Setting after,
      @Nullable LiveSources cluster) {
    this.tools = tools;
    this.repository = repository;
    this.before = before;
    this.after = after;
    this.cluster = cluster;
    renders = new Renders(tools, repository);
    base = new Side(placement -> renders.render(placement, before, null), this::childrenInBase);
    head =
        new Side(
            placement -> renders.render(placement, after, base.get(placement.key())),
            this::childrenInHead);
  }

  Side base() {
    return base;
  }

  Side head() {
    return head;
  }

  /** Renders the sources of files, which the base had at a commit. */
  void ofFiles(List<Given> earlier, String commit, List<Given> later) {
    base.start(
        earlier.stream().map(given -> root(given, before, commit, given.trusted())).toList());
    head.start(
        later.stream().map(given -> root(given, after, repository.present(), false)).toList());
    finish();
  }

  private Placement root(Given given, Setting setting, String commit, boolean trusted) {
    return new Placement(
        Specs.withoutFlux(given.source(), setting, repository),
        null,
        null,
        commit,
        trusted,
        false,
        given.problem());
  }

  /** Renders the cluster's sources of the repository. The base is what each has last applied. */
  void ofCluster(List<KclSource> listed) {
    Map<String, KclSource> all = new TreeMap<>();
    listed.stream()
        .filter(source -> !source.isMarkedForDeletion())
        .forEach(source -> all.put(source.key(), source));
    Set<String> own =
        all.values().stream()
            .filter(source ->
                repository.isUsedBy(Specs.withoutFlux(source, before, repository).getSpec()))
            .map(KclSource::key)
            .collect(Collectors.toCollection(TreeSet::new));
    List<KclSource> ours =
        all.values().stream().filter(source -> own.contains(source.key())).toList();
    base.add(
        ours.stream()
            .filter(source -> !isBelowAny(source, own, all))
            .map(live -> applied(live, live, null, true, false))
            .toList());
    // An annotation may name a parent that has let go of the source.
    base.add(ours.stream().map(live -> applied(live, live, null, true, false)).toList());
    head.start(
        base.nodes().stream()
            .map(Node::placement)
            .filter(root -> root.parent() == null)
            .map(root ->
                new Placement(
                    root.source(), null, root.live(), repository.present(), false, false, null))
            .toList());
    finish();
  }

  private static boolean isBelowAny(
      KclSource source, Set<String> keys, Map<String, KclSource> all) {
    Set<String> above = new HashSet<>();
    for (KclSource at = source; at != null; ) {
      String parent = at.annotation(Names.SOURCE);
      at = parent != null && above.add(parent) ? all.get(parent) : null;
    }
    return !above.contains(source.key()) && above.stream().anyMatch(keys::contains);
  }

  /** Places a live source as it was last applied, with a spec that may be its parent's render. */
  private Placement applied(
      KclSource written, KclSource live, @Nullable Node parent, boolean trusted, boolean carried) {
    KclSource source = Specs.withoutFlux(written, before, repository);
    String revision = live.statusOrEmpty().lastAppliedRevision();
    Source main = source.getSpec().source();
    boolean onBranch =
        repository.is(main)
            && Remotes.of(main)
                .map(remote -> remote.ref().kind())
                .filter(Set.of(Ref.Kind.DEFAULT, Ref.Kind.BRANCH)::contains)
                .isPresent();
    String commit =
        onBranch ? Specs.commit(revision) : parent == null ? null : parent.placement().commit();
    var placement = new Placement(source, parent, live, commit, trusted, carried, null);
    repository.note(placement);
    return revision == null ? placement.failing("it has applied no revision yet") : placement;
  }

  private List<Placement> childrenInBase(Node parent) {
    Placement above = parent.placement();
    Map<ObjectId, Placement> children = new LinkedHashMap<>();
    for (Manifest manifest : sourcesOf(parent)) {
      KclSource rendered = source(manifest);
      KclSource live = live(parent, manifest.id());
      if (live != null) {
        // The live spec has what the real Secrets gave, and the checkout's will have stand-ins.
        children.put(
            manifest.id(),
            applied(parent.hasSecrets() ? rendered : live, live, parent, above.trusted(), false));
      } else if (above.live() == null
          || !parent.cluster().isEmpty()
          || holds(above.live(), manifest.id())) {
        children.put(
            manifest.id(),
            new Placement(
                Specs.withoutFlux(rendered, before, repository),
                parent,
                null,
                above.commit(),
                above.trusted(),
                false,
                null));
      }
    }
    for (ObjectId id :
        above.live() == null ? List.<ObjectId>of() : Directory.inventory(above.live()).objects()) {
      KclSource live = id.isSource() && !children.containsKey(id) ? live(parent, id) : null;
      if (live != null) {
        children.put(id, applied(live, live, parent, above.trusted(), true));
      }
    }
    return List.copyOf(children.values());
  }

  private List<Placement> childrenInHead(Node parent) {
    Node earlier = base.get(parent.key());
    List<Placement> children = new ArrayList<>();
    for (Manifest manifest : sourcesOf(parent)) {
      KclSource live = live(parent, manifest.id());
      // Both runs gave it and the cluster lacks it, so it is made for a stand-in.
      boolean imagined =
          live == null
              && guesses(parent)
              && earlier != null
              && earlier.manifests().containsKey(manifest.id())
              && base.get(parent.cluster() + manifest.id().key()) == null;
      if (!imagined) {
        String problem =
            tools
                .specCheck()
                .problem(manifest.object().path("spec"), isNew(manifest, earlier, parent))
                .orElse(null);
        KclSource source = Specs.withoutFlux(source(manifest), after, repository);
        if (live != null) {
          source.getMetadata().setUid(live.getMetadata().getUid());
        }
        children.add(
            new Placement(source, parent, live, repository.present(), false, false, problem));
      }
    }
    return children;
  }

  /** Tells whether a child's spec differs from the base's in more than its parent's commit. */
  private static boolean isNew(Manifest child, @Nullable Node earlier, Node later) {
    Manifest old = earlier == null ? null : earlier.manifests().get(child.id());
    if (earlier == null || old == null) {
      return true;
    }
    JsonNode before = old.object().path("spec");
    JsonNode after = child.object().path("spec");
    Specs.follow(before, earlier.commit(), after, later.commit());
    return !before.equals(after);
  }

  /** Tells whether a run had stand-ins, so that the real one may give other objects. */
  boolean guesses(Node node) {
    return !tools.withSecrets() && node.hasSecrets();
  }

  private static List<Manifest> sourcesOf(Node node) {
    return node.manifests().values().stream().filter(manifest -> manifest.id().isSource()).toList();
  }

  private static KclSource source(Manifest manifest) {
    return KclSource.of(manifest.object());
  }

  private static boolean holds(KclSource live, ObjectId id) {
    return Directory.inventory(live).holds(id);
  }

  private @Nullable KclSource live(Node parent, ObjectId id) {
    return cluster == null || !parent.cluster().isEmpty()
        ? null
        : cluster.find(id.namespace(), id.name()).orElse(null);
  }

  private void finish() {
    List<Placement> staying;
    do {
      staying =
          base.nodes().stream()
              .filter(node -> head.get(node.key()) == null)
              .flatMap(node -> staying(node).stream())
              .toList();
      head.add(staying);
    } while (!staying.isEmpty());
    // The checkout has chosen these, so the logins do not follow them.
    base.add(
        head.nodes().stream()
            .filter(node -> base.get(node.key()) == null)
            .flatMap(node -> Stream.ofNullable(node.placement().live()))
            .map(live -> applied(live, live, null, false, false))
            .toList());
    for (Node later : head.nodes()) {
      Node earlier = base.get(later.key());
      if (earlier != null && !earlier.secretKeys().containsAll(later.secretKeys())) {
        base.put(renders.render(earlier.placement(), before, later));
      }
    }
  }

  /** Places a source that the checkout's parent has not rendered, if it is there all the same. */
  private Optional<Placement> staying(Node node) {
    Placement placement = node.placement();
    Node earlier = placement.parent();
    Node parent = earlier == null ? null : head.get(earlier.key());
    if (earlier == null || parent == null || !parent.cluster().equals(earlier.cluster())) {
      return Optional.empty();
    }
    boolean unknown = placement.carried() && guesses(parent);
    if (!unknown
        && !parent.failed()
        && Removals.whyKept(node.id(), earlier.manifests().get(node.id()), parent.spec(), false)
            == null) {
      return Optional.empty();
    }
    KclSource source =
        unknown && !parent.failed()
            ? following(node.source(), earlier, parent.commit())
            : node.source();
    return Optional.of(
        new Placement(source, parent, placement.live(), repository.present(), false, true, null));
  }

  /** Moves a child's pins from its parent's commit, of which there are two during a rollout. */
  private static KclSource following(KclSource child, Node parent, @Nullable String to) {
    KclSource live = parent.placement().live();
    List<String> commits =
        Stream.concat(
                Stream.ofNullable(parent.commit()),
                Stream.ofNullable(
                    live == null
                        ? null
                        : Specs.commit(live.statusOrEmpty().lastAttemptedRevision())))
            .toList();
    return to == null
        ? child
        : Specs.changing(child, each -> commits.forEach(from -> Specs.repin(each, from, to)));
  }
}
