package dev.kiln.view.why;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.render.Workbench;

/** The answer to why a field has its value, or why there is none. All of it is masked. */
public sealed interface Explanation {
  /** The field's history. */
  record Found(Answer answer) implements Explanation {}

  /** What kept it from being found. */
  record Missing(String why) implements Explanation {}

  /** Explains the field of an object at a JSON pointer. */
  static Explanation of(
      Workbench bench, Connection connection, KclSource source, ObjectId id, String pointer) {
    String object =
        id.kind() + "." + id.group() + "/" + (id.namespace().isEmpty() ? id.name() : id.key());
    try {
      return new Found(SourceWhy.of(bench, connection, source, object, pointer).answer());
    } catch (ViewException | FailureException | ApiException e) {
      return new Missing(String.valueOf(e.getMessage()));
    }
  }
}
