package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Reason;
import dev.kiln.crds.Source;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import java.util.Optional;
import java.util.function.Function;

/**
 * What a source of Flux says of its artifact. As for Flux's own controllers, the last artifact
 * serves while the source is not Ready.
 *
 * @param revision Flux's, such as {@code main@sha1:ID}
 */
public record FluxSource(Remote.Artifact artifact, String revision) {
  private static final String GROUP = "source.toolkit.fluxcd.io";

  private static final int MAX_QUOTE = 300;

  /**
   * Returns where a cluster keeps the kind of a Flux source.
   *
   * @throws FailureException if it has no such kind
   */
  public static Resource resource(
      Function<ObjectId, Optional<Resource>> discovery, Source.Flux flux) {
    return discovery
        .apply(new ObjectId(GROUP, flux.kind(), "", flux.name()))
        .orElseThrow(() ->
            Failure.temporary(
                    Reason.SOURCE_UNAVAILABLE,
                    "%s cannot be read: the cluster has no CRD for %s.%s; install Flux's source-controller"
                        .formatted(describe(flux), flux.kind(), GROUP))
                .exception());
  }

  static String describe(Source.Flux flux) {
    return "the " + flux.kind() + " " + flux.name();
  }

  static FluxSource read(References references, Source.Flux flux) {
    JsonNode object =
        references
            .find(flux)
            .orElseThrow(() ->
                SourceException.unavailable(
                    describe(flux) + " does not exist in the KclSource's namespace"));
    JsonNode artifact = object.at("/status/artifact");
    String url = artifact.path("url").asText("");
    if (url.isEmpty()) {
      throw SourceException.unavailable(describe(flux) + " has no artifact yet" + why(object));
    }
    String digest = artifact.path("digest").asText("");
    String revision = artifact.path("revision").asText("");
    return new FluxSource(
        new Remote.Artifact(url, digest, Json.metadata(object, "namespace")),
        revision.matches("\\P{Cntrl}{1,256}") ? revision : digest);
  }

  private static String why(JsonNode object) {
    return object
        .at("/status/conditions")
        .valueStream()
        .filter(condition -> condition.path("type").asText().equals("Ready"))
        .map(condition -> condition.path("message").asText(""))
        .filter(message -> !message.isEmpty())
        .findFirst()
        .map(message ->
            "; Flux says: " + message.substring(0, Math.min(message.length(), MAX_QUOTE)))
        .orElse("; check that Flux's source-controller runs");
  }
}
