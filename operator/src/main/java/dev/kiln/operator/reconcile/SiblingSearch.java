package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.prepare.RenderLoop;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds out whether objects that a source has dropped moved to another of the same repository. */
final class SiblingSearch {
  private final ReconcilePass pass;
  private final Map<ObjectId, String> moved = new HashMap<>();
  private @Nullable String awaited;
  private @Nullable String doubt;

  SiblingSearch(ReconcilePass pass) {
    this.pass = pass;
  }

  /** Returns the sibling that renders an object. */
  Optional<String> movedTo(ObjectId id) {
    return Optional.ofNullable(moved.get(id));
  }

  /** Returns a sibling whose render is still to come, so that nothing is known yet. */
  Optional<String> awaited() {
    return Optional.ofNullable(awaited);
  }

  /** Returns why objects may have moved though no render shows it. */
  Optional<String> doubt() {
    return Optional.ofNullable(doubt);
  }

  /** Looks for objects in the siblings' renders, and starts those that are too old. */
  void search(Set<ObjectId> dropped, @Nullable String revision, Instant since) {
    for (KclSource sibling : pass.others.siblings(pass.source)) {
      RenderLoop loop = pass.services.renderLoops.of(sibling);
      RenderResult result = loop.asNewAs(revision, since).orElse(null);
      if (result == null && awaited == null) {
        pass.await(new Topic.Rendered(sibling.key()));
        result = loop.asNewAs(revision, since).orElse(null);
        awaited = result == null ? sibling.key() : null;
      }
      Render render = result == null ? null : result.render();
      if (render != null) {
        render.manifests().stream()
            .flatMap(manifest -> Stream.of(manifest.id(), manifest.id().inNamespace("")))
            .filter(dropped::contains)
            .forEach(id -> moved.putIfAbsent(id, sibling.key()));
      } else if (result != null && isLeftBehind(sibling, result, revision)) {
        pass.await(new Topic.Rendered(sibling.key()));
        pass.await(new Topic.SourceChanged(sibling.key()));
        doubt =
            sibling.key()
                + " shares the repository and does not render, so they may have moved there";
      }
    }
  }

  /**
   * Tells whether a sibling that does not render moves with this source, and lacks this revision.
   */
  private boolean isLeftBehind(KclSource sibling, RenderResult failed, @Nullable String revision) {
    String ours = Remotes.content(revision);
    String theirs = Remotes.content(sibling.statusOrEmpty().lastAppliedRevision());
    // Merely naming a repository gives another tenant no say.
    boolean credible =
        failed.revision() != null
            || !theirs.isEmpty()
            || sibling
                .getMetadata()
                .getNamespace()
                .equals(pass.source.getMetadata().getNamespace());
    return !theirs.equals(ours)
        && credible
        && (Remotes.followTheSameRef(sibling.getSpec().source(), pass.spec.source())
            || Remotes.content(failed.revision()).equals(ours)
            || pass.found.history().stream()
                .anyMatch(entry -> Remotes.content(entry.revision()).equals(theirs)));
  }
}
