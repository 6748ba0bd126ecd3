package dev.kiln.operator.health;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelOptions;
import dev.cel.common.CelValidationException;
import dev.cel.common.types.SimpleType;
import dev.cel.common.values.NullValue;
import dev.cel.extensions.CelOptionalLibrary;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Expressions in CEL, over JSON. */
public final class Cel {
  private static final int MAX_ITERATIONS = 10_000;
  private static final dev.cel.bundle.Cel CEL = environment();

  /** The rules of Kiln's own CRD, which are few. */
  private static final Map<String, CelRuntime.Program> RULES = new ConcurrentHashMap<>();

  private Cel() {}

  /** Tells whether a CRD's rule is true of a value. */
  public static boolean holds(String rule, JsonNode self) {
    try {
      CelRuntime.Program program = RULES.get(rule);
      if (program == null) {
        program = compile(rule);
        RULES.put(rule, program);
      }
      return program.eval(Map.of("self", value(self))).equals(true);
    } catch (CelValidationException | CelEvaluationException e) {
      throw new IllegalArgumentException(rule, e);
    }
  }

  static CelRuntime.Program compile(String expression)
      throws CelValidationException, CelEvaluationException {
    return CEL.createProgram(CEL.compile(expression).getAst());
  }

  private static dev.cel.bundle.Cel environment() {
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

  static Object value(JsonNode node) {
    return switch (node.getNodeType()) {
      case OBJECT ->
          node.propertyStream()
              .collect(Collectors.toMap(Map.Entry::getKey, field -> value(field.getValue())));
      case ARRAY -> node.valueStream().map(Cel::value).toList();
      case NUMBER -> node.isIntegralNumber() ? (Object) node.asLong() : (Object) node.asDouble();
      case BOOLEAN -> node.asBoolean();
      case STRING -> node.asText();
      default -> NullValue.NULL_VALUE;
    };
  }
}
