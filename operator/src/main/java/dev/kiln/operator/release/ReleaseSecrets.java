package dev.kiln.operator.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.OwnSecrets;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Seal;
import dev.kiln.operator.render.Draw;
import dev.kiln.operator.render.Render;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The Secrets that hold a source's releases. They are trusted only by the digest in its status. */
public record ReleaseSecrets(ApiServer server, KclSource source) {
  /** The type of the Secrets, with the version of their form. */
  private static final String TYPE = "kiln.dev/release.v1";

  private static final String KEY = "release";

  /** No render needs more. */
  private static final int MAX_PARTS = 100;

  /**
   * Reads a release.
   *
   * @throws FailureException if it is not stored, or is missing or altered
   */
  public ReleaseFormat.Content read(ReleaseLog.Release release) {
    ReleaseLog.Copy copy = release.copy();
    if (copy == null) {
      throw unusable("release " + release.number() + " is not stored");
    }
    String stored = "the stored release " + release.number();
    List<byte[]> parts = new ArrayList<>();
    for (int part = 0; part < Math.min(copy.parts(), MAX_PARTS); part++) {
      String name = name(release.number(), part);
      JsonNode secret =
          server
              .get(path(name))
              .orElseThrow(() -> unusable(stored + " is missing: there is no Secret " + name));
      parts.add(Base64.getDecoder().decode(secret.path("data").path(KEY).asText("")));
    }
    if (!ReleaseFormat.digest(parts).equals(copy.digest())) {
      throw unusable(stored + " has been altered: it does not match its digest in the status");
    }
    try {
      return ReleaseFormat.decode(parts, release.revision());
    } catch (IOException e) {
      throw unusable(stored + " is damaged, or from a later version of Kiln");
    }
  }

  /** Returns the draw of a release, if it used one and its copy is whole. */
  public Optional<Draw> draw(ReleaseLog.Release release) {
    try {
      return Optional.ofNullable(read(release).render().inputs().draw());
    } catch (FailureException _) {
      return Optional.empty();
    }
  }

  private static FailureException unusable(String why) {
    return Failure.permanent(Reason.APPLY_FAILED, why).exception();
  }

  /**
   * Stores a release.
   *
   * @param beforeReplacing runs before a Secret of that name is deleted, which a crash may have
   *     left
   */
  public ReleaseLog.Copy write(int number, Render render, String key, Runnable beforeReplacing) {
    List<byte[]> parts = ReleaseFormat.encode(render, key);
    String collection = Resource.SECRETS.collection(source.getMetadata().getNamespace());
    for (int part = 0; part < parts.size(); part++) {
      ObjectNode secret = OwnSecrets.of(source, name(number, part), TYPE);
      secret.putObject("data").put(KEY, Base64.getEncoder().encodeToString(parts.get(part)));
      try {
        server.create(collection, secret, false);
      } catch (ApiException e) {
        if (!e.is(Refusal.Conflict.class)) {
          // Half a release would only use up the quota that refused the rest.
          delete(number, part);
          throw e;
        }
        beforeReplacing.run();
        delete(name(number, part));
        server.create(collection, secret, false);
      }
    }
    return new ReleaseLog.Copy(ReleaseFormat.digest(parts), parts.size());
  }

  public void delete(ReleaseLog.Release release) {
    ReleaseLog.Copy copy = release.copy();
    delete(release.number(), copy == null ? 0 : Math.min(copy.parts(), MAX_PARTS));
  }

  private void delete(int number, int parts) {
    IntStream.range(0, parts).forEach(part -> delete(name(number, part)));
  }

  private void delete(String name) {
    try {
      server.delete(path(name), Json.object());
    } catch (ApiException e) {
      if (!e.is(Refusal.NotFound.class)) {
        throw e;
      }
    }
  }

  private String name(int number, int part) {
    return Seal.secretName(source) + "-release-" + number + (part == 0 ? "" : "-" + (part + 1));
  }

  private String path(String name) {
    return Resource.SECRETS.path(source.getMetadata().getNamespace(), name);
  }
}
