package dev.kiln.view.why;

import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.manifest.Redactor;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns causes into the lines of an answer, with what is secret taken out of their source text.
 *
 * @param known finds the secret values
 * @param outside names the flag or the field of the spec that gives an argument or an override
 */
record Quotes(Redactor known, RenderedSecrets rendered, Function<Place, String> outside) {
  private static final int LONGEST = 200;
  private static final String KEY = "(?:[\\w.$/-]++|\"[^\"]*+\"|'[^']*+')";
  private static final Pattern CODE_KEY = Pattern.compile(KEY + "\\??\\s*+(?::|[+|]?=(?!=))");

  /** In a data file, {@code a:b} and {@code a=b} are values. */
  private static final Pattern DATA_KEY = Pattern.compile("(?:- )?" + KEY + "\\s*+:(?=\\s|$)");

  private static final Pattern OPTION = Pattern.compile("option\\(\\s*+([\"'])[\\w.-]*+\\1");
  private static final Pattern ANY_LITERAL = Pattern.compile("[\"'#]|\\$\\{|\\b[0-9]");
  private static final Pattern STRING =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"?|'(?:[^'\\\\]++|\\\\.)*+'?|#.*");

  /** Tells whether a value was made from a line of a data file that holds a secret. */
  boolean comeFromSecret(List<Cause> causes) {
    return causes.stream()
        .filter(cause -> cause.kind() == Cause.Kind.SET || cause.kind() == Cause.Kind.INPUT)
        .map(Cause::place)
        .anyMatch(place -> !isCode(place) && !isOutside(place) && known.findsIn(valueIn(place)));
  }

  /** Tells whether the line that set a value had a part in the data of a Secret. */
  boolean goIntoSecret(List<Cause> causes) {
    return !causes.isEmpty() && rendered.hasLine(causes.getFirst().place());
  }

  private static String valueIn(Place place) {
    return DATA_KEY.matcher(place.text()).replaceFirst("");
  }

  /**
   * Returns the lines of a value.
   *
   * @param shown the value as the answer has it, which is masked if it is secret
   */
  List<Answer.Line> lines(List<Cause> causes, String shown) {
    return causes.stream()
        .map(cause -> {
          Place place = cause.place();
          return new Answer.Line(
              cause.kind(),
              cause.depth(),
              isOutside(place) ? outside.apply(place) : place.file(),
              isOutside(place) ? 0 : place.line(),
              cause.note(),
              shortened(text(place, shown)));
        })
        .toList();
  }

  private String text(Place place, String shown) {
    String text = place.text().strip();
    if (shown.contains(Redactor.MASK) || (rendered.hasLine(place) && !isCode(place))) {
      text = withoutValues(place);
    } else if (rendered.hasLine(place)) {
      text =
          STRING
              .matcher(text)
              .replaceAll(literal -> literal.group().equals(shown) ? "$0" : Redactor.MASK);
    }
    return known.withoutValues(text);
  }

  /**
   * A line that is one of many in a string cannot be told from code, so only a first key is kept.
   */
  private static String withoutValues(Place place) {
    String text = place.text().strip();
    boolean onlyNames =
        isCode(place)
            ? !ANY_LITERAL.matcher(OPTION.matcher(text).replaceAll("")).find()
            : place.file().equals(Cause.ARGUMENT) && !text.contains("=");
    if (onlyNames) {
      return text;
    }
    Matcher key = (isCode(place) || isOutside(place) ? CODE_KEY : DATA_KEY).matcher(text);
    return (key.lookingAt() ? key.group() + (isOutside(place) ? "" : " ") : "") + Redactor.MASK;
  }

  private static String shortened(String text) {
    return text.length() > LONGEST ? text.substring(0, LONGEST) + " ..." : text;
  }

  private static boolean isCode(Place place) {
    return place.file().endsWith(".k") || place.file().equals("<stdin>");
  }

  private static boolean isOutside(Place place) {
    return place.file().equals(Cause.ARGUMENT) || place.file().equals(Cause.OVERRIDE);
  }
}
