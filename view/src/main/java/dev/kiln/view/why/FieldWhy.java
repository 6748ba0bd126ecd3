package dev.kiln.view.why;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Field;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Taint;
import dev.kiln.view.diff.ObjectMask;
import dev.kiln.view.diff.Rotation;
import dev.kiln.view.render.SecretInputs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers for the fields of one object, from what has been read. It makes no request.
 *
 * @param manifest the object as it is in force
 * @param live null if the cluster has none, or it may not be read
 * @param known finds every secret value that is known
 */
record FieldWhy(
    KclSource source,
    InForce inForce,
    Manifest manifest,
    @Nullable ObjectNode live,
    Redactor known,
    Rotation rotation) {

  LiveAnswer answer(String path, List<String> given) {
    ObjectNode rendered = manifest.object();
    String name = manifest.id().toString();
    // An API server keeps a Secret's `stringData` in `data`, and so does Kiln.
    String stored =
        manifest.id().isSecret() ? path.replaceFirst("^([./]?)stringData\\b", "$1data") : path;
    ObjectSides sides = ObjectSides.find(stored, rendered, live, name);
    Field field = sides.rendered();
    List<String> notes = new ArrayList<>(given);
    InForce.Rerun again = rerun(field, notes);

    Taint.Parts derived = (again == null ? Taint.NONE : again.taint()).of(manifest.id());
    var mask = new ObjectMask(manifest.id(), known, derived);
    JsonNode ours = ObjectSides.valueIn(rendered, field);
    JsonNode theirs =
        ObjectSides.valueIn(
            live == null ? null : rotation.hide(manifest.id(), live, rendered), sides.live());
    // What a program has computed from its secrets cannot be told without running it.
    boolean opaque =
        again == null
            && (inForce.render().inputs().mayBeSecret() || SecretInputs.exist(source.getSpec()));
    String value = shown(mask, ours, theirs, sides, opaque, "rendered");
    String liveValue = shown(mask, theirs, ours, sides, opaque, "live");

    List<Answer.Line> lines =
        field == null || value == null
            ? List.of()
            : new ProgramLines(
                    new Setters(source), manifest, again == null ? null : again.traced(), known)
                .of(field, value);
    List<JsonNode> owners = owners(sides);
    notes.addAll(new Remarks(manifest, sides, owners).all(live != null));
    Redactor keys = again == null ? known : derived.keys();
    return new LiveAnswer(
        new Answer(
            keys.withoutValues(name + " " + sides.either().path()),
            value,
            lines,
            notes.stream().map(known::withoutValues).toList()),
        inForce.revision(),
        source.statusOrEmpty().release(),
        liveValue,
        owners.stream().map(FieldWhy::describe).toList());
  }

  /** Returns the run on this machine, unless it gives the field another value than is in force. */
  private InForce.@Nullable Rerun rerun(@Nullable Field field, List<String> notes) {
    InForce.Rerun again = inForce.again();
    if (again == null) {
      return null;
    }
    Manifest twin =
        again.render().manifests().stream()
            .filter(each -> each.id().equals(manifest.id()))
            .findFirst()
            .orElse(null);
    boolean same =
        twin != null
            && (twin.digest().equals(manifest.digest())
                || (field != null
                    && ObjectSides.valueIn(twin.object(), field)
                        .equals(ObjectSides.valueIn(manifest.object(), field))));
    if (!same && field != null) {
      notes.add(
          "The spec or the inputs have changed since this release, so only the line that won is known.");
    }
    return same ? again : null;
  }

  private @Nullable String shown(
      ObjectMask mask,
      JsonNode value,
      JsonNode other,
      ObjectSides sides,
      boolean opaque,
      String side) {
    if (value.isMissingNode()) {
      return null;
    }
    return opaque
        ? Redactor.MASK
        : ValueText.of(Json.plain(mask.part(value, other, sides.either().pointer(), side)));
  }

  /** Kiln owns a dict that it applied empty, but not the defaults that a server puts into it. */
  private List<JsonNode> owners(ObjectSides sides) {
    Field field = sides.live();
    return live == null || field == null
        ? List.of()
        : ManagedFields.of(live).owners(field.pointer()).stream()
            .filter(entry ->
                sides.rendered() != null
                    || field.steps().getFirst().equals("metadata")
                    || !entry.path("manager").asText().equals(Names.FIELD_MANAGER))
            .toList();
  }

  private static String describe(JsonNode entry) {
    List<String> details =
        Stream.of("operation", "subresource", "time")
            .filter(entry::hasNonNull)
            .map(key -> entry.get(key).asText())
            .toList();
    return entry.path("manager").asText() + " (" + String.join(", ", details) + ")";
  }
}
