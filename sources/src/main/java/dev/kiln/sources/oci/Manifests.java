package dev.kiln.sources.oci;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.sources.fetch.SourceException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Finds a package's manifest below an index, and its one layer. */
final class Manifests {
  private static final int MAX_MANIFESTS = 32;

  private Manifests() {}

  /**
   * Returns the manifest that a digest names, or that of the one package in the index that it
   * names. An index may also hold attestations and signatures, and one package for many platforms.
   */
  static JsonNode ofPackage(Registry registry, String digest) throws IOException {
    List<JsonNode> found = new ArrayList<>();
    Deque<String> queue = new ArrayDeque<>(List.of(digest));
    for (int read = 0; !queue.isEmpty(); read++) {
      if (read == MAX_MANIFESTS) {
        throw SourceException.invalid("the index has more than " + MAX_MANIFESTS + " manifests");
      }
      JsonNode manifest = registry.manifest(queue.remove());
      if (!manifest.has("manifests")) {
        found.add(manifest);
      }
      manifest
          .path("manifests")
          .valueStream()
          .filter(entry -> !entry.path("annotations").has("vnd.docker.reference.type"))
          .map(entry -> entry.path("digest").asText())
          .distinct()
          .forEach(queue::add);
    }
    if (found.size() == 1) {
      return found.getFirst();
    }
    // A manifest with a subject says something about that, and is no package.
    found.removeIf(manifest -> manifest.has("subject") || tarLayers(manifest).isEmpty());
    long packages =
        found.stream().map(manifest -> layer(manifest).path("digest")).distinct().count();
    if (packages != 1) {
      throw SourceException.invalid(
          "the index holds " + packages + " packages; name the manifest of one by its digest");
    }
    return found.getFirst();
  }

  static JsonNode layer(JsonNode manifest) {
    List<JsonNode> layers =
        manifest.path("layers").size() == 1
            ? List.of(manifest.path("layers").path(0))
            : tarLayers(manifest);
    if (layers.size() != 1) {
      throw SourceException.invalid(
          "the artifact has " + layers.size() + " tar layers, and a KCL package has one");
    }
    return layers.getFirst();
  }

  private static List<JsonNode> tarLayers(JsonNode manifest) {
    return manifest
        .path("layers")
        .valueStream()
        .filter(layer -> layer.path("mediaType").asText().contains("tar"))
        .toList();
  }
}
