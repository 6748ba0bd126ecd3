package dev.kiln.tools.report;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.format.JavaValues;
import dev.kiln.engine.format.JsonWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The ways to write diagnostics. */
public enum ReportFormat {
  /** For a person, with excerpts of the source. */
  TEXT,
  /** Workflow commands, which GitHub Actions shows at the lines of a pull request. */
  GITHUB,
  /** One object, whose {@code diagnostics} is a list. */
  JSON;

  /**
   * Returns the text for diagnostics.
   *
   * @param inRepository gives a file's path from the repository's root, which GitHub needs
   */
  public String write(List<Diagnostic> diagnostics, UnaryOperator<String> inRepository) {
    return switch (this) {
      case TEXT -> diagnostics.stream().map(Diagnostic::render).collect(Collectors.joining("\n"));
      case GITHUB ->
          diagnostics.stream()
              .map(each -> annotation(each, inRepository))
              .collect(Collectors.joining());
      case JSON -> {
        Budget budget = Budget.unlimited();
        var all = Map.of("diagnostics", diagnostics.stream().map(ReportFormat::object).toList());
        yield JsonWriter.write(JavaValues.from(all, budget), 2, budget) + "\n";
      }
    };
  }

  private static String annotation(Diagnostic diagnostic, UnaryOperator<String> inRepository) {
    var message = new StringBuilder(diagnostic.message());
    if (!diagnostic.hint().isEmpty()) {
      message.append('\n').append(diagnostic.hint());
    }
    for (Diagnostic.Note note : diagnostic.notes()) {
      message.append('\n').append(note.place() == null ? "" : note.place() + ": ");
      message.append(note.message());
    }
    Place place = diagnostic.place();
    String properties =
        place == null
            ? ""
            : " file=%s,line=%s,col=%s,endColumn=%s"
                .formatted(
                    escaped(inRepository.apply(place.file()))
                        .replace(":", "%3A")
                        .replace(",", "%2C"),
                    place.line(),
                    place.column(),
                    place.column() + place.length() - 1);
    return "::" + severity(diagnostic) + properties + "::" + escaped(message.toString()) + "\n";
  }

  /** A line break would end the command, and let the rest of the text be another. */
  private static String escaped(String text) {
    return text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A");
  }

  private static Map<String, Object> object(Diagnostic diagnostic) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("severity", severity(diagnostic));
    object.putAll(object(diagnostic.message(), diagnostic.place()));
    object.put("hint", diagnostic.hint());
    object.put(
        "notes",
        diagnostic.notes().stream().map(note -> object(note.message(), note.place())).toList());
    return object;
  }

  private static Map<String, Object> object(String message, @Nullable Place place) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("message", message);
    if (place != null) {
      object.put("file", place.file());
      object.put("line", place.line());
      object.put("column", place.column());
      object.put("length", place.length());
    }
    return object;
  }

  private static String severity(Diagnostic diagnostic) {
    return diagnostic.severity().name().toLowerCase(Locale.ROOT);
  }
}
