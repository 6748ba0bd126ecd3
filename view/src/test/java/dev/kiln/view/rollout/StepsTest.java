package dev.kiln.view.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class StepsTest {
  private static List<List<String>> steps(Map<String, List<String>> needs) {
    return Steps.of(new TreeSet<>(needs.keySet()), needs::get);
  }

  @Test
  void eachComesAfterAllThatItNeedsAndAnOutsiderDoesNotCount() {
    assertThat(
            steps(
                Map.of(
                    "prod",
                    List.of("canary", "db"),
                    "canary",
                    List.of("db"),
                    "db",
                    List.of("other"),
                    "docs",
                    List.of())))
        .containsExactly(List.of("db", "docs"), List.of("canary"), List.of("prod"));
  }

  @Test
  void aCycleIsOneLastStep() {
    assertThat(steps(Map.of("a", List.of("b"), "b", List.of("a"), "c", List.of())))
        .containsExactly(List.of("c"), List.of("a", "b"));
  }
}
