package dev.kiln.view.render;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.LookupReader;
import dev.kiln.operator.render.Draw;
import dev.kiln.operator.render.Evaluation;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.References;
import dev.kiln.view.cluster.Connection;
import java.util.Optional;

/** Where a render on the user's machine gets what the operator would get from its cluster. */
public record Surroundings(References references, Lookups.Reader lookups, Evaluation.Draws draws) {
  /** Takes all from a cluster, with the user's own rights. */
  public static Surroundings of(KclSource source, Connection connection) {
    return new Surroundings(
        connection.references(source.getMetadata().getNamespace()),
        new LookupReader(connection.destination().discovery(), connection::server),
        basis -> draw(source, connection).filter(draw -> draw.basis().equals(basis)));
  }

  private static Optional<Draw> draw(KclSource source, Connection connection) {
    return source.statusOrEmpty().releaseLog().kept().stream()
        .findFirst()
        .flatMap(newest -> new StoredRenders(connection, source).find(newest.number()))
        .map(render -> render.inputs().draw());
  }
}
