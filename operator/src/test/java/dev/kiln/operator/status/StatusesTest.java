package dev.kiln.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.manifest.Stamps;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Proofs;
import dev.kiln.operator.plan.Seal;
import dev.kiln.operator.render.Render;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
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

  /** Returns the status of a Ready source whose objects are all proven, with their health. */
  private KclSourceStatus proven(int count, int nameBytes) {
    var random = new Random(1);
    Map<ObjectId, Long> entries = new HashMap<>();
    while (entries.size() < count) {
      byte[] name = new byte[nameBytes];
      random.nextBytes(name);
      entries.put(ObjectId.core("Pod", "shop", HexFormat.of().formatHex(name)), 2L);
    }
    var ledger =
        new Ledger(
            Inventory.of(List.copyOf(entries.keySet())),
            new Stamps(entries),
            Ledger.EMPTY.approval(),
            "a",
            "d",
            Ledger.EMPTY.releases());
    return new Statuses(source, new KclSourceStatus.ServedBy("", ""), now, new Censor())
        .of(
            Report.of(new Outcome.Succeeded("done"))
                .claiming(ledger, null)
                .proving(new Proofs("key", entries, entries)));
  }

  @Test
  void proofsTakeSixteenBytesAnObjectAndGiveWayToAnInventoryThatNeedsTheRoom() {
    assertThat(proven(5_000, 16).proofs()).hasSizeBetween(80_000, 80_100);

    KclSourceStatus full = proven(Inventory.MAX_OBJECTS, 66);
    assertThat(full.objectCount()).isEqualTo(Inventory.MAX_OBJECTS);
    assertThat(full.proofs()).isNull();
  }

  @Test
  void noRunOfFailuresPushesTheLastGoodReleaseOutOfTheHistory() {
    var render = new Render("good", List.of(), List.of(), "d", Redactor.NONE, null);
    Ledger ledger =
        Ledger.EMPTY.with(Ledger.EMPTY.releases().startingFrom(render, Seal.NONE, true, now));
    source.setStatus(
        new Statuses(source, new KclSourceStatus.ServedBy("", ""), now, new Censor())
            .of(
                Report.of(new Outcome.Succeeded("done"))
                    .with(new Report.Attempt("good", null, List.of()))
                    .claiming(ledger, null)
                    .about(1)));
    for (int i = 0; i < 24; i++) {
      // Every other commit leaves the error as it was.
      reconcile(
          "r" + i, new Outcome.NotReady(Failure.permanent(Reason.COMPILE_ERROR, "error " + i / 2)));
    }
    assertThat(source.getStatus().history())
        .map(KclSourceStatus.HistoryEntry::revision)
        .hasSize(10)
        .startsWith("r23", "r21")
        .endsWith("good");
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
