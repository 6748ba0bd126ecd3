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
import dev.kiln.operator.dispatch.Controller;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.Remotes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Has the sources of a repository fetch. Those that this process serves are told at once, with no
 * request. The others get an annotation, so that any replica can take a push for any shard.
 */
final class Pushes {
  private final ApiServer server;
  private final Set<String> namespaces;
  private final Supplier<Optional<Controller>> controller;

  /** Takes what gives the controller, while this process is the leader. */
  Pushes(ApiServer server, Set<String> namespaces, Supplier<Optional<Controller>> controller) {
    this.controller = controller;
    this.server = server;
    this.namespaces = namespaces.isEmpty() ? Set.of("") : namespaces;
  }

  /** Returns how many sources use one of these repositories, as their source or as a mount. */
  int reconcile(Set<String> repositories) {
    Predicate<KclSourceSpec> uses = Remotes.usesAnyOf(repositories);
    Predicate<KclSource> concerned =
        source -> !source.getSpec().suspend() && uses.test(source.getSpec());
    Controller.Reached reached =
        controller
            .get()
            .flatMap(leader -> leader.pushed(concerned))
            .orElseGet(() -> new Controller.Reached(0, list(concerned)));

    ObjectNode patch = Json.object();
    patch
        .putObject("metadata")
        .putObject("annotations")
        .put(Names.RECONCILE_AT, Instant.now().toString());
    return reached.told()
        + Collections.frequency(
            Threads.map(reached.others(), source -> annotate(source, patch)), true);
  }

  private List<KclSource> list(Predicate<KclSource> concerned) {
    List<KclSource> found = new ArrayList<>();
    for (String namespace : namespaces) {
      server.list(
          Resource.KCL_SOURCES.collection(namespace) + "?",
          "application/json",
          item -> Optional.of(KclSource.of(item)).filter(concerned).ifPresent(found::add));
    }
    return found;
  }

  private boolean annotate(KclSource source, JsonNode patch) {
    try {
      server.mergePatch(
          Resource.KCL_SOURCES.path(
              source.getMetadata().getNamespace(), source.getMetadata().getName()),
          patch);
      return true;
    } catch (ApiException e) {
      if (e.is(Refusal.NotFound.class)) {
        return false;
      }
      throw e;
    }
  }
}
