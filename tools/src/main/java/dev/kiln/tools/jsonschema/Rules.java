package dev.kiln.tools.jsonschema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.tools.data.Literals;
import java.util.ArrayList;
import java.util.List;

/** Writes the keywords that bound one number, string or list as conditions. */
final class Rules {
  /** The builtins and modules that conditions use, which an attribute of that name would hide. */
  static final List<String> WORDS = List.of("len", "regex", "isunique", "abs", "round");

  /** The keywords about all the keys of an object, which a check in its own schema cannot see. */
  static final List<String> OF_ALL_KEYS =
      List.of("patternProperties", "propertyNames", "minProperties", "maxProperties");

  /** A condition, and what it asks in words that follow "must". */
  record Rule(String condition, String demand) {}

  private final Shape shape;
  private final String subject;
  private final List<Rule> rules = new ArrayList<>();

  private Rules(Shape shape, String subject) {
    this.shape = shape;
    this.subject = subject;
  }

  /** Returns the rules for an expression whose value is known to be of a kind. */
  static List<Rule> of(Shape shape, Kind kind, String subject) {
    var rules = new Rules(shape, subject);
    switch (kind) {
      case INTEGER, FLOAT -> rules.number();
      case STRING -> rules.string();
      case ARRAY -> rules.list();
      default -> {}
    }
    return rules.rules;
  }

  static Rule among(List<JsonNode> values, String subject) {
    String list = String.join(", ", values.stream().map(Literals::inline).toList());
    return new Rule(subject + " in [" + list + "]", "be one of " + list);
  }

  private void number() {
    for (Part part : shape.parts) {
      bound(part, "minimum", "exclusiveMinimum", ">", "at least", "more than");
      bound(part, "maximum", "exclusiveMaximum", "<", "at most", "less than");
    }
    for (Part factor : shape.all("multipleOf")) {
      String n = number(factor);
      if (factor.json().asDouble() <= 0) {
        throw factor.error("this must be more than 0");
      }
      // 0.3 is a multiple of 0.1 only if the last digits of the floats are left aside.
      String condition =
          Literals.isInteger(factor.json())
              ? subject + " % " + n + " == 0"
              : "abs(%1$s / %2$s - round(%1$s / %2$s)) < 0.000001".formatted(subject, n);
      rules.add(new Rule(condition, "be a multiple of " + n));
    }
  }

  /** Up to draft 4, the exclusive keyword is a switch of the other. */
  private void bound(
      Part part, String inclusive, String exclusive, String beyond, String from, String past) {
    JsonNode strict = part.json().path(exclusive);
    boolean switched = strict.isBoolean() && strict.asBoolean();
    if (part.has(inclusive)) {
      compare(switched ? beyond : beyond + "=", part.child(inclusive), switched ? past : from);
    }
    if (part.has(exclusive) && !strict.isBoolean()) {
      compare(beyond, part.child(exclusive), past);
    }
  }

  private void compare(String operator, Part limit, String words) {
    rules.add(
        new Rule(
            subject + " " + operator + " " + number(limit), "be " + words + " " + number(limit)));
  }

  private void string() {
    size("Length", "characters");
    for (Part pattern : shape.all("pattern")) {
      String text = pattern.json().asText();
      shape
          .shapes
          .patterns
          .test(subject, text, pattern)
          .ifPresent(test -> rules.add(new Rule(test, "match " + text)));
    }
  }

  private void list() {
    size("Items", "items");
    if (shape.all("uniqueItems").stream().anyMatch(flag -> flag.json().asBoolean())) {
      rules.add(new Rule("isunique(" + subject + ")", "have no item twice"));
    }
  }

  private void size(String suffix, String unit) {
    for (Part limit : shape.all("min" + suffix)) {
      rules.add(
          new Rule(
              "len(" + subject + ") >= " + number(limit),
              "have " + number(limit) + " or more " + unit));
    }
    for (Part limit : shape.all("max" + suffix)) {
      rules.add(
          new Rule(
              "len(" + subject + ") <= " + number(limit),
              "have " + number(limit) + " or fewer " + unit));
    }
  }

  static String number(Part part) {
    if (!part.json().isNumber() || !Double.isFinite(part.json().asDouble())) {
      throw part.error("this must be a number");
    }
    return Literals.inline(part.json());
  }
}
