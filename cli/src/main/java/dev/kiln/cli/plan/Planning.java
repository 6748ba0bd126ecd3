package dev.kiln.cli.plan;

import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.sources.fetch.Ref;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;

/** Makes a {@link Plan}: renders both sides, compares them, asks the cluster, and masks. */
public record Planning(Tools tools, Repository repository) {
  /** The KclSources of some files on one side, and the objects beside them. */
  public record Inputs(List<Given> sources, Setting setting) {}

  /** Compares the checkout with a commit. */
  public Plan ofFiles(Inputs before, String commit, Inputs after, List<String> notes) {
    var sides = new Sides(tools, repository, before.setting(), after.setting(), null);
    sides.ofFiles(before.sources(), commit, after.sources());
    return plan(sides, _ -> Optional.empty(), notes);
  }

  /** Compares the checkout with what the sources of a cluster have applied. */
  public Plan ofCluster(LiveSources cluster, Setting setting) {
    var sides = new Sides(tools, repository, setting, setting, cluster);
    sides.ofCluster(cluster.listed());
    return plan(
        sides,
        node ->
            node.placement().home().isEmpty()
                ? cluster
                    .destination(node.source())
                    .map(destination -> new LiveObjects(cluster, destination, tools.withSecrets()))
                : Optional.empty(),
        List.of());
  }

  private Plan plan(
      Sides sides, Function<Node, Optional<LiveObjects>> clusters, List<String> given) {
    List<Draft> drafts = drafts(sides);
    var context = new Comparison.Context(sides, new Claims(sides.base()), new Claims(sides.head()));
    Map<Draft, LiveObjects> reached = new ConcurrentHashMap<>();
    forEach(
        drafts,
        draft -> {
          try {
            clusters.apply(draft.node()).ifPresent(objects -> reached.put(draft, objects));
          } finally {
            Comparison.compare(context, draft, reached.get(draft));
          }
        });
    List<Draft> changed = drafts.stream().filter(draft -> !draft.isEmpty()).toList();
    var dryRuns = new DryRuns(sides.head(), context.after(), changed);
    Set<Draft> untried = ConcurrentHashMap.newKeySet();
    forEach(
        changed,
        draft -> {
          LiveObjects objects = reached.get(draft);
          if (objects != null && !dryRuns.check(draft, objects)) {
            untried.add(draft);
          }
        });
    Instant now = Instant.now();
    changed.forEach(draft -> draft.held.addAll(Holds.of(draft, sides.base(), now)));
    List<Plan.Entry> entries =
        Parallel.map(
            changed.stream().filter(draft -> !draft.isEmpty()).toList(),
            draft -> {
              LiveObjects objects = reached.get(draft);
              return Masking.of(
                  draft,
                  tools,
                  objects == null || !draft.errors.isEmpty() ? id -> id : objects::placed);
            });

    List<String> notes = new ArrayList<>(given);
    note(
        notes,
        drafts.stream()
            .filter(draft -> !tools.withSecrets() && Specs.hasSecretInputs(draft.node().spec()))
            .count(),
        "Secrets were not read: %s ran with stand-ins, and may render otherwise with the real values.");
    note(
        notes,
        drafts.stream().filter(draft -> draft.node().lists() != Node.Lists.KNOWN).count(),
        "A list of Secrets is not known for %s, so what depends on their real names or labels is not shown.");
    note(
        notes,
        drafts.stream().filter(this::changesBranch).count(),
        "The branch changes for %s. Every branch is rendered from the checkout, so what the other one holds is not shown.");
    note(
        notes,
        untried.size(),
        "Dry runs are not allowed for %s, so the API server may yet refuse a change.");
    note(
        notes,
        reached.isEmpty()
            ? 0
            : changed.stream().filter(draft -> !reached.containsKey(draft)).count(),
        "The cluster of %s was not reached, so only the renders were compared.");
    return new Plan(
        drafts.size(),
        entries.stream()
            .sorted(Comparator.comparing(Plan.Entry::namespace).thenComparing(Plan.Entry::name))
            .toList(),
        notes);
  }

  private boolean changesBranch(Draft draft) {
    List<Set<Ref>> branches =
        draft
            .sides()
            .filter(node -> !node.failed())
            .map(node -> repository.branches(node.spec()))
            .filter(refs -> !refs.isEmpty())
            .toList();
    return branches.size() == 2 && !branches.getFirst().containsAll(branches.getLast());
  }

  private static void note(List<String> notes, long sources, String text) {
    if (sources > 0) {
      notes.add(text.replace("%s", Report.count(sources, "source")));
    }
  }

  /** One source's trouble with its cluster does not stop the others. */
  private static void forEach(List<Draft> drafts, Consumer<Draft> step) {
    var _ =
        Parallel.map(
            drafts,
            draft -> {
              try {
                step.accept(draft);
              } catch (ApiException e) {
                draft.errors.add(String.valueOf(e.getMessage()));
              } catch (FailureException e) {
                draft.errors.add(e.failure().message());
              }
              return draft;
            });
  }

  /** A source of the base alone is deleted, if it is a root or its parent deletes it. */
  private static List<Draft> drafts(Sides sides) {
    List<Draft> drafts = new ArrayList<>();
    sides.head().nodes().forEach(node -> drafts.add(new Draft(sides.base().get(node.key()), node)));
    Set<String> deleted = new HashSet<>();
    for (Node node : sides.base().nodes()) {
      Node parent = node.placement().parent();
      Node later = parent == null ? null : sides.head().get(parent.key());
      boolean goes =
          parent == null
              || (later != null && later.cluster().equals(parent.cluster()))
              || (deleted.contains(parent.key())
                  && Removals.whyKept(
                          node.id(), parent.manifests().get(node.id()), parent.spec(), true)
                      == null);
      if (sides.head().get(node.key()) == null && goes) {
        deleted.add(node.key());
        drafts.add(new Draft(node, null));
      }
    }
    return drafts;
  }
}
