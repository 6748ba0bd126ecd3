package dev.kiln.view.why;

import dev.kiln.engine.Output;
import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.operator.manifest.Field;
import dev.kiln.operator.manifest.FieldPlaces;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.TracedRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the lines that set the fields of one rendered object.
 *
 * @param traced null if only the lines that the manifest has are known
 */
record ProgramLines(
    Setters setters, Manifest manifest, @Nullable TracedRun traced, Redactor known) {
  /** Takes a field of the manifest, and its value as the answer shows it. */
  List<Answer.Line> of(Field field, String shown) {
    List<Answer.Line> own = written(field.steps(), shown);
    Optional<String> setter = setters.over(field.steps(), !own.isEmpty());
    // A release of an earlier version of Kiln has no lines, which says nothing of who set a field.
    if (setter.isEmpty() || (traced == null && manifest.lines().table().isEmpty())) {
      return own;
    }
    List<Answer.Line> lines = new ArrayList<>();
    lines.add(new Answer.Line(Cause.Kind.SET, 0, setter.get(), 0, "", ""));
    for (Answer.Line line : own) {
      lines.add(
          line.kind() != Cause.Kind.SET
              ? line
              : new Answer.Line(
                  Cause.Kind.OVERRIDDEN, 0, line.file(), line.number(), line.note(), line.text()));
    }
    return lines;
  }

  private List<Answer.Line> written(List<Object> steps, String shown) {
    Map<?, ?> object =
        traced == null
            ? null
            : traced.object(manifest.id(), setters.targetNamespace()).orElse(null);
    if (traced == null || object == null) {
      return new FieldPlaces(manifest)
          .of(steps).stream()
              .map(place -> new Answer.Line(Cause.Kind.SET, 0, place.file(), place.line(), "", ""))
              .toList();
    }
    Output output = traced.output();
    List<Cause> causes = List.of();
    if (manifest.id().isSecret() && steps.getFirst().equals("data")) {
      List<Object> asText = new ArrayList<>(steps);
      asText.set(0, "stringData");
      causes = causes(output, object, asText);
    }
    return new Quotes(known, new RenderedSecrets(output), setters::of)
        .lines(causes.isEmpty() ? causes(output, object, steps) : causes, shown);
  }

  /** A field that is {@code None} is left out of the object, so it has set nothing. */
  private static List<Cause> causes(Output output, Map<?, ?> object, List<Object> steps) {
    Optional<Field> field = Optional.of(Field.root(object));
    for (Object step : steps) {
      field = field.flatMap(holder -> holder.child(step));
    }
    boolean isMetadata = steps.getFirst().equals("metadata");
    return field.filter(each -> each.value() != null || !isMetadata).isPresent()
        ? output.explain(object, steps)
        : List.of();
  }
}
