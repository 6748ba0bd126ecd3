package dev.kiln.operator.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.sources.fetch.Digests;
import java.time.Instant;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * What Kiln keeps of a live object's metadata.
 *
 * @param owner {@code namespace/name} of the source that the object names, or empty
 * @param digest that of the manifest that the object names, or empty
 * @param digestIsKilns whether no one else has written that digest, as a rollback by hand does
 * @param appliedByKiln whether any of its fields is one that Kiln applied
 * @param hasStrays whether someone has set a field by hand
 * @param fingerprint changes when an applied field does, or a stray one is added; a status update
 *     leaves it as it is
 * @param prune as {@link Consents#prune} gives it
 * @param consents whether an annotation allows a deletion
 * @param deletedAt set while the object waits for its finalizers
 * @param jobPhase means nothing for other kinds
 */
public record Observed(
    String uid,
    String version,
    String owner,
    String digest,
    boolean digestIsKilns,
    boolean appliedByKiln,
    boolean hasStrays,
    long fingerprint,
    @Nullable String prune,
    boolean consents,
    boolean paused,
    @Nullable Instant deletedAt,
    JobPhase jobPhase,
    int wave) {

  /** Reads an object, or its metadata alone. */
  public static Observed of(JsonNode object) {
    JsonNode annotations = object.path("metadata").path("annotations");
    String uid = Json.metadata(object, "uid");
    String owner = annotations.path(Names.SOURCE).asText("").intern();
    String digest = annotations.path(Names.DIGEST).asText("");
    String prune = Consents.prune(object);
    boolean paused = ApplyMode.of(annotations.path(Names.APPLY).textValue()) == ApplyMode.PAUSED;
    String deletedAt = Json.metadata(object, "deletionTimestamp");
    ManagedFields fields = ManagedFields.of(object);
    ObjectNode strays = fields.strays();
    String key =
        Digests.key(
            uid,
            owner,
            digest,
            prune + " " + paused + " " + deletedAt,
            annotations.path(Names.RECREATE).asText(""),
            fields.own().toString(),
            strays.toString());
    return new Observed(
        uid,
        Json.metadata(object, "resourceVersion"),
        owner,
        digest,
        fields.ownsAnnotation(Names.DIGEST),
        !fields.own().isEmpty(),
        !strays.isEmpty(),
        HexFormat.fromHexDigitsToLong(key, 0, 16),
        prune,
        !Consents.given(object).isEmpty(),
        paused,
        deletedAt.isEmpty() ? null : Instant.parse(deletedAt),
        JobPhase.of(object),
        Manifest.waveOf(object).orElse(0));
  }

  /** Returns what stands for a content, for a watch that only has to tell when that changes. */
  public static Observed ofContent(JsonNode content) {
    long fingerprint = HexFormat.fromHexDigitsToLong(Digests.key(Json.canonical(content)), 0, 16);
    return new Observed(
        "",
        "",
        "",
        "",
        false,
        false,
        false,
        fingerprint,
        null,
        false,
        false,
        null,
        JobPhase.of(MissingNode.getInstance()),
        0);
  }

  public boolean terminating() {
    return deletedAt != null;
  }
}
