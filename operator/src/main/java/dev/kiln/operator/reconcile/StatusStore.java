package dev.kiln.operator.reconcile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;

/**
 * One pass's writes to its KclSource. A status is stored only over the one that the pass knows, so
 * that a former leader or shard can never shrink the inventory of its successor.
 */
final class StatusStore {
  /** The KclSource has changed in a way that makes this pass pointless, or no longer its own. */
  static final class Superseded extends RuntimeException {
    private static final long serialVersionUID = 1;

    Superseded() {
      super(null, null, false, false);
    }
  }

  /**
   * A status that was written, and that the informer may not have seen yet.
   *
   * @param replaced the versions that are known to have come before it
   */
  record Written(String version, KclSourceStatus status, Set<String> replaced) {}

  private static final int ATTEMPTS = 5;

  private final ApiServer operator;
  private final KclSource source;
  private final Memory memory;
  private final Predicate<KclSource> isOwn;
  private String version;
  private KclSourceStatus stored;

  /**
   * Gives the source the latest status, if the informer's is older than the last that was written.
   */
  StatusStore(ApiServer operator, KclSource source, Memory memory, Predicate<KclSource> isOwn) {
    this.operator = operator;
    this.source = source;
    this.memory = memory;
    this.isOwn = isOwn;
    version = source.getMetadata().getResourceVersion();
    Written written = memory.written;
    if (written != null && written.replaced().contains(version)) {
      version = written.version();
      source.setStatus(written.status());
    } else if (written != null
        && !written.version().equals(version)
        && !written.status().equals(source.statusOrEmpty())) {
      // Versions cannot be ordered, so only the server knows which of the two is the later.
      KclSource now = read();
      version = now.getMetadata().getResourceVersion();
      source.setStatus(now.getStatus());
    } else {
      memory.written = null;
    }
    stored = source.statusOrEmpty();
  }

  private String path() {
    return Resource.KCL_SOURCES.path(
        source.getMetadata().getNamespace(), source.getMetadata().getName());
  }

  private KclSource read() {
    return operator
        .get(path())
        .map(KclSource::of)
        .filter(now -> memory.uid.equals(now.getMetadata().getUid()) && isOwn.test(now))
        .orElseThrow(Superseded::new);
  }

  KclSourceStatus stored() {
    return stored;
  }

  /**
   * Ends the pass unless the API server still has the spec, the inventory and the release that it
   * is acting on.
   */
  void confirm() {
    KclSource now = read();
    if (!now.getMetadata().getGeneration().equals(source.getMetadata().getGeneration())
        || !Objects.equals(now.statusOrEmpty().inventory(), stored.inventory())
        || !Objects.equals(now.statusOrEmpty().release(), stored.release())) {
      throw new Superseded();
    }
  }

  /**
   * Removes an annotation of the source, unless it has been given another value since the pass
   * began.
   */
  void removeAnnotation(String name) {
    KclSource now = read();
    if (Objects.equals(now.annotation(name), source.annotation(name))) {
      ObjectNode patch = Json.object();
      patch
          .putObject("metadata")
          .put("resourceVersion", now.getMetadata().getResourceVersion())
          .putObject("annotations")
          .putNull(name);
      try {
        operator.mergePatch(path(), patch);
      } catch (ApiException e) {
        throw e.is(Refusal.Conflict.class) ? new Superseded() : e;
      }
    }
  }

  /** Stores a status, if it is another. */
  void save(KclSourceStatus status) {
    for (int attempt = 1; !status.equals(stored); attempt++) {
      Set<String> replaced =
          new HashSet<>(memory.written == null ? Set.of() : memory.written.replaced());
      replaced.add(source.getMetadata().getResourceVersion());
      replaced.add(version);
      try {
        version = operator.replaceStatus(path(), version, Json.MAPPER.valueToTree(status));
      } catch (ApiException e) {
        if (e.is(Refusal.NotFound.class)) {
          throw new Superseded();
        } else if (!e.is(Refusal.Conflict.class) || attempt == ATTEMPTS) {
          throw e;
        }
        KclSource now = read();
        version = now.getMetadata().getResourceVersion();
        if (now.statusOrEmpty().equals(stored)) {
          continue;
        } else if (!now.statusOrEmpty().equals(status)) {
          throw new Superseded();
        }
      }
      stored = status;
      memory.written = new Written(version, status, replaced);
    }
  }
}
