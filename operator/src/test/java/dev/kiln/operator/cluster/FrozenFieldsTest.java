package dev.kiln.operator.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.Yaml;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FrozenFieldsTest {
  private static final String CRD =
      """
      spec:
        versions:
          - name: v1
            schema:
              openAPIV3Schema:
                properties:
                  spec:
                    x-kubernetes-validations:
                      - {rule: self.zone == oldSelf.zone, fieldPath: .zone, message: stays}
                      - {rule: self.min == oldSelf.max, message: out of order}
                    properties:
                      zone: {}
                      size:
                        x-kubernetes-validations:
                          - {rule: self > 0, message: too small}
                          - {rule: oldSelf == self, messageExpression: "'was ' + string(oldSelf)"}
                      disks:
                        items:
                          properties:
                            class: {x-kubernetes-validations: [{rule: self == oldSelf, message: fixed}]}
                      tags:
                        additionalProperties: {x-kubernetes-validations: [{rule: self == oldSelf, message: kept}]}
      """;

  @ParameterizedTest
  @CsvSource({
    "v1, spec.zone, stays, true",
    "v1, spec.size, was 3, true",
    "v1, spec.disks[0].class, fixed, true",
    "v1, spec.tags[a.b/c], kept, true",
    "v1, spec.size, too small, false",
    "v1, spec, out of order, false",
    "v1, spec.zone, fixed, false",
    "v2, spec.zone, stays, false"
  })
  void aFieldIsFrozenIfTheRuleThatRefusedItComparesItWithItsOldSelf(
      String version, String field, String detail, boolean frozen) {
    assertThat(FrozenFields.among(List.of(new Refusal.Cause(field, detail)), Yaml.of(CRD), version))
        .isEqualTo(frozen ? List.of(field) : List.of());
  }
}
