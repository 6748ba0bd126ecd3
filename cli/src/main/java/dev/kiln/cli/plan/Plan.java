package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Action;
import dev.kiln.view.diff.ChangedFields;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a checkout would change. Every secret is masked, and any text may be a stranger's.
 *
 * @param planned how many sources were looked at
 * @param sources those that change or fail, by namespace and name
 */
public record Plan(int planned, List<Entry> sources, List<String> notes) {
  /**
   * One source.
   *
   * @param held why changes would wait
   * @param encryptedFiles the SOPS files that it reads, which changed and were not decrypted
   */
  public record Entry(
      String namespace,
      String name,
      @Nullable String error,
      List<Change> changes,
      List<String> held,
      List<String> encryptedFiles,
      List<String> notes) {
    String key() {
      return namespace + "/" + name;
    }
  }

  /**
   * One object.
   *
   * @param reason in words that end a sentence; for a move, the other source
   * @param fields the JSON pointers of what differs, which are not masked and must not be shown
   * @param diff gives the hunks of a unified diff, if there is one to show
   * @param lines gives the lines that set the changed fields
   */
  public record Change(
      Action action,
      ObjectId id,
      String reason,
      List<String> fields,
      Supplier<List<String>> diff,
      Supplier<List<ChangedFields.Line>> lines) {}

  public boolean fails() {
    return sources.stream().anyMatch(source -> source.error() != null);
  }

  public ObjectNode json() {
    ObjectNode json = Json.object();
    ArrayNode all = json.putArray("sources");
    for (Entry source : sources) {
      ObjectNode entry =
          all.addObject().put("namespace", source.namespace()).put("name", source.name());
      if (source.error() != null) {
        entry.put("error", source.error());
      }
      ArrayNode changes = entry.putArray("changes");
      for (Change change : source.changes()) {
        ObjectNode object =
            changes
                .addObject()
                .put("action", change.action().text())
                .put("kind", change.id().kind())
                .put("namespace", change.id().namespace())
                .put("name", change.id().name());
        if (!change.reason().isEmpty()) {
          object.put(
              switch (change.action()) {
                case HAND_OVER -> "to";
                case TAKE_OVER -> "from";
                default -> "reason";
              },
              change.reason());
        }
        for (ChangedFields.Line line : change.lines().get()) {
          object
              .withArrayProperty("fields")
              .addObject()
              .put("path", line.path())
              .put("file", line.file())
              .put("line", line.number());
        }
      }
      source.held().forEach(text -> entry.withArrayProperty("held").add(text));
      source.encryptedFiles().forEach(text -> entry.withArrayProperty("encryptedFiles").add(text));
      source.notes().forEach(text -> entry.withArrayProperty("notes").add(text));
    }
    notes.forEach(text -> json.withArrayProperty("notes").add(text));
    return json;
  }
}
