package dev.kiln.operator.health;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.ObjectId;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HealthRulesTest {
  private static Health judge(List<KclSourceSpec.HealthCheck> checks, String type, String fields) {
    String[] parts = type.split("/", 2);
    return new HealthRules(checks)
        .judge(
            new ObjectId(parts[0], parts[1], "shop", "a"),
            Yaml.of("{metadata: {generation: 2}, " + fields + "}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          IN_PROGRESS | apps/Deployment  | spec: {replicas: 0}
          IN_PROGRESS | apps/Deployment  | status: {observedGeneration: 1, replicas: 1, updatedReplicas: 1, availableReplicas: 1, readyReplicas: 1, conditions: [{type: Available, status: "True"}]}
          CURRENT     | apps/Deployment  | status: {observedGeneration: 2, replicas: 1, updatedReplicas: 1, availableReplicas: 1, readyReplicas: 1, conditions: [{type: Available, status: "True"}]}
          IN_PROGRESS | apps/Deployment  | status: {observedGeneration: 2, replicas: 2, updatedReplicas: 1, availableReplicas: 2, readyReplicas: 2, conditions: [{type: Available, status: "True"}]}
          IN_PROGRESS | apps/StatefulSet | status: {replicas: 1, readyReplicas: 1, currentRevision: a, updateRevision: b}
          CURRENT     | apps/StatefulSet | status: {replicas: 1, readyReplicas: 1, currentRevision: b, updateRevision: b}
          CURRENT     | apps/StatefulSet | spec: {replicas: 3, updateStrategy: {rollingUpdate: {partition: 2}}}, status: {replicas: 3, readyReplicas: 3, updatedReplicas: 1}
          IN_PROGRESS | apps/DaemonSet   | status: {desiredNumberScheduled: 0}
          CURRENT     | apps/DaemonSet   | status: {observedGeneration: 2, desiredNumberScheduled: 0}
          IN_PROGRESS | batch/Job        | status: {active: 1}
          CURRENT     | batch/Job        | status: {conditions: [{type: Complete, status: "True"}]}
          FAILED      | batch/Job        | status: {conditions: [{type: Failed, status: "True"}]}
          FAILED      | /Pod             | status: {phase: Running, containerStatuses: [{state: {waiting: {reason: CrashLoopBackOff}}}]}
          CURRENT     | /Pod             | status: {phase: Succeeded}
          IN_PROGRESS | /PersistentVolumeClaim | status: {phase: Pending}
          IN_PROGRESS | kiln.dev/KclSource | spec: {}
          CURRENT     | x.io/Widget      | spec: {}
          IN_PROGRESS | x.io/Widget      | status: {conditions: [{type: Ready, status: "False"}]}
          IN_PROGRESS | x.io/Widget      | status: {conditions: [{type: Ready, status: "True"}, {type: Reconciling, status: "True"}]}
          """)
  void kstatusJudgesBuiltInAndCustomKinds(Health.State expected, String type, String fields) {
    assertThat(judge(List.of(), type, fields).state()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          replicas: 2, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1 | 1 new Pod is not ready
          replicas: 3, updatedReplicas: 1, readyReplicas: 3, availableReplicas: 3 | 2 old Pods have yet to end
          replicas: 1, updatedReplicas: 1                                         | 1 of 1 Pods is not ready
          replicas: 1, readyReplicas: 1, availableReplicas: 1                     | 1 of 1 Pods is not updated
          conditions: [{type: ReplicaFailure, status: "True", message: no quota}] | ReplicaFailure=True: no quota
          """)
  void aRolloutsMessageNamesWhatIsWrong(String status, String expected) {
    assertThat(judge(List.of(), "apps/Deployment", "status: {" + status + "}").message())
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CURRENT     | status.conditions.filter(c, c.type == 'Synced').all(c, c.status == 'True')
          CURRENT     | self.status.size > 1.5 && status.nothing == null && has(status.size)
          CURRENT     | status.?missing.orValue(1) == 1
          IN_PROGRESS | status.missing == 1
          IN_PROGRESS | status.size
          """)
  void celSeesTheObjectsFields(Health.State expected, String current) {
    var check = new KclSourceSpec.HealthCheck("x.io/v1", "Widget", current, "status.broken");
    assertThat(
            judge(
                    List.of(check),
                    "x.io/Widget",
                    "status: {size: 2, nothing: null, conditions: [{type: Synced, status: 'True'}]}")
                .state())
        .isEqualTo(expected);
  }

  @Test
  void celStopsALongLoop() {
    var check =
        new KclSourceSpec.HealthCheck(
            "x.io/v1", "Widget", "status.all.all(a, status.all.all(b, a == b))", null);
    assertThat(
            judge(List.of(check), "x.io/Widget", "status: {all: [" + "1, ".repeat(200) + "]}")
                .message())
        .contains("iteration budget exceeded");
  }

  @Test
  void invalidCelNamesItsKind() {
    assertThatThrownBy(() ->
            new HealthRules(
                List.of(new KclSourceSpec.HealthCheck("x.io/v1", "Widget", "status.", null))))
        .hasMessageContaining("Widget is not valid CEL");
  }
}
