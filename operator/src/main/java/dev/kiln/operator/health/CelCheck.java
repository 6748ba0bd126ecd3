package dev.kiln.operator.health;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cel.bundle.Cel;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelOptions;
import dev.cel.common.CelValidationException;
import dev.cel.common.types.SimpleType;
import dev.cel.common.values.NullValue;
import dev.cel.extensions.CelOptionalLibrary;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One entry of {@code spec.healthChecks}, compiled. */
final class CelCheck {
  private static final int MAX_ITERATIONS = 10_000;
  private static final Cel CEL = environment();

  private final CelRuntime.Program current;
  private final CelRuntime.@Nullable Program failed;

  CelCheck(KclSourceSpec.HealthCheck check) {
    current = compile(check.current(), check.kind());
    failed = check.failed() == null ? null : compile(check.failed(), check.kind());
  }

  private static Cel environment() {
    var builder =
        CelFactory.plannerCelBuilder()
            .setOptions(
                CelOptions.current()
                    .comprehensionMaxIterations(MAX_ITERATIONS)
                    .enableHeterogeneousNumericComparisons(true)
                    .build())
            .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
            .addCompilerLibraries(CelOptionalLibrary.INSTANCE)
            .addRuntimeLibraries(CelOptionalLibrary.INSTANCE);
    List.of("self", "apiVersion", "kind", "metadata", "spec", "status", "data")
        .forEach(name -> builder.addVar(name, SimpleType.DYN));
    return builder.build();
  }

  private static CelRuntime.Program compile(String expression, String kind) {
    try {
      return CEL.createProgram(CEL.compile(expression).getAst());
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
        new HashMap<>(Map.of("self", value(object), "status", Map.of()));
    object.forEachEntry((name, field) -> variables.put(name, value(field)));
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

  private static Object value(JsonNode node) {
    return switch (node.getNodeType()) {
      case OBJECT ->
          node.propertyStream()
              .collect(Collectors.toMap(Map.Entry::getKey, field -> value(field.getValue())));
      case ARRAY -> node.valueStream().map(CelCheck::value).toList();
      case NUMBER -> node.isIntegralNumber() ? (Object) node.asLong() : (Object) node.asDouble();
      case BOOLEAN -> node.asBoolean();
      case STRING -> node.asText();
      default -> NullValue.NULL_VALUE;
    };
  }
}
