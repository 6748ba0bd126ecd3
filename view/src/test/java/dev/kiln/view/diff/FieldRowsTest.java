package dev.kiln.view.diff;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;
import java.util.List;
import org.junit.jupiter.api.Test;

class FieldRowsTest {
  private static final String RENDERED =
      "{'spec': {'cpu': '1000m', 'gone': 1, 'omitted': false, 'replicas': 2, 'args': ['a'], 'env': [{'name': 'A', 'value': '1'}]}}";
  private static final String LIVE =
      """
      {'spec': {'cpu': '1', 'defaulted': true, 'replicas': 7, 'args': ['a'],
                'env': [{'name': 'B', 'value': '2'}, {'name': 'A', 'value': '1'}]}}\
      """;
  private static final String OWNERS =
      """
      {'managedFields': [
        {'manager': 'kiln', 'operation': 'Apply', 'fieldsV1': {'f:spec': {'f:cpu': {}, 'f:omitted': {}, 'f:args': {},
           'f:env': {'k:{\\'name\\':\\'A\\'}': {'.': {}, 'f:name': {}, 'f:value': {}}}}}},
        {'manager': 'kubectl-edit', 'operation': 'Update', 'fieldsV1': {'f:spec': {'f:replicas': {},
           'f:env': {'k:{\\'name\\':\\'B\\'}': {'.': {}, 'f:name': {}, 'f:value': {}}}}}}]}\
      """;

  private static ObjectNode json(String text) {
    return Json.parse(text.replace('\'', '"').getBytes(UTF_8));
  }

  private static List<String> marked(List<String> ignored, boolean applied) {
    return FieldRows.of(
            json(RENDERED), json(LIVE), json(LIVE).set("metadata", json(OWNERS)), ignored, applied)
        .stream()
        .filter(row -> row.mark() != FieldRow.Mark.NONE)
        .map(row ->
            "%s %s %s>%s %s"
                .formatted(row.mark(), row.label(), row.rendered(), row.live(), row.managers()))
        .toList();
  }

  @Test
  void whatOthersChangedAddedOrRemovedIsDriftAndTheServersOwnSpellingIsNot() {
    assertThat(marked(List.of(), true))
        .containsExactly(
            "DRIFT name null>B [kubectl-edit]",
            "DRIFT value null>2 [kubectl-edit]",
            "DRIFT gone 1>null []",
            "DRIFT replicas 2>7 [kubectl-edit]");
  }

  @Test
  void anIgnoredFieldIsLeftAlone() {
    assertThat(marked(List.of("/spec/replicas"), true))
        .contains("IGNORED replicas 2>7 [kubectl-edit]", "DRIFT gone 1>null []");
  }

  @Test
  void anObjectThatTheReleaseHasNotReachedHasNoDrift() {
    assertThat(marked(List.of(), false)).isEmpty();
  }
}
