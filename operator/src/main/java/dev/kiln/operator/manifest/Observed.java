package dev.kiln.operator.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Names;
import dev.kiln.sources.fetch.Digests;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * What Kiln keeps of a live object's metadata.
 *
 * @param owner {@code namespace/name} of the source that the object names, or empty
 * @param digest that of the manifest that was last applied, or empty
 * @param fingerprint changes when an applied field does, or a stray one is added; a status update
 *     leaves it as it is
 * @param prune the annotation {@code kiln.dev/prune}
 * @param consents whether an annotation allows a deletion
 */
public record Observed(
    String uid,
    String version,
    String owner,
    String digest,
    long fingerprint,
    @Nullable String prune,
    boolean consents,
    boolean paused,
    boolean terminating) {

  /** Reads an object, or its metadata alone. */
  public static Observed of(JsonNode object) {
    JsonNode annotations = object.path("metadata").path("annotations");
    String uid = Json.metadata(object, "uid");
    String owner = annotations.path(Names.SOURCE).asText("").intern();
    String digest = annotations.path(Names.DIGEST).asText("");
    String prune = annotations.path(Names.PRUNE).textValue();
    boolean paused = ApplyMode.of(annotations.path(Names.APPLY).textValue()) == ApplyMode.PAUSED;
    boolean terminating = !Json.metadata(object, "deletionTimestamp").isEmpty();
    ManagedFields fields = ManagedFields.of(object);
    String key =
        Digests.key(
            uid,
            owner,
            digest,
            prune + " " + paused + " " + terminating,
            annotations.path(Names.RECREATE).asText(""),
            fields.own().toString(),
            fields.strays().toString());
    return new Observed(
        uid,
        Json.metadata(object, "resourceVersion"),
        owner,
        digest,
        HexFormat.fromHexDigitsToLong(key, 0, 16),
        prune,
        !Consents.given(object).isEmpty(),
        paused,
        terminating);
  }
}
