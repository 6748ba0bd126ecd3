package dev.kiln.view.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.manifest.Failure;
import java.util.stream.Stream;

/**
 * Where a command reaches Flux's source-controller, whose own name resolves only in its cluster.
 */
public final class FluxAddress {
  private static final String VARIABLE = "KILN_FLUX_ADDRESS";

  private FluxAddress() {}

  /** Returns a Flux source whose artifact is at the server that the user has named, if any. */
  public static JsonNode applyTo(JsonNode source) {
    String address = System.getenv().getOrDefault(VARIABLE, "").replaceFirst("/+$", "");
    JsonNode copy = source.deepCopy();
    if (!address.isEmpty() && copy.at("/status/artifact") instanceof ObjectNode artifact) {
      String path = artifact.path("url").asText("").replaceFirst("^\\w+://[^/]*", "");
      artifact.put("url", (address.contains("://") ? "" : "http://") + address + path);
    }
    return copy;
  }

  /** Returns what to add to a failure that names a Service of the cluster, or nothing. */
  public static String hint(KclSourceSpec spec, Failure failure) {
    boolean usesFlux =
        Stream.concat(
                Stream.of(spec.source()), spec.mounts().stream().map(KclSourceSpec.Mount::source))
            .anyMatch(source -> source.flux() != null);
    return usesFlux && failure.diagnostics().isEmpty() && failure.message().contains(".svc")
        ? "\nFrom outside the cluster, run `kubectl port-forward -n flux-system svc/source-controller 9090:80` and set "
            + VARIABLE
            + "=localhost:9090, or give the files with --source DIR."
        : "";
  }
}
