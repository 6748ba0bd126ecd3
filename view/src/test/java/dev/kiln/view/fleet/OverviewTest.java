package dev.kiln.view.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.view.status.SourceState;
import dev.kiln.view.status.SourceSummary;
import dev.kiln.view.status.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OverviewTest {
  private static SourceSummary source(
      String key, String reason, boolean suspended, String cluster) {
    String[] parts = key.split("/", 2);
    var ready =
        new Verdict("Ready", reason.equals("Succeeded") ? "True" : "False", reason, "about " + key);
    return new SourceSummary(
        parts[0],
        parts[1],
        ready,
        List.of(),
        suspended,
        "main@sha1:abc",
        "",
        1,
        Instant.EPOCH,
        cluster,
        parts[0],
        "",
        List.of(),
        "",
        null);
  }

  private static Overview of(List<SourceSummary> sources, Filter filter) {
    return Overview.of(new Listing(sources, new Freshness.Current(), List.of()), filter);
  }

  private static final List<SourceSummary> SOURCES =
      List.of(
          source("a/ready", "Succeeded", false, "east"),
          source("a/paused", "CompileError", true, "east"),
          source("b/busy", "DependencyNotReady", false, "west"),
          source("b/held", "PruneHeld", false, "east"),
          source("z/broken", "CompileError", false, "west"));

  private static List<String> names(Filter filter) {
    return of(SOURCES, filter).rows().stream().map(SourceSummary::name).toList();
  }

  @Test
  void theTroubledSourcesComeFirst() {
    assertThat(names(Filter.NONE)).containsExactly("broken", "held", "busy", "paused", "ready");
  }

  @Test
  void filtersAndEveryWordOfASearchAllApply() {
    assertThat(names(new Filter("", "b", null, "east", 1))).containsExactly("held");
    assertThat(names(new Filter(" compileerror  WEST ", "", null, "", 1)))
        .containsExactly("broken");
    assertThat(names(Filter.NONE.withState(SourceState.SUSPENDED))).containsExactly("paused");
  }

  @Test
  void eachStateCountsWhatTheOtherFiltersLeave() {
    assertThat(of(SOURCES, new Filter("", "b", SourceState.FAILED, "", 1)).states())
        .isEqualTo(
            Map.of(SourceState.FAILED, 0, SourceState.WAITING, 1, SourceState.PROGRESSING, 1));
  }

  @Test
  void aPagePastTheEndIsTheLast() {
    List<SourceSummary> many =
        IntStream.range(1000, 1250)
            .mapToObj(i -> source("a/s" + i, "Succeeded", false, "east"))
            .toList();
    Overview last = of(many, Filter.NONE.withPage(9));
    assertThat(last.filter().page()).isEqualTo(3);
    assertThat(last.rows()).isEqualTo(many.subList(200, 250));
  }
}
