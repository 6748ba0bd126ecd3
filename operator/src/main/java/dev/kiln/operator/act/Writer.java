package dev.kiln.operator.act;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Rewrite;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import java.util.List;

/** The requests that write one rendered object. Each method returns the object's new metadata. */
record Writer(ApiServer server, Discovery discovery, Target target, String owner) {
  /** An object whose status changes often may take a few tries. */
  private static final int ATTEMPTS = 8;

  /** The version makes sure that the decision was about the object as it is now. */
  static ObjectNode preconditions(Observed live) {
    return Json.object().put("uid", live.uid()).put("resourceVersion", live.version());
  }

  ObjectNode create() {
    return server.apply(target.path(), target.creation(owner), false);
  }

  ObjectNode replace(Observed seen) {
    ObjectNode live = read();
    Observed now = Observed.of(live);
    if (now.fingerprint() != seen.fingerprint() || now.jobPhase() != seen.jobPhase()) {
      throw changed();
    }
    server.delete(target.path(), preconditions(now));
    return server.apply(target.path(), target.keeping(live).creation(owner), false);
  }

  ObjectNode mark(Observed seen) {
    ObjectNode patch = require(Json.object(), "resourceVersion", seen.version());
    patch.withObject("/metadata").set("annotations", target.marksAlone(owner, seen));
    return server.mergePatch(target.path(), patch);
  }

  ObjectNode update(Observed seen, Sighting.Differs differs, boolean adopting) {
    if (seen.owner().equals(owner)
        && !differs.difference().strays()
        && !target.dependsOnLiveObject()
        && !seen.consents()
        && !target.consents()) {
      return server.apply(target.path(), require(target.body(owner), "uid", seen.uid()), false);
    }
    ObjectNode live = read();
    // What an adoption drops was judged, or approved, on the object as it was seen.
    if (adopting && !Json.metadata(live, "resourceVersion").equals(seen.version())) {
      throw changed();
    }
    for (int attempt = 1; ; attempt++, live = read()) {
      Observed now = Observed.of(live);
      if (!now.uid().equals(seen.uid()) || !now.owner().equals(seen.owner()) || now.paused()) {
        throw changed();
      }
      try {
        ObjectNode written =
            takeAndApply(prepare(live, differs.repair(), adopting), differs.repair(), adopting);
        // The server records an object's fields only from its first apply on.
        return live.at("/metadata/managedFields").isEmpty()
            ? takeAndApply(read(), differs.repair(), adopting)
            : written;
      } catch (ApiException e) {
        if (!e.is(Refusal.Conflict.class) || adopting || attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  /** Consent is withdrawn before the apply, after which nothing would tell that it was Kiln's. */
  private ObjectNode prepare(ObjectNode found, Sighting.Repair repair, boolean adopting) {
    ObjectNode live = found;
    List<String> withdrawn = target.withdrawn(live);
    if (!withdrawn.isEmpty()) {
      ObjectNode patch =
          require(Json.object(), "resourceVersion", Json.metadata(live, "resourceVersion"));
      withdrawn.forEach(patch.withObject("/metadata/annotations")::putNull);
      live = server.mergePatch(target.path(), patch);
    }
    List<String> obstacles = repair.obstacles();
    if (obstacles == null) {
      return live;
    }
    ManagedFields fields = target.fields(live, adopting, repair.kept());
    if (!fields.versions().stream()
        .allMatch(version -> discovery.serves(version, target.resource()))) {
      live = take(live, target.fields(live, adopting, repair.kept()));
    }
    ObjectNode whole = Rewrite.of(live, target.update(owner, found), fields, obstacles);
    return server.rewrite(target.path(), live, whole, false);
  }

  private ObjectNode takeAndApply(ObjectNode found, Sighting.Repair repair, boolean adopting) {
    ManagedFields fields = target.fields(found, adopting, repair.kept());
    ObjectNode live = fields.strays().isEmpty() ? found : take(found, fields);
    ObjectNode body =
        require(
            target.update(owner, live), "resourceVersion", Json.metadata(live, "resourceVersion"));
    return server.apply(target.path(), body, false);
  }

  /**
   * Gives Kiln the stray fields, so that its next apply removes those that the program lacks. The
   * digest goes in the same write, or a crash before that apply would pass their values off as
   * applied.
   */
  private ObjectNode take(ObjectNode live, ManagedFields fields) {
    Resource resource = target.resource();
    return server.replace(
        target.path(),
        Json.metadata(live, "resourceVersion"),
        "/metadata/managedFields",
        fields.withStraysTaken(
            version -> discovery.serves(version, resource) ? version : resource.apiVersion()),
        Json.annotation(live, Names.DIGEST) == null
            ? List.of()
            : List.of("/metadata/annotations/" + Names.DIGEST.replace("/", "~1")));
  }

  private ObjectNode read() {
    return server.get(target.path()).orElseThrow(Writer::changed);
  }

  private static ApiException changed() {
    return new ApiException(new Refusal.Conflict(), "it changed while it was being applied");
  }

  private static ObjectNode require(ObjectNode body, String field, String value) {
    body.withObjectProperty("metadata").put(field, value);
    return body;
  }
}
