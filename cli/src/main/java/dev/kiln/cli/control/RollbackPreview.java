package dev.kiln.cli.control;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.render.LocalRender;
import dev.kiln.cli.render.ObjectDiff;
import dev.kiln.cli.render.Surroundings;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.release.ReleaseSecrets;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Taint;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** Shows what a rollback would change, as far as the user's own rights can tell. */
record RollbackPreview(KilnCommand kiln, Connection connection, KclSource source) {

  /**
   * The operator has other rights than the user and decides for itself, so nothing here stops it.
   */
  void print(ReleaseLog.Release release) {
    try {
      Render stored = new ReleaseSecrets(connection.server(), source).read(release).render();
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
              .with(LocalRender.secrets(kiln, source, Surroundings.of(source, connection)));
      // What either release computed from its arguments cannot be traced without its program.
      boolean showsValues =
          !stored.inputs().mayBeSecret() && !LocalRender.hasSecretInputs(source.getSpec());
      var diff = new ObjectDiff(redactor, Taint.NONE, Taint.NONE);
      for (Preview.Entry entry : preview.entries()) {
        (showsValues
                ? diff.lines(entry)
                : List.of(Terminal.plain(redactor.redact(withoutValues(entry)))))
            .forEach(kiln.out()::println);
      }
      if (preview.entries().isEmpty() && preview.failures().isEmpty()) {
        kiln.out().println("No object would change.");
      }
      preview.failures().forEach(failure -> warn(redactor.redact(failure.message())));
    } catch (FailureException e) {
      warn("there is no diff, as " + e.failure().message());
    } catch (ApiException e) {
      if (!e.is(Refusal.Forbidden.class)) {
        throw e;
      }
      warn("there is no diff, as you may not read the Secrets that hold the releases");
    }
  }

  private static String withoutValues(Preview.Entry entry) {
    ObjectNode before = entry.before();
    ObjectNode after = entry.after();
    List<String> fields =
        before == null || after == null
            ? List.of()
            : Difference.between(entry.id(), before, after, Set.of(), false).fields();
    return "  %-8s %s%s"
        .formatted(
            entry.action() == null ? "Paused" : entry.action().text(),
            entry.id(),
            fields.isEmpty() ? "" : " (" + ObjectId.list(fields) + ")");
  }

  private void warn(String message) {
    kiln.err().println(Terminal.plain("warning: " + message));
  }
}
