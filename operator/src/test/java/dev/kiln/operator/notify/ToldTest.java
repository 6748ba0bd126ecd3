package dev.kiln.operator.notify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Receiver.Event;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Json;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ToldTest {
  private static final String ONE = "1".repeat(40);
  private static final String TWO = "2".repeat(40);

  private Told told = Told.before(KclSourceStatus.EMPTY);
  private boolean contested;

  private static KclSourceStatus status(String reason, String commit, String more) {
    return status(reason, commit, more, "");
  }

  private static KclSourceStatus status(
      String reason, String commit, String more, String conditions) {
    return Json.MAPPER.convertValue(
        Yaml.of(
            "{lastAttemptedRevision: 'main@sha1:%s', conditions: [{type: Ready, status: '%s', reason: %s, message: why}, %s], %s}"
                .formatted(
                    commit,
                    reason.equals("Succeeded") ? "True" : "False",
                    reason,
                    conditions,
                    more)),
        KclSourceStatus.class);
  }

  private List<Notice> notices(KclSourceStatus status) {
    Told.Next next = told.after(status, contested);
    told = next.told();
    return next.notices();
  }

  private List<String> messages(KclSourceStatus... statuses) {
    return Stream.of(statuses)
        .flatMap(status -> notices(status).stream())
        .filter(Notice.Message.class::isInstance)
        .map(notice -> notice.events() + " " + ((Notice.Message) notice).reason())
        .toList();
  }

  private List<String> messages(String... reasons) {
    return messages(
        Stream.of(reasons).map(reason -> status(reason, ONE, "")).toArray(KclSourceStatus[]::new));
  }

  private static String error(int line) {
    return "diagnostics: [{severity: Error, message: hunter, file: app/main.k, line: "
        + line
        + "}]";
  }

  @Test
  void aFailureIsToldOnceThroughItsRetriesAndSoIsTheRecovery() {
    assertThat(
            messages(
                "Progressing",
                "Succeeded",
                "ApplyFailed",
                "Progressing",
                "ApplyFailed",
                "Progressing",
                "Succeeded",
                "Succeeded"))
        .containsExactly("[FAILURE] ApplyFailed", "[RECOVERY] Succeeded");
  }

  @Test
  void aPlanThatWaitsIsToldAndItsApprovalIsNoRecovery() {
    assertThat(
            messages(
                "DependencyNotReady",
                "OutsideWindow",
                "AwaitingApproval",
                "AwaitingApproval",
                "Succeeded"))
        .containsExactly("[HELD] OutsideWindow", "[HELD] AwaitingApproval");
  }

  private static String rollback(int from, String cause) {
    return "release: 1, releases: {rollback: {from: %d, to: 1, cause: %s}}".formatted(from, cause);
  }

  @Test
  void aRollbackIsToldOnceWhateverItWaitsForAndEndsInARecovery() {
    assertThat(
            messages(
                status("Progressing", ONE, rollback(2, "null")),
                status("PruneHeld", ONE, rollback(2, "null") + ", plan: {id: a}"),
                status("RolledBack", ONE, rollback(2, "null") + ", plan: {id: b}"),
                status("RolledBack", TWO, rollback(2, "null")),
                status("Succeeded", TWO, "")))
        .containsExactly("[ROLLBACK, HELD] PruneHeld", "[RECOVERY] Succeeded");
  }

  @Test
  void eachReleaseThatGoesBackByItselfIsAFailureAndARollback() {
    assertThat(
            messages(
                status("RolledBack", ONE, rollback(2, "Unhealthy")),
                status("Progressing", TWO, "release: 3"),
                status("RolledBack", TWO, rollback(3, "Unhealthy"))))
        .containsExactly("[FAILURE, ROLLBACK] RolledBack", "[FAILURE, ROLLBACK] RolledBack");
  }

  @Test
  void aFixThatDoesNotRenderIsAFailureOfItsOwn() {
    told = Told.before(status("RolledBack", ONE, rollback(2, "null")));
    String rendered = "{type: Rendered, status: 'False', reason: CompileError, message: typo}";

    assertThat(notices(status("RolledBack", TWO, rollback(2, "null") + ", " + error(3), rendered)))
        .containsExactly(
            new Notice.Message(
                Set.of(Event.FAILURE), "CompileError", "app/main.k:3: typo", "main@sha1:" + TWO),
            new Notice.CommitStatus(
                Set.of(Event.FAILURE), TWO, Notice.State.FAILURE, "CompileError at app/main.k:3"));
  }

  @Test
  void aJobThatFailsAgainAfterARetryIsNews() {
    assertThat(
            messages(
                status("Unhealthy", ONE, "release: 2"),
                status("Progressing", ONE, "release: 2, releases: {runs: {retries: 1}}"),
                status("Unhealthy", ONE, "release: 2, releases: {runs: {retries: 1}}")))
        .hasSize(2);
  }

  @Test
  void aCorrectionThatMayBeUndoneAgainIsNoRecovery() {
    KclSourceStatus corrected = status("Succeeded", ONE, "");
    KclSourceStatus undone =
        status(
            "Succeeded", ONE, "", "{type: Drifted, status: 'True', reason: Contested, message: m}");

    contested = true;
    assertThat(messages(undone, corrected, undone, corrected))
        .containsExactly("[DRIFT] DriftContested");
    contested = false;
    assertThat(messages(corrected)).containsExactly("[RECOVERY] Succeeded");
  }

  @Test
  void anotherErrorIsNewsAndTheSameOneAtAnotherCommitIsNot() {
    assertThat(
            messages(
                status("CompileError", ONE, error(3)),
                status("CompileError", TWO, error(3)),
                status("CompileError", TWO, error(4))))
        .hasSize(2);
  }

  @Test
  void driftThatStaysIsToldOnceAndItsEndIsARecovery() {
    KclSourceStatus drifted =
        status(
            "Succeeded", ONE, "", "{type: Drifted, status: 'True', reason: Detected, message: m}");
    assertThat(
            messages(
                drifted, status("Progressing", ONE, ""), drifted, status("Succeeded", ONE, "")))
        .containsExactly("[DRIFT] DriftDetected", "[RECOVERY] Succeeded");
  }

  @Test
  void aRestartRepeatsNothingAndStillTellsOfTheRecovery() {
    told = Told.before(status("Unhealthy", ONE, ""));
    assertThat(notices(status("Unhealthy", ONE, ""))).isEmpty();
    told = Told.before(status("Progressing", ONE, "history: [{reason: Unhealthy}]"));
    assertThat(messages("Succeeded")).containsExactly("[RECOVERY] Succeeded");
  }

  @Test
  void aCommitStatusHasTheReasonAndThePlaceAndAMessageHasMore() {
    assertThat(notices(status("CompileError", ONE, error(3))))
        .satisfiesExactly(
            message ->
                assertThat(((Notice.Message) message).message()).isEqualTo("app/main.k:3: why"),
            commit ->
                assertThat(((Notice.CommitStatus) commit).description())
                    .isEqualTo("CompileError at app/main.k:3"));
  }

  @Test
  void aCommitIsNotBlamedForARetryOrARemoteThatIsDown() {
    assertThat(
            Stream.of("Progressing", "Succeeded", "Progressing", "SourceUnavailable", "Succeeded")
                .flatMap(reason -> notices(status(reason, ONE, "")).stream())
                .filter(Notice.CommitStatus.class::isInstance)
                .map(notice -> ((Notice.CommitStatus) notice).state()))
        .containsExactly(Notice.State.PENDING, Notice.State.SUCCESS);
  }
}
