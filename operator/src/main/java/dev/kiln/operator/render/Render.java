package dev.kiln.operator.render;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import java.util.List;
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
    @Nullable String doubt) {
  /** Returns the same objects as those of another revision. */
  public Render at(String other) {
    return new Render(other, manifests, warnings, digest, redactor, doubt);
  }
}
