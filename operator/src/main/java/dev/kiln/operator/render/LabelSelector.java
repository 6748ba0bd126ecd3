package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The label selector of a lookup, from either of the forms that Kubernetes has for one. */
public record LabelSelector(List<Term> terms) {
  private static final String NAME = "[A-Za-z0-9](?:[-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?";
  private static final Pattern KEY = Pattern.compile("(?:[a-z0-9][-a-z0-9.]{0,252}/)?" + NAME);
  private static final Pattern VALUE = Pattern.compile("(?:" + NAME + ")?");
  private static final Pattern COMMA_OUTSIDE_BRACKETS = Pattern.compile(",(?![^(]*\\))");
  private static final Pattern COMPARISON = Pattern.compile("([^=!\\s]+)\\s*(==?|!=)\\s*(.*)");
  private static final Pattern MEMBERSHIP = Pattern.compile("(\\S+)\\s+(in|notin)\\s*\\((.*)\\)");
  private static final int MAX_LENGTH = 4096;

  /**
   * One requirement.
   *
   * @param values empty if it is only about whether the label is there
   */
  public record Term(String key, boolean negated, List<String> values) {
    public Term {
      require(KEY.matcher(key).matches(), "`" + key + "` is not a label's key");
      values.forEach(value ->
          require(VALUE.matcher(value).matches(), "`" + value + "` is not a label's value"));
    }

    boolean matches(JsonNode labels) {
      return negated
          != (labels.has(key) && (values.isEmpty() || values.contains(labels.get(key).asText())));
    }

    String text() {
      return values.isEmpty()
          ? (negated ? "!" : "") + key
          : "%s %s (%s)".formatted(key, negated ? "notin" : "in", String.join(",", values));
    }
  }

  /** Reads a selector, or throws {@link IllegalArgumentException} with what is wrong. */
  static LabelSelector of(@Nullable JsonNode written) {
    if (written == null
        || written.isNull()
        || (written.isTextual() && written.asText().isBlank())) {
      return new LabelSelector(List.of());
    }
    require(
        written.toString().length() <= MAX_LENGTH,
        "it is longer than " + MAX_LENGTH + " characters");
    if (written.isTextual()) {
      return new LabelSelector(
          Arrays.stream(COMMA_OUTSIDE_BRACKETS.split(written.asText(), -1))
              .map(term -> parse(term.strip()))
              .toList());
    }
    requireOnly(written, List.of("matchLabels", "matchExpressions"));
    JsonNode labels = written.path("matchLabels");
    JsonNode expressions = written.path("matchExpressions");
    require(labels.isObject() || isAbsent(labels), "matchLabels must be a map");
    require(expressions.isArray() || isAbsent(expressions), "matchExpressions must be a list");
    return new LabelSelector(
        Stream.concat(
                labels
                    .propertyStream()
                    .map(label -> new Term(label.getKey(), false, List.of(text(label.getValue())))),
                expressions.valueStream().map(LabelSelector::expression))
            .toList());
  }

  private static Term parse(String term) {
    Matcher membership = MEMBERSHIP.matcher(term);
    Matcher comparison = COMPARISON.matcher(term);
    if (membership.matches()) {
      return new Term(
          membership.group(1),
          membership.group(2).equals("notin"),
          Arrays.stream(membership.group(3).split(",", -1)).map(String::strip).toList());
    } else if (comparison.matches()) {
      return new Term(
          comparison.group(1), comparison.group(2).equals("!="), List.of(comparison.group(3)));
    }
    return new Term(term.replaceFirst("^!\\s*", ""), term.startsWith("!"), List.of());
  }

  private static Term expression(JsonNode written) {
    requireOnly(written, List.of("key", "operator", "values"));
    String operator = written.path("operator").asText();
    List<String> values = written.path("values").valueStream().map(LabelSelector::text).toList();
    switch (operator) {
      case "In", "NotIn" -> require(!values.isEmpty(), operator + " needs a list of values");
      case "Exists", "DoesNotExist" -> require(values.isEmpty(), operator + " takes no values");
      default ->
          require(
              false,
              "the operator must be In, NotIn, Exists or DoesNotExist, not `" + operator + "`");
    }
    return new Term(written.path("key").asText(), operator.contains("Not"), values);
  }

  private static String text(JsonNode value) {
    require(value.isTextual(), "the value " + value + " must be in quotes");
    return value.asText();
  }

  private static boolean isAbsent(JsonNode value) {
    return value.isMissingNode() || value.isNull();
  }

  /** A field that was ignored would select every object. */
  private static void requireOnly(JsonNode written, List<String> fields) {
    String known = String.join(", ", fields);
    require(written.isObject(), "expected a map with " + known);
    written.forEachEntry(
        (name, _) -> require(fields.contains(name), "`" + name + "` is not one of " + known));
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  public boolean matches(JsonNode object) {
    return terms.stream().allMatch(term -> term.matches(object.path("metadata").path("labels")));
  }

  /** Returns the form that the API server takes. */
  public String text() {
    return terms.stream().map(Term::text).collect(Collectors.joining(","));
  }
}
