package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Finds the fields that a CRD makes immutable with a CEL rule such as {@code self == oldSelf}. The
 * rule's author chooses the words of its refusal, so only the CRD can tell.
 */
public final class FrozenFields {
  private static final String DEFAULT_MESSAGE = "failed rule: ";
  private static final Pattern UNCHANGED =
      Pattern.compile(
          "\\bself([\\w.?]*)\\s*==\\s*oldSelf\\1|\\boldSelf([\\w.?]*)\\s*==\\s*self\\2");

  private FrozenFields() {}

  /** Tells whether a refusal quotes such a rule, as it does if the rule has no message. */
  static boolean isDefaultMessage(String detail) {
    return detail.startsWith(DEFAULT_MESSAGE) && UNCHANGED.matcher(detail).find();
  }

  /** Returns the fields among some causes that such a rule of a CRD's version has refused. */
  public static List<String> among(List<Refusal.Cause> causes, JsonNode crd, String version) {
    return crd.at("/spec/versions")
        .valueStream()
        .filter(served -> served.path("name").asText().equals(version))
        .map(served -> served.at("/schema/openAPIV3Schema"))
        .flatMap(schema -> causes.stream().filter(cause -> isFrozen(schema, cause)))
        .map(Refusal.Cause::field)
        .distinct()
        .toList();
  }

  /** A rule stands at its field or, with a {@code fieldPath}, at one of the field's parents. */
  private static boolean isFrozen(JsonNode root, Refusal.Cause cause) {
    JsonNode schema = root;
    boolean frozen = hasRule(schema, cause, cause.field().equals("<nil>"));
    List<String> steps = List.of(cause.field().split("\\.(?![^\\[]*])|(?=\\[)"));
    for (int i = 0; i < steps.size() && !frozen; i++) {
      String step = steps.get(i);
      schema =
          schema.has("items")
              ? schema.path("items")
              : schema.path("properties").has(step)
                  ? schema.path("properties").path(step)
                  : schema.path("additionalProperties");
      frozen = hasRule(schema, cause, i == steps.size() - 1);
    }
    return frozen;
  }

  private static boolean hasRule(JsonNode schema, Refusal.Cause cause, boolean atField) {
    JsonNode rules = schema.path("x-kubernetes-validations");
    // A computed message can be anything, so it is the one that no other rule here claims.
    boolean claimed = rules.valueStream().anyMatch(rule -> gave(rule, cause));
    return rules
        .valueStream()
        .filter(rule -> atField || rule.has("fieldPath"))
        .filter(rule -> UNCHANGED.matcher(rule.path("rule").asText()).find())
        .anyMatch(
            rule -> gave(rule, cause) || (atField && !claimed && rule.has("messageExpression")));
  }

  private static boolean gave(JsonNode rule, Refusal.Cause cause) {
    return cause
        .detail()
        .equals(rule.path("message").asText(DEFAULT_MESSAGE + rule.path("rule").asText()).strip());
  }
}
