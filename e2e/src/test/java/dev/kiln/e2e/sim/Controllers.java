package dev.kiln.e2e.sim;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.manifest.Manifest;
import java.util.ArrayList;
import java.util.List;

/**
 * The controllers of the model cluster: for Widgets, which have a finalizer, for Jobs and for
 * claims.
 */
record Controllers(ModelCluster cluster) {
  List<Runnable> steps() {
    List<Runnable> steps = new ArrayList<>();
    for (ObjectNode widget : cluster.store.ofKind(ModelCluster.WIDGETS)) {
      long generation = widget.at("/metadata/generation").asLong();
      if (widget.path("metadata").has("deletionTimestamp")) {
        steps.add(() -> patch(widget, "", "{\"metadata\": {\"finalizers\": null}}"));
      } else if (!widget.path("metadata").has("finalizers")) {
        steps.add(() ->
            patch(
                widget,
                "",
                "{\"metadata\": {\"finalizers\": [\"example.com/cleanup\"]}, \"status\": {\"observedGeneration\": 0}}"));
      } else if (widget.at("/status/observedGeneration").asLong() != generation) {
        steps.add(() ->
            patch(widget, "/status", "{\"status\": {\"observedGeneration\": " + generation + "}}"));
      }
    }
    for (ObjectNode job : cluster.store.ofKind(ModelCluster.JOBS)) {
      if (!job.has("status")) {
        steps.add(
            () -> patch(job, "/status", "{\"status\": {\"active\": 1, \"startTime\": \"then\"}}"));
      } else if (job.path("status").has("active")) {
        String complete =
            "{\"status\": {\"active\": null, \"completionTime\": \"now\", \"conditions\": [{\"type\": \"Complete\", \"status\": \"True\"}]}}";
        String failed =
            "{\"status\": {\"active\": null, \"conditions\": [{\"type\": \"Failed\", \"status\": \"True\"}]}}";
        boolean fails = job.at("/spec/template").asText().startsWith(Story.FAILING);
        steps.add(() -> patch(job, "/status", fails ? failed : complete));
      } else if (job.path("spec").has("ttlSecondsAfterFinished")) {
        steps.add(() -> cluster.store.delete(Manifest.idOf(job)));
      }
    }
    for (ObjectNode claim : cluster.store.ofKind(ModelCluster.CLAIMS)) {
      if (!claim.has("status")) {
        steps.add(() -> patch(claim, "/status", "{\"status\": {\"phase\": \"Bound\"}}"));
      }
    }
    return steps;
  }

  private void patch(ObjectNode object, String subresource, String patch) {
    String path =
        Story.path(Manifest.idOf(object)) + subresource + "?fieldManager=kube-controller-manager";
    new ApiServer(cluster).send("PATCH", path, "application/merge-patch+json", patch);
  }
}
