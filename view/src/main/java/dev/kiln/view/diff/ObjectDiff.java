package dev.kiln.view.diff;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.render.Taint;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.jgit.diff.DiffFormatter;
import org.eclipse.jgit.diff.HistogramDiff;
import org.eclipse.jgit.diff.RawText;
import org.eclipse.jgit.diff.RawTextComparator;
import org.jspecify.annotations.Nullable;

/**
 * Unified diffs of objects, which show that a secret value changes but never what it is.
 *
 * @param rendered what the new revision makes of its secrets
 * @param applied what the one in the cluster made of them
 */
public record ObjectDiff(Redactor redactor, Taint rendered, Taint applied) {
  /** Returns a change with its diff, which ends with the lines that set the changed fields. */
  ObjectChange change(Preview.Entry entry, Map<ObjectId, Manifest> manifests) {
    ObjectId id = entry.id();
    List<String> lines = new ArrayList<>(hunks(id, entry.before(), entry.after()));
    ChangedFields.of(
            manifests, id, entry.before(), entry.after(), redactor.with(rendered.of(id).keys()))
        .forEach(line -> lines.add(line.comment()));
    return change(entry, new ObjectChange.Hunks(List.copyOf(lines)));
  }

  /** Returns a change that names its fields, and has none of their values. */
  ObjectChange withoutValues(Preview.Entry entry) {
    ObjectNode before = entry.before();
    ObjectNode after = entry.after();
    List<String> fields =
        before == null || after == null
            ? List.of()
            : Difference.between(entry.id(), before, after, Set.of(), false).fields();
    return change(entry, new ObjectChange.Fields(fields.stream().map(redactor::redact).toList()));
  }

  private ObjectChange change(Preview.Entry entry, ObjectChange.Detail detail) {
    Redactor names =
        redactor.with(applied.of(entry.id()).keys()).with(rendered.of(entry.id()).keys());
    String note =
        switch (entry.action()) {
          case null -> "paused, so it stays as it is";
          case REPLACE -> "deleted and created again";
          case RELEASE -> "stays, and is no longer managed";
          case HAND_OVER -> "stays, and moves to " + entry.reason();
          case TAKE_OVER -> "taken over from another source";
          case ADOPT ->
              entry.reason().isEmpty()
                  ? "adopted"
                  : "adopted once approved, as " + names.redact(entry.reason());
          case CREATE, UPDATE, MARK, DELETE -> "";
        };
    return new ObjectChange(
        names.redact(entry.id().toString()),
        entry.action() == null ? "Paused" : entry.action().text(),
        note,
        entry.before() != null,
        entry.after() != null,
        detail);
  }

  /** Returns the lines of a diff that follow its header. */
  public List<String> hunks(ObjectId id, @Nullable ObjectNode earlier, @Nullable ObjectNode later) {
    var before = new ObjectMask(id, redactor, rendered.of(id).and(applied.of(id)));
    var after = new ObjectMask(id, redactor, rendered.of(id).and(applied.of(id).unplaced()));
    return hunks(before.text(earlier, later, "before"), after.text(later, earlier, "after"))
        .lines()
        .toList();
  }

  private static String hunks(String before, String after) {
    var a = new RawText(before.getBytes(UTF_8));
    var b = new RawText(after.getBytes(UTF_8));
    var out = new ByteArrayOutputStream();
    try (var formatter = new DiffFormatter(out)) {
      formatter.format(new HistogramDiff().diff(RawTextComparator.DEFAULT, a, b), a, b);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString(UTF_8);
  }
}
