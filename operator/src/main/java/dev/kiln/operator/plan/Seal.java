package dev.kiln.operator.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.manifest.OwnSecrets;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.sources.fetch.Digests;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a reader of the status from testing a guess of a secret: each digest there is made with a
 * key of the source's own, which is kept in a Secret.
 *
 * @param key empty if there is none, which leaves digests as they are
 * @param formerPlan the plan that was waiting when the key was made, and so keeps its id
 */
public record Seal(String key, String formerPlan) {
  public static final Seal NONE = new Seal("", "");

  /** The type of the Secret, with the version of its form. */
  private static final String TYPE = "kiln.dev/anchor.v1";

  /** The query that selects these Secrets. */
  public static final String QUERY =
      "labelSelector="
          + Resource.escape(OwnSecrets.SELECTOR)
          + "&fieldSelector="
          + Resource.escape("type=" + TYPE);

  public static String secretName(KclSource source) {
    return "kiln-" + source.getMetadata().getUid();
  }

  /** Reads the Secret, which may be missing. */
  public static Seal of(JsonNode secret) {
    return secret.path("type").asText().equals(TYPE)
        ? new Seal(text(secret, "key"), text(secret, "formerPlan"))
        : NONE;
  }

  private static String text(JsonNode secret, String name) {
    return new String(Base64.getDecoder().decode(secret.path("data").path(name).asText("")), UTF_8);
  }

  /** Returns the Secret, as a dependent of its source. */
  public ObjectNode secret(KclSource source) {
    ObjectNode secret = OwnSecrets.of(source, secretName(source), TYPE).put("immutable", true);
    secret.putObject("data").put("key", encode(key)).put("formerPlan", encode(formerPlan));
    return secret;
  }

  private static String encode(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }

  /** Returns a digest as a status may show it. */
  public String apply(String digest) {
    return key.isEmpty() ? digest : Digests.key(key, digest);
  }

  /** Tells whether a stored digest stands for a render's. One from before the key is plain. */
  public boolean matches(@Nullable String stored, String digest) {
    return digest.equals(stored) || apply(digest).equals(stored);
  }

  /** Returns the digests of a render as a status may show them. */
  public ReleaseLog.Fingerprint apply(ReleaseLog.Fingerprint plain) {
    ReleaseLog.Causes causes = plain.causes();
    return new ReleaseLog.Fingerprint(
        brief(plain.objects()),
        brief(plain.files()),
        brief(plain.arguments()),
        causes == null
            ? null
            : new ReleaseLog.Causes(
                brief(causes.lookups()), brief(causes.trees()), brief(causes.spec())));
  }

  /** Returns a short digest of a text, as a status may show it. */
  String brief(String text) {
    return Digests.key(key, text).substring(0, 24);
  }

  /** Tells whether a short digest stands for a text. It may be from before the key. */
  boolean isBriefOf(String stored, String text) {
    return brief(text).equals(stored) || NONE.brief(text).equals(stored);
  }

  @Override
  public String toString() {
    return "a seal";
  }
}
