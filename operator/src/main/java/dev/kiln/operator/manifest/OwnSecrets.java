package dev.kiln.operator.manifest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;

/** The Secrets that the operator keeps for a KclSource, which go when that does. */
public final class OwnSecrets {
  private static final String LABEL = "app.kubernetes.io/managed-by";

  /** Selects them all. */
  public static final String SELECTOR = LABEL + "=kiln";

  private OwnSecrets() {}

  /** Returns such a Secret, without data. */
  public static ObjectNode of(KclSource source, String name, String type) {
    ObjectNode secret =
        Json.object().put("apiVersion", "v1").put("kind", "Secret").put("type", type);
    ObjectNode metadata = secret.putObject("metadata").put("name", name);
    metadata.putObject("labels").put(LABEL, "kiln");
    metadata
        .putArray("ownerReferences")
        .addObject()
        .put("apiVersion", Resource.KCL_SOURCES.apiVersion())
        .put("kind", Resource.KCL_SOURCES.kind())
        .put("name", source.getMetadata().getName())
        .put("uid", source.getMetadata().getUid());
    return secret;
  }
}
