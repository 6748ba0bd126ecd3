package dev.kiln.cli.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.command.Terminal.Color;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.render.Taint;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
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
  public List<String> lines(Preview.Entry change) {
    Taint.Parts earlier = applied.of(change.id());
    Taint.Parts later = rendered.of(change.id());
    Redactor names = redactor.with(earlier.keys()).with(later.keys());
    String name = names.redact(change.id().toString());
    String note =
        switch (change.action()) {
          case null -> "\t(paused, so it stays as it is)";
          case REPLACE -> "\t(deleted and created again)";
          case RELEASE -> "\t(stays, and is no longer managed)";
          case HAND_OVER -> "\t(stays, and moves to " + change.reason() + ")";
          case TAKE_OVER -> "\t(taken over from another source)";
          case ADOPT ->
              change.reason().isEmpty()
                  ? "\t(adopted)"
                  : "\t(adopted once approved, as "
                      + Terminal.plain(names.redact(change.reason()))
                      + ")";
          case CREATE, UPDATE, MARK, DELETE -> "";
        };
    List<String> lines = new ArrayList<>();
    lines.add(Color.BOLD.paint("--- " + (change.before() == null ? "/dev/null" : "live/" + name)));
    lines.add(
        Color.BOLD.paint(
            "+++ " + (change.after() == null ? "/dev/null" : "rendered/" + name) + note));
    hunks(change.id(), change.before(), change.after()).forEach(line -> lines.add(painted(line)));
    return lines;
  }

  /** Colours a line of a hunk. */
  public static String painted(String line) {
    return switch (line.isEmpty() ? ' ' : line.charAt(0)) {
      case '-' -> Color.RED.paint(line);
      case '+' -> Color.GREEN.paint(line);
      case '@' -> Color.CYAN.paint(line);
      default -> line;
    };
  }

  /** Returns the lines of a diff that follow its header, with no colour. */
  public List<String> hunks(ObjectId id, @Nullable ObjectNode earlier, @Nullable ObjectNode later) {
    var before = new ObjectMask(id, redactor, rendered.of(id).and(applied.of(id)));
    var after = new ObjectMask(id, redactor, rendered.of(id).and(applied.of(id).unplaced()));
    return hunks(before.text(earlier, later, "before"), after.text(later, earlier, "after"))
        .lines()
        .map(Terminal::plain)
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
