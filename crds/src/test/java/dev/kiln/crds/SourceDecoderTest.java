package dev.kiln.crds;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourceDecoderTest {
  private static final YAMLMapper YAML = new YAMLMapper();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "maxPrune: 2147483648",
        "maxPrune: 99999999999",
        "drift: Later",
        "argumentsFrom: [{kind: Vault, name: a}]",
        "files: [null]",
        "source: {bucket: {}}",
        "later: true"
      })
  void aFieldOfTheSpecThatCannotBeReadIsNamedAndTheRestIsKept(String field) throws IOException {
    KclSource source = YAML.readValue("spec: {path: app, " + field + "}", KclSource.class);
    assertThat(source.unreadable()).containsOnlyKeys(field.split(":", 2)[0]);
    assertThat(source.getSpec().path()).isEqualTo("app");
    assertThat(source.getSpec().source()).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "objectCount: 2147483648",
        "observedGeneration: 1.0e+30",
        "diagnostics: [{line: 99999999999}]",
        "history: [{generation: 99999999999999999999}]",
        "conditions: [{type: Ready}, {}]"
      })
  void aFieldOfTheStatusThatCannotBeReadIsLeftOutAndTheInventoryIsKept(String field)
      throws IOException {
    KclSource source = YAML.readValue("status: {inventory: kept, " + field + "}", KclSource.class);
    assertThat(source.unreadable()).isEmpty();
    assertThat(source.getStatus())
        .isEqualTo(YAML.readValue("inventory: kept", KclSourceStatus.class));
  }

  @Test
  void textsThatAStatusLacksAreEmpty() throws IOException {
    KclSourceStatus status =
        YAML.readValue(
            "{history: [{}], diagnostics: [{}], plan: {changes: [{}]}}", KclSourceStatus.class);
    assertThat(status.history().getFirst().revision()).isEmpty();
    assertThat(status.diagnostics().getFirst().message()).isEmpty();
    assertThat(status.plan().id()).isEmpty();
    assertThat(status.plan().changes().getFirst().action()).isEmpty();
  }

  @Test
  void argumentsMayHave500Levels() {
    assertThat(withArguments(500).getSpec().arguments()).isNotNull();
    assertThat(withArguments(501).unreadable()).containsOnlyKeys("arguments");
    assertThat(withArguments(100_000).getSpec().arguments()).isNull();
  }

  private static KclSource withArguments(int levels) {
    ObjectNode source = YAML.createObjectNode();
    ObjectNode inner = source.putObject("spec").putObject("arguments");
    for (int i = 0; i < levels; i++) {
      inner = inner.putObject("a");
    }
    return KclSource.of(source);
  }
}
