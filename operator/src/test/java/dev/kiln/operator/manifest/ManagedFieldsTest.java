package dev.kiln.operator.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.Yaml;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManagedFieldsTest {
  private static ObjectNode object(String manager, String fields) {
    return Yaml.of(
        """
        metadata:
          managedFields:
            - {manager: kiln, operation: Apply, apiVersion: v1, fieldsV1: {"f:spec": {"f:a": {}}}}
            - {manager: %s, operation: Update, apiVersion: v1, fieldsV1: %s}
        spec: {a: 1, b: 2, ports: [{port: 80, name: x}, {port: 81, name: y}]}
        """
            .formatted(manager, fields));
  }

  @ParameterizedTest
  @CsvSource({
    "kubectl-edit,true,true",
    "kubectl,true,true",
    "kubectl-rollout,false,false",
    "kube-controller-manager,false,false",
    "some-tool,false,true",
    "kustomize-controller,false,true"
  })
  void onlyFieldsSetByHandOrByAnyToolBeforeAnAdoptionAreStrays(
      String manager, boolean always, boolean onAdoption) {
    ObjectNode object = object(manager, "{'f:spec': {'f:b': {}}}");
    assertThat(ManagedFields.of(object).strays().isEmpty()).isEqualTo(!always);
    assertThat(new ManagedFields(object, List.of(), true).strays().isEmpty())
        .isEqualTo(!onAdoption);
  }

  @Test
  void aTakeoverLeavesSteeringAnnotationsAndIgnoredFieldsWithTheirManager() {
    ObjectNode object =
        object(
            "kubectl-edit",
            """
            {"f:metadata": {"f:annotations": {"f:kiln.dev/prune": {}}}, "f:spec": {"f:b": {}, "f:ports": {'k:{"port":81}': {"f:name": {}}}}}\
            """);
    ArrayNode entries =
        new ManagedFields(object, List.of("/spec/ports/1/name"), false)
            .withStraysTaken(version -> version);
    assertThat(entries)
        .map(
            entry -> entry.path("manager").asText() + " " + FieldSets.paths(entry.path("fieldsV1")))
        .containsExactly(
            "kubectl-edit [metadata.annotations.kiln.dev/prune, spec.ports[port=81].name]",
            "kiln [spec.b, spec.a]");
  }

  @Test
  void theFingerprintIgnoresWhatControllersAdd() {
    long base = Observed.of(object("controller", "{}")).fingerprint();
    assertThat(Observed.of(object("controller", "{'f:spec': {'f:b': {}}}")).fingerprint())
        .isEqualTo(base);
    assertThat(Observed.of(object("kubectl-patch", "{'f:spec': {'f:b': {}}}")).fingerprint())
        .isNotEqualTo(base);
  }

  @Test
  void erasingASetRemovesItsFieldsAndMembers() {
    ObjectNode object = object("controller", "{}");
    FieldSets.erase(
        object,
        Yaml.of(
            "{'f:spec': {'f:b': {}, 'f:ports': {'k:{\"port\":80}': {'.': {}, 'f:port': {}}, 'k:{\"port\":81}': {'f:name': {}}}}}"));
    assertThat(object.path("spec")).isEqualTo(Yaml.of("{a: 1, ports: [{port: 81}]}"));
  }
}
