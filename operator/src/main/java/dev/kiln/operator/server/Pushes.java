package dev.kiln.operator.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.Remotes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Has the sources of a repository reconciled. It goes through their annotation, so that any replica
 * can take a push for any shard.
 */
final class Pushes {
  private final ApiServer server;
  private final Set<String> namespaces;

  Pushes(ApiServer server, Set<String> namespaces) {
    this.server = server;
    this.namespaces = namespaces.isEmpty() ? Set.of("") : namespaces;
  }

  /** Returns how many sources use one of these repositories, as their source or as a mount. */
  int reconcile(Set<String> repositories) {
    List<String> paths = new ArrayList<>();
    for (String namespace : namespaces) {
      server.list(
          Resource.KCL_SOURCES.collection(namespace) + "?",
          "application/json",
          item -> {
            KclSourceSpec spec = KclSource.of(item).getSpec();
            if (!spec.suspend()
                && Stream.concat(
                        Stream.of(spec.source()),
                        spec.mounts().stream().map(KclSourceSpec.Mount::source))
                    .flatMap(source -> Remotes.repository(source).stream())
                    .anyMatch(repositories::contains)) {
              paths.add(
                  Resource.KCL_SOURCES.path(
                      Json.metadata(item, "namespace"), Json.metadata(item, "name")));
            }
          });
    }
    ObjectNode patch = Json.object();
    patch
        .putObject("metadata")
        .putObject("annotations")
        .put(Names.RECONCILE_AT, Instant.now().toString());
    return Collections.frequency(Threads.map(paths, path -> annotate(path, patch)), true);
  }

  private boolean annotate(String path, JsonNode patch) {
    try {
      server.mergePatch(path, patch);
      return true;
    } catch (ApiException e) {
      if (e.is(Refusal.NotFound.class)) {
        return false;
      }
      throw e;
    }
  }
}
