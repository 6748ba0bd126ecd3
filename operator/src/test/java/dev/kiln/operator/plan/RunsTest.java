package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What becomes known of a Job that Kiln set out to create. */
class RunsTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  private static Target job(String spec, int release) {
    ObjectNode object =
        Yaml.of(
            "{apiVersion: batch/v1, kind: Job, metadata: {namespace: shop, name: a, annotations: {kiln.dev/apply: each-release}}, spec: {"
                + spec
                + "}}");
    return new Target(
        new Resource("batch/v1", "Job", "jobs", true),
        new Manifest(object, List.of(), null).forRun("u", release, 0));
  }

  /** Takes the release that made a Job, and the field that its status has. */
  private static Observed observed(String spec, String description) {
    if (description == null) {
      return null;
    }
    String[] words = description.split(" ", 2);
    ObjectNode object = job(spec, Integer.parseInt(words[0])).body("shop/app");
    object
        .withArray("/metadata/managedFields")
        .addObject()
        .withObject("/fieldsV1/f:status/f:" + words[1]);
    return Observed.of(object);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # before  | spec                        | live             | seen to go       | after
          INTENDED  | ''                          |                  |                  |
          INTENDED  | ttlSecondsAfterFinished: 60 |                  |                  |
          INTENDED  | ttlSecondsAfterFinished: 5  |                  |                  | LOST
          INTENDED  | ttlSecondsAfterFinished: 5  |                  | 1 completionTime | LOST
          INTENDED  | ttlSecondsAfterFinished: 5  |                  | 2 completionTime | SUCCEEDED
          INTENDED  | ttlSecondsAfterFinished: 5  | 1 completionTime |                  |
          INTENDED  | ''                          | 2 active         |                  | CREATED
          CREATED   | ''                          | 2 completionTime |                  | SUCCEEDED
          CREATED   | ''                          |                  | 2 active         | FAILED
          CREATED   | ''                          |                  |                  | LOST
          LOST      | ''                          |                  | 2 completionTime | SUCCEEDED
          SUCCEEDED | ''                          |                  |                  | SUCCEEDED
          """)
  void aJobIsMadeOnlyIfItCannotHaveRunAndSucceedsOnlyIfThatWasSeen(
      Runs.State before, String spec, String live, String removed, Runs.State after) {
    Target target = job(spec, 2);
    ObjectId id = target.id();
    var desired =
        new Desired(
            Desired.Purpose.APPLY,
            "r",
            "d",
            Seal.NONE,
            new LinkedHashMap<>(Map.of(id, target)),
            List.of(),
            null,
            ReleaseLog.Fingerprint.NONE,
            Waves.SINGLE);
    var seen =
        new Observation(
            Map.of(id, new Sighting(observed(spec, live), new Sighting.NotCompared(false))),
            Instant.MIN,
            null,
            null);
    var past =
        new Past(
            Map.of(),
            Instant.EPOCH,
            Map.of(),
            removed == null ? Map.of() : Map.of(id, observed(spec, removed)));
    Runs runs =
        new Runs(Map.of(id, before), 0, NOW).after(desired, seen, past, NOW.plusSeconds(10));
    assertThat(runs.states().get(id)).isEqualTo(after);
    assertThat(Runs.of(runs.stored())).isEqualTo(runs);
  }
}
