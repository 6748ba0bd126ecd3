package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.Yaml;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepeatsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          env: [{name: A, value: x}, {name: B}, {name: A, value: z}] | env: [{name: B}, {name: A, value: z}]
          env: [{name: A}, {name: A}, {name: B, value: $(A)}]        | env: [{name: A}, {name: B, value: $(A)}]
          env: [{name: A}, {name: B, value: $(A)}, {name: A}]        |
          env: [{name: A, value: x}, {name: A, value: $(A)y}]        |
          ports: [{containerPort: 80}, {containerPort: 80}]          | ports: [{containerPort: 80}]
          ports: [{containerPort: 80, name: a}, {containerPort: 80}] |
          """)
  void aRepeatIsDroppedOnlyIfItHasNoEffect(String container, String expected) {
    String job = "spec: {template: {spec: {containers: [{%s}]}}}";
    ObjectNode object = Yaml.of(job.formatted(container));
    Repeats.drop(object);
    assertThat(object).isEqualTo(Yaml.of(job.formatted(expected == null ? container : expected)));
  }
}
