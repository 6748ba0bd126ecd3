package dev.kiln.operator.health;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cel.common.CelValidationException;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One entry of {@code spec.healthChecks}, compiled. */
final class CelCheck {

  private final CelRuntime.Program current;
  private final CelRuntime.@Nullable Program failed;

  CelCheck(KclSourceSpec.HealthCheck check) {
    current = compile(check.current(), check.kind());
    failed = check.failed() == null ? null : compile(check.failed(), check.kind());
  }

  private static CelRuntime.Program compile(String expression, String kind) {
    try {
      return Cel.compile(expression);
    } catch (CelValidationException | CelEvaluationException e) {
      throw Failure.permanent(
              Reason.UNHEALTHY,
              "the health check of " + kind + " is not valid CEL: " + e.getMessage())
          .exception();
    }
  }

  /** An expression that reads a field which is not there yet counts as false. */
  Health judge(JsonNode object) {
    Map<String, Object> variables =
        new HashMap<>(Map.of("self", Cel.value(object), "status", Map.of()));
    object.forEachEntry((name, field) -> variables.put(name, Cel.value(field)));
    if (failed != null && evaluate(failed, variables).isEmpty()) {
      return Health.failed("the health check's `failed` is true");
    }
    return evaluate(current, variables)
        .map(why -> Health.inProgress("the health check's `current` " + why))
        .orElse(Health.CURRENT);
  }

  /** Returns why an expression is not true. */
  private static Optional<String> evaluate(
      CelRuntime.Program program, Map<String, Object> variables) {
    try {
      return program.eval(variables) instanceof Boolean result
          ? Optional.of("is false").filter(_ -> !result)
          : Optional.of("gives no bool");
    } catch (CelEvaluationException e) {
      // The message may quote a value, and the object may be a Secret.
      return Optional.of(
          "cannot be evaluated: "
              + e.getErrorCode().name().toLowerCase(Locale.ROOT).replace('_', ' '));
    }
  }
}
