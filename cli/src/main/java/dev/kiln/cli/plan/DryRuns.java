package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Owner;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.render.Render;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Asks the API server about a source's edits, through the operator's own observer and planner.
 * Without the right to write, it only reads.
 */
final class DryRuns {
  private final Side head;
  private final Claims claims;

  /** The namespaces and API groups that the plan itself makes, in each cluster. */
  private final Set<List<String>> unmade = new HashSet<>();

  private final Set<String> deleted = new HashSet<>();

  DryRuns(Side head, Claims claims, List<Draft> drafts) {
    this.head = head;
    this.claims = claims;
    for (Draft draft : drafts) {
      for (Edit edit : draft.edits.values()) {
        if (edit.id().isNamespace() && edit.action() == Action.CREATE) {
          unmade.add(List.of(draft.node().cluster(), "Namespace", edit.id().name()));
        } else if (edit.id().isCrd() && !edit.isRemoval()) {
          unmade.add(
              List.of(
                  draft.node().cluster(), "group", edit.id().name().replaceFirst("^[^.]*\\.", "")));
        }
      }
      if (draft.head == null) {
        deleted.add(draft.node().source().key());
      }
    }
  }

  /** Adds to a draft what the server refuses or does otherwise. Returns false without the right. */
  boolean check(Draft draft, LiveObjects objects) {
    Node node = draft.node();
    Node.Run run = draft.head == null ? null : draft.head.run();
    if (run == null || draft.edits.isEmpty() || draft.changesCluster()) {
      return true;
    }
    List<Manifest> writes =
        draft.edits.values().stream()
            .flatMap(edit -> Stream.ofNullable(node.manifests().get(edit.id())))
            .filter(manifest -> canBeTried(node, manifest, objects))
            .toList();
    Map<ObjectId, ObjectId> ids = new HashMap<>();
    writes.forEach(manifest -> ids.put(objects.placed(manifest.id()), manifest.id()));
    draft.edits.values().stream()
        .filter(edit -> edit.action() == Action.DELETE && objects.mayTouch(edit.id()))
        .forEach(edit -> ids.put(objects.placed(edit.id()), edit.id()));
    if (ids.isEmpty()) {
      return true;
    }
    Render whole = run.render();
    var part =
        new Render(whole.revision(), writes, List.of(), whole.digest(), whole.redactor(), null);
    Preview preview = objects.sources().preview(reduced(node, ids.keySet()), part, others(node));
    for (Preview.Entry entry : preview.entries()) {
      Edit edit = draft.edits.get(ids.get(entry.id()));
      if (edit != null) {
        refine(draft, edit, entry);
      }
    }
    preview.failures().stream()
        .filter(failure ->
            failure.reason() != Reason.FORBIDDEN && failure.reason() != Reason.PRUNE_FAILED)
        .forEach(failure -> draft.errors.add(failure.message()));
    boolean allowed =
        preview.failures().stream().noneMatch(failure -> failure.reason() == Reason.FORBIDDEN);
    if (!allowed) {
      writes.forEach(manifest -> lookForNamesake(draft, manifest, objects));
    }
    return allowed;
  }

  /** The server's answer about a stand-in, or about what it lacks so far, would mean nothing. */
  private boolean canBeTried(Node node, Manifest manifest, LiveObjects objects) {
    ObjectId id = manifest.id();
    return objects.mayTouch(id)
        && !manifest.isEachRelease()
        && !unmade.contains(List.of(node.cluster(), "Namespace", id.namespace()))
        && !unmade.contains(List.of(node.cluster(), "group", id.group()))
        && (objects.withSecrets() || !node.hasSecrets() || !node.isMadeFromSecrets(id));
  }

  /** Returns a source that owns only some of its objects, and has no status that names a Secret. */
  private static KclSource reduced(Node node, Set<ObjectId> ids) {
    KclSource live = node.placement().live();
    Inventory inventory = live == null ? Inventory.EMPTY : Directory.inventory(live);
    ObjectNode source = Json.object();
    source
        .putObject("metadata")
        .put("namespace", node.id().namespace())
        .put("name", node.id().name())
        .put("uid", live == null ? "" : live.getMetadata().getUid());
    source.set("spec", Specs.json(node.source()));
    source
        .putObject("status")
        .put("inventory", Inventory.of(ids.stream().filter(inventory::holds).toList()).encode());
    if (live != null && live.statusOrEmpty().cluster() != null) {
      source
          .withObjectProperty("status")
          .set("cluster", Json.MAPPER.valueToTree(live.statusOrEmpty().cluster()));
    }
    return KclSource.of(source);
  }

  private Preview.Others others(Node node) {
    return new Preview.Others() {
      @Override
      public Optional<String> claimant(ObjectId id) {
        return claims.others(node, id).map(other -> other.source().key()).findFirst();
      }

      @Override
      public boolean letsGo(String source, ObjectId id) {
        return DryRuns.this.letsGo(source, id);
      }
    };
  }

  private boolean letsGo(String source, ObjectId id) {
    Node other = head.get(source);
    return other == null
        ? deleted.contains(source)
        : !other.failed()
            && other.manifests().keySet().stream()
                .noneMatch(own -> own.equals(id) || own.inNamespace("").equals(id));
  }

  private static void refine(Draft draft, Edit edit, Preview.Entry entry) {
    switch (entry.action()) {
      case null -> {
        draft.edits.remove(edit.id());
        draft.held.add(edit.id() + " is paused, and so stays as it is");
      }
      case REPLACE -> draft.add(edit.as(Action.REPLACE, "a field of it cannot be changed"));
      case RELEASE -> draft.add(edit.as(Action.RELEASE, entry.reason()));
      case ADOPT -> draft.add(edit.as(Action.ADOPT, "it exists, and is adopted"));
      case TAKE_OVER -> {
        if (edit.action() == Action.CREATE && entry.before() != null) {
          draft.add(
              edit.as(
                  Action.TAKE_OVER,
                  Objects.requireNonNullElse(Json.annotation(entry.before(), Names.SOURCE), "")));
        }
      }
      case CREATE, UPDATE, MARK, DELETE, HAND_OVER -> {}
    }
    if ((entry.action() == Action.ADOPT || entry.action() == Action.REPLACE)
        && !entry.reason().isEmpty()) {
      draft.held.add("adopting " + edit.id() + " waits for approval, as " + entry.reason());
    }
  }

  /** A read shows whether a new object's name is taken, though not what an adoption would lose. */
  private void lookForNamesake(Draft draft, Manifest manifest, LiveObjects objects) {
    Edit edit = draft.edits.get(manifest.id());
    if (edit == null
        || edit.action() != Action.CREATE
        || !(objects.read(manifest) instanceof LiveObjects.Present(ObjectNode live))) {
      return;
    }
    String owner = Json.annotation(live, Names.SOURCE);
    if (manifest.applyMode() == ApplyMode.IF_ABSENT) {
      draft.edits.remove(edit.id());
    } else if (owner == null
        || owner.equals(
            Owner.of(
                Objects.requireNonNullElse(
                    draft.node().placement().live(), draft.node().source())))) {
      draft.add(edit.as(Action.ADOPT, "it exists, and its adoption may wait for approval"));
    } else if (letsGo(owner, manifest.id())) {
      draft.add(edit.as(Action.TAKE_OVER, owner));
    } else {
      draft.held.add(
          edit.id()
              + " is marked as "
              + owner
              + "'s, and is taken over when that source lets go of it");
    }
  }
}
