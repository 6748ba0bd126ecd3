package dev.kiln.operator.cluster;

import dev.kiln.sources.schema.ClusterTypes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** The KCL schemas of a cluster. */
public final class Schemas {
  private Schemas() {}

  /** Returns the types that are made from a server's OpenAPI documents. */
  public static ClusterTypes of(ApiServer server) {
    return new ClusterTypes(
        path -> {
          try {
            return new String(server.read(path, "application/json"), StandardCharsets.UTF_8);
          } catch (ApiException e) {
            throw new IOException(e.getMessage(), e);
          }
        },
        new ServedApis(server));
  }
}
