package dev.kiln.cli.plan;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Taint;
import dev.kiln.view.diff.ChangedFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the secrets out of what was found about one source. */
final class Masking {
  private static final String HIDDEN = "not shown, as its parent may have given it a secret";

  private final Draft draft;
  private final Tools tools;
  private final Tools.Masks masks;

  /** Finds all that must stay out of a message. */
  private final Redactor texts;

  /** Finds the names that are made from a secret. Another name may equal a secret by chance. */
  private final Redactor names;

  /** A secret in a spec cannot be traced, as one from a Secret can. */
  private final boolean opaque;

  private Masking(Draft draft, Tools tools) {
    this.draft = draft;
    this.tools = tools;
    Redactor values = draft.sides().map(Node::redactor).reduce(Redactor.NONE, Redactor::with);
    masks = new Tools.Masks(values, taint(draft.base), taint(draft.head));
    List<Taint> taints = draft.sides().flatMap(Masking::withAncestors).map(this::taint).toList();
    opaque =
        draft
            .sides()
            .anyMatch(node ->
                (tools.withSecrets()
                        || withAncestors(node).anyMatch(each -> each.placement().carried()))
                    && node.hasSecretSpec());
    Redactor derived = taints.stream().map(Taint::everywhere).reduce(Redactor.NONE, Redactor::with);
    texts = values.with(derived);
    names =
        taints.stream()
            .flatMap(taint -> taint.objects().values().stream())
            .map(Taint.Parts::keys)
            .reduce(opaque ? derived : Redactor.NONE, Redactor::with);
  }

  /** Takes what gives an object's id as its cluster has it. */
  static Plan.Entry of(Draft draft, Tools tools, UnaryOperator<ObjectId> placed) {
    return new Masking(draft, tools).entry(placed);
  }

  private static Stream<Node> withAncestors(Node node) {
    return Stream.concat(Stream.of(node), node.placement().ancestors());
  }

  /** What is made from a stand-in gives nothing away. */
  private Taint taint(@Nullable Node node) {
    return node != null && tools.withSecrets() ? node.taint() : Taint.NONE;
  }

  private Plan.Entry entry(UnaryOperator<ObjectId> placed) {
    ObjectId id = draft.node().id();
    return new Plan.Entry(
        names.redact(id.namespace()),
        names.redact(id.name()),
        draft.errors.isEmpty()
            ? null
            : opaque
                ? "it fails, and the message is " + HIDDEN
                : draft.errors.stream().map(texts::redact).collect(Collectors.joining("\n")),
        draft.edits.values().stream().map(edit -> change(edit, placed.apply(edit.id()))).toList(),
        draft.held.stream().map(names::redact).toList(),
        draft.encryptedFiles,
        opaque
            ? List.of("its objects' texts are " + HIDDEN)
            : draft.notes.stream().map(texts::redact).toList());
  }

  private Plan.Change change(Edit edit, ObjectId id) {
    ObjectNode after = edit.after();
    List<String> fields = new ArrayList<>();
    if (edit.before() != null && after != null) {
      differences(edit.before(), after, JsonPointer.empty(), fields);
    }
    return new Plan.Change(
        edit.action(),
        new ObjectId(id.group(), id.kind(), names.redact(id.namespace()), names.redact(id.name())),
        names.redact(edit.reason()),
        fields,
        () ->
            after == null || opaque
                ? List.of()
                : tools.differ().hunks(edit.id(), edit.before(), after, masks),
        () -> opaque ? List.of() : lines(edit));
  }

  private List<ChangedFields.Line> lines(Edit edit) {
    return ChangedFields.of(
        draft.node().manifests(),
        edit.id(),
        edit.before(),
        edit.after(),
        masks.values().with(names));
  }

  private static void differences(
      JsonNode one, JsonNode other, JsonPointer at, List<String> found) {
    if (one.isObject() && other.isObject()) {
      Stream.concat(one.propertyStream(), other.propertyStream())
          .map(Map.Entry::getKey)
          .distinct()
          .sorted()
          .forEach(
              key -> differences(one.path(key), other.path(key), at.appendProperty(key), found));
    } else if (!one.equals(other)) {
      found.add(at.toString());
    }
  }
}
