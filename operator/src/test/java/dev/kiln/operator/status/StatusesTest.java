package dev.kiln.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.plan.Outcome;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusesTest {
  private final KclSource source = Yaml.source("source: {inline: x}");
  private Instant now = Instant.EPOCH;

  private KclSourceStatus reconcile(String revision, Outcome outcome) {
    now = now.plusSeconds(60);
    var statuses = new Statuses(source, new KclSourceStatus.ServedBy("", ""), now, new Censor());
    source.setStatus(
        statuses.of(Report.of(outcome).with(new Report.Attempt(revision, null, List.of()))));
    return source.getStatus();
  }

  @Test
  void theSameOutcomeLaterIsTheSameStatusAlsoAfterBeingStored() {
    KclSourceStatus first = reconcile("a", new Outcome.Succeeded("done"));
    source.setStatus(
        Json.MAPPER.convertValue(Json.MAPPER.valueToTree(first), KclSourceStatus.class));
    assertThat(source.getStatus()).isEqualTo(first);
    assertThat(reconcile("a", new Outcome.Succeeded("done"))).isEqualTo(first);
  }

  @ParameterizedTest
  @CsvSource({"true,Stalled", "false,Reconciling"})
  void aFailureIsStalledOrReconcilingAndNeverBoth(boolean permanent, String type) {
    assertThat(
            reconcile(
                    "a",
                    new Outcome.NotReady(
                        new Failure(Reason.APPLY_FAILED, "no", List.of(), permanent)))
                .conditions())
        .map(condition ->
            condition.getType()
                + "="
                + condition.getStatus()
                + "@"
                + condition.getObservedGeneration())
        .containsExactly("Ready=False@1", type + "=True@1");
  }

  @Test
  void historyKeepsHowEachOfTheLastTenRevisionsEnded() {
    for (int i = 0; i < 12; i++) {
      reconcile("r" + i, new Outcome.NotReady(Failure.temporary(Reason.FORBIDDEN, "no")));
      reconcile("r" + i, new Outcome.Succeeded("done"));
    }
    assertThat(source.getStatus().history())
        .allMatch(entry -> entry.reason().equals("Succeeded"))
        .map(KclSourceStatus.HistoryEntry::revision)
        .hasSize(10)
        .startsWith("r11")
        .endsWith("r2");
  }
}
