package dev.kiln.view.diff;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.render.Render;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The other KclSources that the edit under comparison reaches: those in the files, and those of the
 * same repository. They are rendered only once an object might be moving.
 */
final class SameEdit implements Preview.Others {
  private final KclSource source;
  private final Supplier<List<KclSource>> candidates;
  private final Function<KclSource, Optional<Render>> renderer;
  private @Nullable Map<String, Set<ObjectId>> rendered;

  /** Takes a renderer that gives nothing for a source that fails. */
  SameEdit(
      KclSource source,
      Supplier<List<KclSource>> candidates,
      Function<KclSource, Optional<Render>> renderer) {
    this.source = source;
    this.candidates = candidates;
    this.renderer = renderer;
  }

  @Override
  public Optional<String> claimant(ObjectId id) {
    return rendered().entrySet().stream()
        .filter(other -> other.getValue().contains(id))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  @Override
  public boolean letsGo(String other, ObjectId id) {
    Set<ObjectId> ids = rendered().get(other);
    return ids != null && !ids.contains(id);
  }

  private synchronized Map<String, Set<ObjectId>> rendered() {
    if (rendered == null) {
      Map<String, Set<ObjectId>> found = new TreeMap<>();
      Set<String> tried = new HashSet<>(Set.of(source.key()));
      for (KclSource other : candidates.get()) {
        if (!other.isMarkedForDeletion() && tried.add(other.key())) {
          renderer.apply(other).ifPresent(render -> found.put(other.key(), ids(render)));
        }
      }
      rendered = found;
    }
    return rendered;
  }

  /** Only the cluster knows whether a custom kind has a namespace, so both identities count. */
  private static Set<ObjectId> ids(Render render) {
    return render.manifests().stream()
        .flatMap(manifest -> Stream.of(manifest.id(), manifest.id().inNamespace("")))
        .collect(Collectors.toSet());
  }
}
