package dev.kiln.operator.render;

import dev.kiln.crds.ReleaseLog;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.fetch.Digests;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The objects of one revision, in the program's order.
 *
 * @param digest is equal for equal objects, whatever revision gave them
 * @param redactor knows the values of the arguments, the credentials and the rendered Secrets
 * @param doubt why the program may have lost an object by mistake, if so
 */
public record Render(
    String revision,
    List<Manifest> manifests,
    List<Diagnostic> warnings,
    String digest,
    Redactor redactor,
    @Nullable String doubt,
    Inputs inputs) {

  /** Takes the result of a run whose inputs were not traced. */
  public Render(
      String revision,
      List<Manifest> manifests,
      List<Diagnostic> warnings,
      String digest,
      Redactor redactor,
      @Nullable String doubt) {
    this(revision, manifests, warnings, digest, redactor, doubt, Inputs.NONE);
  }

  /** Returns the same objects as those of a program that would render them too. */
  Render at(Program other) {
    return new Render(
        other.revision(),
        manifests,
        warnings,
        Renderer.digest(other, manifests),
        other.redactor().with(redactor),
        doubt,
        inputs);
  }

  /** Returns the same render with more warnings. */
  public Render warning(List<Diagnostic> more) {
    return more.isEmpty()
        ? this
        : new Render(
            revision,
            manifests,
            Stream.concat(more.stream(), warnings.stream()).toList(),
            digest,
            redactor,
            doubt,
            inputs);
  }

  /** Returns the same render, made from more secret values. */
  Render hiding(List<String> secrets) {
    return new Render(
        revision,
        manifests,
        warnings,
        digest,
        redactor.with(secrets),
        doubt,
        new Inputs(Reads.NONE, Map.of(), null, secrets, Set.of(), null));
  }

  Render with(List<Manifest> others, String theirDigest) {
    return new Render(revision, others, warnings, theirDigest, redactor, doubt, inputs);
  }

  public Render with(Inputs traced) {
    return new Render(revision, manifests, warnings, digest, redactor, doubt, traced);
  }

  /** Returns the objects by their identities. */
  public Map<ObjectId, Manifest> byId() {
    return manifests.stream().collect(Collectors.toMap(Manifest::id, manifest -> manifest));
  }

  /** Returns the plain digests that tell this render from others. No status may show them. */
  public ReleaseLog.Fingerprint fingerprint() {
    return new ReleaseLog.Fingerprint(
        Digests.key(manifests.stream().map(Manifest::digest).sorted().toArray(String[]::new)),
        inputs.reads().digest(),
        inputs.argumentsDigest(),
        inputs.causes());
  }

  /**
   * Returns this render as a rollback applies it, which brings no old credentials back.
   *
   * @param stillValid whether the values from the cluster are as they were, so that a missing
   *     Secret may be made from them
   */
  public Render keepingLiveSecrets(boolean stillValid) {
    List<Manifest> kept =
        manifests.stream()
            .map(one ->
                inputs.derivedSecrets().contains(one.id()) ? one.keepingLiveData(stillValid) : one)
            .toList();
    return new Render(revision, kept, warnings, digest, redactor, doubt, inputs);
  }
}
