package dev.kiln.view.diff;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Taint;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.render.SecretInputs;
import dev.kiln.view.render.StoredRenders;
import dev.kiln.view.render.Surroundings;
import dev.kiln.view.render.Workbench;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Finds what a rollback would change, as far as the user's own rights can tell. */
public final class RollbackDiff {
  private RollbackDiff() {}

  /**
   * Returns the changes. The operator has other rights than the user and decides for itself, so
   * whatever goes wrong here is only a warning.
   */
  public static Diff of(
      Workbench bench, Connection connection, KclSource source, ReleaseLog.Release release) {
    try {
      Render stored = new StoredRenders(connection, source).read(release.number());
      Preview preview =
          Preview.ofRollback(
              connection.server(),
              connection.destinationOf(source),
              source,
              release.number(),
              stored,
              Instant.now());
      Redactor redactor =
          preview
              .secrets()
              .with(SecretInputs.read(bench, source, Surroundings.of(source, connection)));
      // What either release computed from its arguments cannot be traced without its program.
      boolean showsValues = !stored.inputs().mayBeSecret() && !SecretInputs.exist(source.getSpec());
      var diff = new ObjectDiff(redactor, Taint.NONE, Taint.NONE);
      Map<ObjectId, Manifest> manifests = stored.byId();
      return new Diff(
          preview.entries().stream()
              .map(entry -> showsValues ? diff.change(entry, manifests) : diff.withoutValues(entry))
              .toList(),
          List.of(),
          preview.failures().stream().map(failure -> redactor.redact(failure.message())).toList(),
          List.of(),
          !preview.entries().isEmpty() || !preview.failures().isEmpty());
    } catch (ViewException e) {
      return Diff.unknown(e.getMessage());
    } catch (FailureException e) {
      return Diff.unknown(e.failure().message());
    } catch (ApiException e) {
      if (!e.is(Refusal.Forbidden.class)) {
        throw e;
      }
      return Diff.unknown(e.getMessage());
    }
  }
}
