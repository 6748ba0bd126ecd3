package dev.kiln.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.diagnostic.Cause;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * Each case of {@code causes.txt} starts with a comment such as {@code # why a.0.b -D x=1}. {@code
 * -Dscripts.update} rewrites what they expect.
 */
class TraceTest {
  private static final Path CASES = Path.of("src/test/traces/causes.txt");

  @TestFactory
  Stream<DynamicTest> eachValueHasItsCauses() throws IOException {
    if (Boolean.getBoolean("scripts.update")) {
      Files.writeString(
          CASES,
          Script.read(CASES).stream()
              .map(script -> script.expecting(causes(script)))
              .collect(Collectors.joining("\n")));
    }
    return Script.read(CASES).stream()
        .map(script ->
            DynamicTest.dynamicTest(
                script.name(), () -> assertThat(causes(script)).isEqualTo(script.expected())));
  }

  @Test
  void aTracedRunOfEachScriptGivesTheSameOutputAndALineForEachValue() throws IOException {
    for (Path file : Script.files()) {
      for (Script script : Script.read(file)) {
        if (Programs.run(script.request()) instanceof Result.Success<Output> plain) {
          Output traced = Programs.output(Programs.run(script.request().flag(Request.Flag.TRACE)));
          assertThat(traced.yaml()).as(script.name()).isEqualTo(plain.output().yaml());
          traced.documents().forEach(document -> requireCauses(traced, document, script.name()));
        }
      }
    }
  }

  @Test
  void anOrdinaryRunKeepsNoCauses() {
    Output output = Programs.output(Programs.run(Programs.program("x = 1")));
    assertThat(output.explain(output.documents(), List.of(0, "x"))).isEmpty();
  }

  private static void requireCauses(Output output, @Nullable Object value, String script) {
    if (value instanceof Map<?, ?> map) {
      map.forEach((key, member) -> {
        assertThat(output.explain(map, List.of(key))).as(script + ": " + key).isNotEmpty();
        requireCauses(output, member, script);
      });
    } else if (value instanceof List<?> list) {
      list.forEach(item -> requireCauses(output, item, script));
    }
  }

  private static String causes(Script script) {
    String[] words = script.source().lines().findFirst().orElseThrow().split(" ", -1);
    Request.Builder request = script.request().flag(Request.Flag.TRACE);
    if (words.length > 3 && words[3].equals("-O")) {
      request.overrides(List.of(words[4]));
    } else if (words.length > 3) {
      String[] argument = words[4].split("=", 2);
      request.argumentText(argument[0], argument[1]);
    }
    List<Object> steps = new ArrayList<>(List.of(0));
    for (String step : words[2].split("\\.", -1)) {
      steps.add(step.matches("[0-9]+") ? Integer.valueOf(step) : step);
    }
    Output output = Programs.output(Programs.run(request));
    return output.explain(output.documents(), steps).stream()
        .map(TraceTest::line)
        .collect(Collectors.joining("\n"));
  }

  private static String line(Cause cause) {
    return "%s%s %s:%d%s  %s"
        .formatted(
            "  ".repeat(cause.depth()),
            cause.kind(),
            cause.place().file(),
            cause.place().line(),
            cause.note().isEmpty() ? "" : " (" + cause.note() + ")",
            cause.place().text().strip());
  }
}
