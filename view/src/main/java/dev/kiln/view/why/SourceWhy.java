package dev.kiln.view.why;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.diff.Rotation;
import dev.kiln.view.render.Surroundings;
import dev.kiln.view.render.Workbench;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells where a field of a KclSource's object was set, with the user's own rights. */
public final class SourceWhy {
  private SourceWhy() {}

  /**
   * Runs the revision that is in force with a trace, and reads the live object.
   *
   * @param object {@code KIND/NAME} or {@code KIND/NAMESPACE/NAME}
   * @param path such as {@code spec.containers[name=app].image}, or a JSON pointer
   * @throws ViewException if there is no such object or field
   * @throws FailureException if the revision neither runs here nor is stored
   */
  public static LiveAnswer of(
      Workbench bench, Connection connection, KclSource source, String object, String path) {
    Destination destination = connection.destinationOf(source);
    connection.bind(source, destination);
    InForce inForce = InForce.of(bench, connection, source, connection.types(destination));
    InForce.Rerun again = inForce.again();
    Redactor known =
        again == null
            ? inForce.render().redactor()
            : inForce.render().redactor().with(again.render().redactor());
    try {
      Manifest manifest = ObjectNames.find(object, inForce.render().manifests());
      List<String> notes = new ArrayList<>();
      if (!inForce.caveat().isEmpty()) {
        notes.add(inForce.caveat());
      }
      ObjectNode live = read(destination, manifest, notes);
      Rotation rotation = Rotation.of(source, Surroundings.of(source, connection).references());
      return new FieldWhy(source, inForce, manifest, live, known, rotation).answer(path, notes);
    } catch (ViewException e) {
      // The message lists names and keys, which a program may have made from a secret.
      Redactor all = again == null ? known : known.with(again.taint().everywhere());
      throw new ViewException(all.withoutValues(e.getMessage()));
    }
  }

  private static @Nullable ObjectNode read(
      Destination cluster, Manifest manifest, List<String> notes) {
    try {
      ObjectNode live =
          cluster
              .discovery()
              .find(manifest.apiVersion(), manifest.id().kind())
              .flatMap(resource -> cluster.server().getIfServed(resource.path(manifest.id())))
              .orElse(null);
      if (live == null) {
        notes.add("The cluster does not have this object.");
      }
      return live;
    } catch (ApiException e) {
      if (!e.is(Refusal.Forbidden.class)) {
        throw e;
      }
      notes.add("You may not read the live object.");
      return null;
    }
  }
}
