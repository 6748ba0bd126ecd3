package dev.kiln.operator.notify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Json;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ToldTest {
  private static final String ONE = "1".repeat(40);
  private static final String TWO = "2".repeat(40);

  private Told told = Told.before(KclSourceStatus.EMPTY);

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
    Told.Next next = told.after(status);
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
  void aWaitThatNeedsNoPersonIsNoMessageAndAnApprovalNoRecovery() {
    assertThat(
            messages(
                "DependencyNotReady",
                "OutsideWindow",
                "AwaitingApproval",
                "AwaitingApproval",
                "Succeeded"))
        .containsExactly("[HELD] AwaitingApproval");
  }

  @Test
  void aRollbackIsToldAndEndsInARecovery() {
    assertThat(messages("RolledBack", "RolledBack", "PruneHeld", "Succeeded"))
        .containsExactly("[ROLLBACK] RolledBack", "[HELD] PruneHeld", "[RECOVERY] Succeeded");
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
