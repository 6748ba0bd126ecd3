package dev.kiln.view.render;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.release.ReleaseSecrets;
import dev.kiln.operator.render.Render;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.Rights;
import dev.kiln.view.cluster.ViewException;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the releases that the operator has stored for a source. They are not masked. */
public record StoredRenders(Connection connection, KclSource source) {
  /**
   * Returns a release.
   *
   * @throws ViewException if it is not stored whole, or the user may not read it
   */
  public Render read(int number) {
    ReleaseLog.Release release =
        Releases.of(source.statusOrEmpty())
            .find(number)
            .orElseThrow(() -> new ViewException(source.key() + " keeps no release " + number));
    try {
      return Rights.ifAllowed(() -> new ReleaseSecrets(connection.server(), source).read(release))
          .orElseThrow(
              () -> new ViewException("you may not read the Secrets that hold the releases"))
          .render();
    } catch (FailureException e) {
      throw new ViewException(e.failure().message());
    }
  }

  public Optional<Render> find(int number) {
    try {
      return Optional.of(read(number));
    } catch (ViewException _) {
      return Optional.empty();
    }
  }

  /**
   * Returns the latest revision that is known to render as a release. A later commit that renders
   * the same makes no release, and has the lines that users see.
   */
  public Optional<String> revision(int number) {
    Releases releases = Releases.of(source.statusOrEmpty());
    Optional<String> applied = Optional.ofNullable(source.statusOrEmpty().lastAppliedRevision());
    return applied
        .filter(_ -> number == releases.applied() && releases.rollback() == null)
        .or(() -> releases.find(number).map(ReleaseLog.Release::revision))
        .or(() -> applied);
  }

  /**
   * Returns the secret values of the releases whose objects are in the cluster, as far as known.
   */
  public Redactor secrets() {
    Releases releases = Releases.of(source.statusOrEmpty());
    return Stream.of(releases.inForce(), releases.applied())
        .distinct()
        .flatMap(number -> find(number).stream())
        .map(Render::redactor)
        .reduce(Redactor.NONE, Redactor::with);
  }
}
