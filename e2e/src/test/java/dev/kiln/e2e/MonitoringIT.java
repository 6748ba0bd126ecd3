package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Metrics, logs, the dashboard and the alerts. */
class MonitoringIT {
  private final Space space = Shared.space();

  @Test
  void metricsCountWhatHappened() {
    String shard = "shard: " + space.name();
    try (var git = new GitServer();
        var operator =
            new Operator(space.cluster(), "--shard=" + space.name(), "--lease-duration=1m")) {
      git.commit("main.k", configMaps("a", "b", "c"));
      Kcl source = space.git("app", git, shard, "interval: 1s").ready();
      git.commit("main.k", items(configMap("a", "one"), configMap("b", "two")));
      space.configMap("c").awaitGone();
      source.ready();
      space.configMap("a").patch("kubectl-edit", "data: {value: edited}");
      await(() ->
          assertThat(metrics(operator))
              .containsEntry("kiln_object_changes_total{action=\"Create\"}", 3.0)
              .containsEntry("kiln_object_changes_total{action=\"Update\"}", 2.0)
              .containsEntry("kiln_object_changes_total{action=\"Delete\"}", 1.0)
              .containsEntry("kiln_drift_corrections_total", 1.0)
              .containsEntry("kiln_stage_seconds_count{stage=\"render\"}", 2.0)
              .containsEntry("kiln_stage_seconds_count{stage=\"prune\"}", 1.0)
              .containsEntry("kiln_cache_requests_total{cache=\"render\",result=\"miss\"}", 2.0)
              .containsEntry("kiln_prunes_held", 0.0)
              .containsEntry("kiln_sources_drifted", 0.0)
              .extractingByKeys(
                  "kiln_cache_requests_total{cache=\"render\",result=\"hit\"}",
                  "kiln_cache_requests_total{cache=\"objects\",result=\"hit\"}",
                  "kiln_stage_seconds_sum{stage=\"fetch\"}")
              .allMatch(value -> value > 0));

      space.inline("held", configMaps("h"), shard).ready().program("items = []");
      space.inline("reported", configMaps("r"), shard, "drift: Report").ready();
      space.configMap("r").delete();
      await(() ->
          assertThat(metrics(operator))
              .containsEntry("kiln_prunes_held", 1.0)
              .containsEntry("kiln_sources_drifted", 1.0));
    }
  }

  private static Map<String, Double> metrics(Operator operator) {
    return operator
        .get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith("kiln_"))
        .map(line -> line.split(" ", 2))
        .collect(Collectors.toMap(parts -> parts[0], parts -> Double.valueOf(parts[1])));
  }

  @Test
  void metricsAndLogLinesNameTheirSource() {
    Kcl source = space.inline("app", configMaps("a")).ready().program("items = []");
    String labels = "kiln_source_ready{name=\"app\",namespace=\"" + space.name() + "\",reason=";
    await(() ->
        assertThat(Shared.OPERATOR.get("/metrics").body())
            .contains(labels + "\"PruneHeld\"} 0")
            .doesNotContain(labels + "\"Succeeded\""));
    await(() ->
        assertThat(
                Shared.OPERATOR
                    .program()
                    .log()
                    .lines()
                    .map(line -> Json.parse(line.getBytes(UTF_8))))
            .anyMatch(line ->
                line.path("source").asText().equals(source.key())
                    && line.path("message").asText().startsWith("PruneHeld")));
    source.delete();
    await(() -> assertThat(Shared.OPERATOR.get("/metrics").body()).doesNotContain(labels));
  }

  @ParameterizedTest
  @ValueSource(strings = {"dashboard.json", "alerts.yaml"})
  void theDashboardAndTheAlertsUseOnlyMetricsThatExist(String file) throws IOException {
    space.inline("app", configMaps("a")).ready();
    String text = Files.readString(Checkout.ROOT.resolve("deploy/monitoring").resolve(file));
    List<String> queries = space.yaml(text).findValuesAsText("expr");
    List<String> used = queries.stream().flatMap(MonitoringIT::metricsOf).toList();
    assertThat(queries).isNotEmpty().hasSizeLessThanOrEqualTo(used.size());
    await(() ->
        assertThat(
                Shared.OPERATOR
                    .get("/metrics")
                    .body()
                    .lines()
                    .map(line -> line.split("[{ ]", 2)[0]))
            .containsAll(used));
  }

  /** Returns the words of a query that are not groupings, functions, selectors or ranges. */
  private static Stream<String> metricsOf(String query) {
    String bare =
        query.replaceAll("\\bby \\(.*?\\)|\\bor\\b|\\w+\\(|\\{.*?}|\\[.*?]|\\w+(?= by )", " ");
    return Pattern.compile("[A-Za-z_][\\w:]*").matcher(bare).results().map(MatchResult::group);
  }
}
