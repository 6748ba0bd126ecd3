package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.engine.Engine;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Taint;
import dev.kiln.sources.Sources;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.sops.Decryption;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a plan takes from the command.
 *
 * @param sources must refuse local paths
 * @param keychain the user's own logins
 * @param keys the user's own keys for SOPS, if any
 * @param withSecrets whether Secrets are read and SOPS files decrypted
 */
public record Tools(
    Engine engine,
    Sources sources,
    Keychain keychain,
    @Nullable Decryption keys,
    SpecCheck specCheck,
    Differ differ,
    boolean withSecrets) {
  /** What must not be shown of a source's objects, on the two sides. */
  public record Masks(Redactor values, Taint before, Taint after) {}

  /** Says what an API server would refuse in a KclSource's spec. */
  @FunctionalInterface
  public interface SpecCheck {
    /** The slower checks are left out for a spec that is not new. */
    Optional<String> problem(JsonNode spec, boolean isNew);
  }

  /** Writes the hunks of a unified diff, with masks. */
  @FunctionalInterface
  public interface Differ {
    List<String> hunks(ObjectId id, @Nullable ObjectNode before, ObjectNode after, Masks masks);
  }
}
