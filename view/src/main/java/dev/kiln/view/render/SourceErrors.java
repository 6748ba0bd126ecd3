package dev.kiln.view.render;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Program;
import dev.kiln.view.cluster.Connection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The errors and warnings of a source's status, each with its line of the program.
 *
 * @param gap why the lines are missing, or empty
 */
public record SourceErrors(List<Problem> problems, String gap) {
  /** With these reasons a program gives no objects, so running it would tell nothing. */
  private static final Set<String> NO_RENDER =
      Set.of(
          Reason.COMPILE_ERROR.text(),
          Reason.MODULE_NOT_FOUND.text(),
          Reason.EVALUATION_ERROR.text(),
          Reason.LIMIT_EXCEEDED.text());

  /** A status has each note of a diagnostic on a line of its message, after the note's place. */
  private static final Pattern NOTE = Pattern.compile("\\n([^\\s:]+):(\\d{1,9}):(\\d{1,9}): (.*)");

  /**
   * A message about one place.
   *
   * @param place as {@code file:line:column}, or empty
   */
  public record Remark(String message, String place, @Nullable Excerpt excerpt) {}

  /** One error or warning, and the other places that explain it. */
  public record Problem(boolean error, Remark remark, List<Remark> notes) {}

  /** Returns what the status alone tells. */
  public static SourceErrors withoutText(KclSource source, String gap) {
    return new SourceErrors(
        source.statusOrEmpty().diagnostics().stream()
            .map(each -> problem(each, _ -> null))
            .toList(),
        gap);
  }

  /** Fetches the revision that the status is about, since a status holds no text of a program. */
  public static SourceErrors read(Workbench bench, Connection connection, KclSource source) {
    KclSourceStatus status = source.statusOrEmpty();
    String revision = status.lastAttemptedRevision();
    if (revision == null || status.diagnostics().stream().allMatch(each -> each.file() == null)) {
      return withoutText(source, "");
    }
    try {
      LocalRenderer renderer = LocalRenderer.at(bench, revision);
      Surroundings around = Surroundings.of(source, connection);
      Program program = renderer.load(withoutInputs(source), around);
      Redactor redactor = program.redactor().with(secrets(renderer, connection, source, around));
      Literals literals = Literals.of(program.tree());
      return new SourceErrors(
          status.diagnostics().stream()
              .map(each ->
                  problem(each, at -> excerpt(at, each.message(), program, literals, redactor)))
              .toList(),
          "");
    } catch (FailureException e) {
      return withoutText(source, e.failure().message());
    } catch (ApiException e) {
      return withoutText(source, e.getMessage());
    }
  }

  /** The files can be shown to a user who may not read the Secrets that the program is given. */
  private static KclSource withoutInputs(KclSource source) {
    ObjectNode spec = Json.MAPPER.valueToTree(source.getSpec());
    return SecretInputs.withSpec(source, spec.retain("source", "path", "mounts"));
  }

  /** A program may spell out the values of its own Secrets. */
  private static Redactor secrets(
      LocalRenderer renderer, Connection connection, KclSource source, Surroundings around) {
    Redactor known = new StoredRenders(connection, source).secrets();
    boolean renders =
        source
            .statusOrEmpty()
            .condition("Ready")
            .filter(ready -> NO_RENDER.contains(ready.getReason()))
            .isEmpty();
    return renders
        ? renderer
            .tryRender(source, around, connection.typesFor(source))
            .map(render -> known.with(render.redactor()))
            .orElse(known)
        : known;
  }

  private static Problem problem(
      KclSourceStatus.Diagnostic diagnostic, Function<Place, @Nullable Excerpt> quote) {
    Matcher notes = NOTE.matcher(diagnostic.message());
    String message = notes.replaceAll("");
    return new Problem(
        diagnostic.severity().equals("Error"),
        diagnostic.file() == null || diagnostic.line() == null
            ? new Remark(message, "", null)
            : remark(
                message,
                diagnostic.file(),
                diagnostic.line(),
                Objects.requireNonNullElse(diagnostic.column(), 1),
                quote),
        notes
            .reset()
            .results()
            .map(note ->
                remark(
                    note.group(4),
                    note.group(1),
                    Integer.parseInt(note.group(2)),
                    Integer.parseInt(note.group(3)),
                    quote))
            .toList());
  }

  private static Remark remark(
      String message, String file, int line, int column, Function<Place, @Nullable Excerpt> quote) {
    var place = new Place(file, line, column, 1, "");
    return new Remark(message, place.toString(), line < 1 ? null : quote.apply(place));
  }

  private static @Nullable Excerpt excerpt(
      Place place, String message, Program program, Literals literals, Redactor redactor) {
    String name = place.file();
    int line = place.line();
    return file(program, name)
        .filter(file -> SecretFiles.mayBeQuoted(name, file))
        .map(file -> file.text().replaceFirst("^\uFEFF", ""))
        .flatMap(text -> literals.line(name, text, line, message))
        .map(text -> Excerpt.of(line, text, place.column(), redactor))
        .orElse(null);
  }

  /** A file of a mount or of a dependency is named {@code @name/path}. */
  private static Optional<Blob> file(Program program, String label) {
    String[] parts = label.split("/", 2);
    if (!label.startsWith("@") || parts.length < 2) {
      return TreePaths.normalize(label).flatMap(program.tree()::file);
    }
    String name = parts[0].substring(1);
    return Optional.ofNullable(
            program.mounts().getOrDefault(name, program.dependencies().get(name)))
        .flatMap(mount -> TreePaths.resolve(mount.path(), parts[1]).flatMap(mount.tree()::file));
  }
}
