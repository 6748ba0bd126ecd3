package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Copies;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Action;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares the two renders of one source. A source that is Ready is taken to have applied the
 * base's. For any other, the inventory and the live objects say what is there.
 */
final class Comparison {
  private static final String GENERATED = "(generated)";

  /** What the comparisons of all sources share. */
  record Context(Sides sides, Claims before, Claims after) {}

  private final Context context;
  private final Draft draft;
  private final Node node;
  private final @Nullable LiveObjects objects;
  private final Map<ObjectId, Manifest> earlier;

  /** Null where the base's render is all that is known, or all that needs to be. */
  private final @Nullable Inventory inventory;

  private final boolean guessed;

  private Comparison(Context context, Draft draft, @Nullable LiveObjects objects) {
    this.context = context;
    this.draft = draft;
    this.objects = objects;
    node = draft.node();
    Node base = draft.base;
    KclSource live = node.placement().live();
    boolean sameCluster = !draft.changesCluster();
    if (!sameCluster) {
      draft.held.add(
          "spec.kubeConfig changes; if it leads to another cluster, that waits for `kiln approve`, and the objects in the old one stay");
    }
    earlier = base == null || !sameCluster ? Map.of() : base.manifests();
    boolean settled =
        base != null && !base.failed() && draft.head != null && live != null && isReady(live);
    inventory = live == null || settled || !sameCluster ? null : Directory.inventory(live);
    guessed = draft.sides().anyMatch(context.sides()::guesses);
  }

  /** Fills in the edits of a draft. Takes the source's cluster, if that can be reached. */
  static void compare(Context context, Draft draft, @Nullable LiveObjects objects) {
    if (draft.head != null && draft.head.failed()) {
      draft.errors.add(draft.head.error());
    } else {
      new Comparison(context, draft, objects).compare();
    }
  }

  private static boolean isReady(KclSource live) {
    return !live.getSpec().suspend()
        && live.statusOrEmpty()
            .condition("Ready")
            .filter(ready ->
                ready.getStatus().equals("True")
                    && Objects.equals(
                        ready.getObservedGeneration(), live.getMetadata().getGeneration()))
            .isPresent();
  }

  private void compare() {
    Collection<Manifest> later = draft.head == null ? List.of() : draft.head.manifests().values();
    later.forEach(this::rendered);
    dropped().forEach(this::remove);
    compareEncryptedFiles();
    if (!draft.edits.isEmpty()) {
      later.stream()
          .filter(manifest ->
              manifest.applyMode() == ApplyMode.EACH_RELEASE
                  && !draft.edits.containsKey(manifest.id()))
          .forEach(manifest ->
              draft.add(
                  new Edit(manifest.id(), Action.REPLACE, "it is made anew for each release")));
    }
    Node base = draft.base;
    if (base != null && base.failed() && (inventory == null || !inventory.objects().isEmpty())) {
      draft.notes.add("the base does not render, so its objects are not known: " + base.error());
      if (draft.head == null && inventory == null) {
        draft.errors.add(
            "it is deleted, and the base does not render, so it is not known what goes with it");
      }
    }
  }

  private void compareEncryptedFiles() {
    Node.Run before = draft.base == null ? null : draft.base.run();
    Node.Run after = draft.head == null ? null : draft.head.run();
    if (before != null && after != null) {
      new TreeMap<>(after.encrypted())
          .forEach((name, digest) -> {
            if (!digest.equals(before.encrypted().get(name))) {
              draft.encryptedFiles.add(name);
            }
          });
    }
  }

  private boolean isInInventory(ObjectId id) {
    return inventory != null && (inventory.holds(id) || inventory.holds(id.inNamespace("")));
  }

  private boolean exists(ObjectId id) {
    return inventory == null
        ? earlier.containsKey(id)
        : isInInventory(id)
            || (guessed && earlier.containsKey(id) && !inventory.objects().isEmpty());
  }

  private void rendered(Manifest manifest) {
    Manifest old = earlier.get(manifest.id());
    if (!exists(manifest.id())) {
      create(manifest);
      return;
    }
    LiveObjects.Found found =
        inventory == null || objects == null || manifest.isEachRelease()
            ? new LiveObjects.Unknown()
            : objects.read(manifest);
    boolean secrets =
        draft.sides().anyMatch(Node::hasSecrets)
            || !manifest.generated().isEmpty()
            || (old != null && !old.generated().isEmpty());
    switch (found) {
      case LiveObjects.Absent _ when !guessed -> create(manifest);
      case LiveObjects.Present(ObjectNode live)
          when manifest.digest().equals(Json.annotation(live, Names.DIGEST)) -> {}
      // A live object may hold secrets that no render of the plan has, and so could mask.
      case LiveObjects.Present(ObjectNode live)
          when !secrets
              && (old == null || !old.digest().equals(Json.annotation(live, Names.DIGEST))) ->
          update(manifest, LiveObjects.asApplied(live), old);
      default -> {
        if (old == null && !manifest.isEachRelease()) {
          draft.add(
              new Edit(manifest.id(), Action.UPDATE, "it may be the same, but cannot be compared"));
        } else if (old != null && !old.digest().equals(manifest.digest())) {
          update(manifest, old.object(), old);
        }
      }
    }
  }

  private void create(Manifest manifest) {
    ObjectId id = manifest.id();
    boolean exclusive = manifest.applyMode() == ApplyMode.ALWAYS || manifest.isEachRelease();
    Node rival = context.after().others(node, id).findFirst().orElse(null);
    Node owner = context.before().others(node, id).findFirst().orElse(null);
    if (manifest.applyMode() == ApplyMode.PAUSED) {
      draft.held.add(id + " is paused, and so is not created");
    } else if (rival != null && exclusive) {
      draft.errors.add(
          id + " is rendered by " + rival.source().key() + " too, and an object has one owner");
    } else if (owner != null && rival == null) {
      Manifest old = Objects.requireNonNull(owner.manifests().get(id));
      ObjectNode before = shown(old.object(), old);
      ObjectNode after = shown(manifest.object(), manifest);
      // The masks are this source's, and do not know the other's secrets.
      boolean plain = !owner.hasSecrets() && !owner.redactor().findsIn(before.toString());
      draft.add(
          plain && !before.equals(after)
              ? new Edit(id, Action.TAKE_OVER, owner.source().key(), before, after)
              : new Edit(id, Action.TAKE_OVER, owner.source().key()));
    } else if (owner == null) {
      draft.add(new Edit(id, Action.CREATE, "", null, shown(manifest.object(), manifest)));
    }
  }

  private void update(Manifest manifest, ObjectNode applied, @Nullable Manifest old) {
    ObjectNode before = shown(applied, Objects.requireNonNullElse(old, manifest));
    ObjectNode after = shown(manifest.object(), manifest);
    for (String path : manifest.ignoredPaths()) {
      if (!before.at(path).isMissingNode() && !after.at(path).isMissingNode()) {
        Json.set(after, path, before.at(path));
      }
    }
    if (manifest.id().isSource() && draft.base != null) {
      Specs.follow(before.path("spec"), draft.base.commit(), after.path("spec"), node.commit());
    }
    if (before.equals(after)) {
      return;
    }
    switch (manifest.applyMode()) {
      case ALWAYS -> draft.add(new Edit(manifest.id(), Action.UPDATE, "", before, after));
      case EACH_RELEASE ->
          draft.add(
              new Edit(
                  manifest.id(),
                  Action.REPLACE,
                  "it is made anew for each release",
                  before,
                  after));
      case PAUSED -> draft.held.add(manifest.id() + " is paused, and so stays as it is");
      case IF_ABSENT, ONCE -> {}
    }
  }

  /** Leaves out the name, which is shown apart, and the values that a chart draws on each run. */
  private static ObjectNode shown(ObjectNode object, Manifest own) {
    for (String pointer : own.generated()) {
      Copies.write(own.id(), object, pointer, own.patterns().getOrDefault(pointer, GENERATED));
    }
    if (object.withObjectProperty("metadata").remove(List.of("name", "namespace")).isEmpty()) {
      object.remove("metadata");
    }
    return object;
  }

  private List<ObjectId> dropped() {
    Set<ObjectId> had = new LinkedHashSet<>();
    earlier.keySet().stream().filter(this::exists).forEach(had::add);
    // With stand-ins, an object that neither run gave may well be one that the real run gives.
    if (inventory != null && (!guessed || draft.head == null)) {
      Set<ObjectId> known = spellings(had);
      inventory.objects().stream().filter(id -> !known.contains(id)).forEach(had::add);
    }
    had.removeAll(spellings(draft.head == null ? Set.of() : draft.head.manifests().keySet()));
    return List.copyOf(had);
  }

  private static Set<ObjectId> spellings(Set<ObjectId> ids) {
    return ids.stream()
        .flatMap(id -> Stream.of(id, id.inNamespace("")))
        .collect(Collectors.toSet());
  }

  private void remove(ObjectId id) {
    Node heir = context.after().others(node, id).findFirst().orElse(null);
    String kept = Removals.whyKept(id, earlier.get(id), node.spec(), draft.head == null);
    if (heir != null) {
      draft.add(new Edit(id, Action.HAND_OVER, heir.source().key()));
    } else if (kept != null) {
      draft.add(new Edit(id, Action.RELEASE, kept));
    } else if (id.isNamespace()
        && draft.head != null
        && draft.head.manifests().keySet().stream()
            .anyMatch(inside -> inside.namespace().equals(id.name()))) {
      draft.add(new Edit(id, Action.RELEASE, "rendered objects still need it"));
    } else {
      draft.add(new Edit(id, Action.DELETE, ""));
    }
  }
}
