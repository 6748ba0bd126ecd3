package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Evaluation;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Renderer;
import dev.kiln.operator.render.Values;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What ends a rollback, with real runs of small programs. */
class RollbacksTest {
  private static final Renderer RENDERER = new Renderer(new Engine());
  private static final Seal SEAL = new Seal("key", "");
  private static final String PROGRAM =
      """
      import file
      items = [{apiVersion = "v1", kind = "ConfigMap", metadata.name = "a", data = {
          size = file.read(option("size")), token = option("token")
      }}]
      """;

  private final KclSource source = Yaml.source("source: {inline: x}");
  private final Map<String, String> files =
      new HashMap<>(Map.of("main.k", PROGRAM, "small", "1", "large", "9"));
  private final Map<String, String> arguments =
      new HashMap<>(Map.of("size", "small", "token", "first"));
  private Releases releases;

  RollbacksTest() {
    Render bad = render();
    Releases two =
        Ledger.EMPTY
            .releases()
            .startingFrom(bad, SEAL, true, Instant.EPOCH)
            .startingFrom(bad, SEAL, false, Instant.EPOCH);
    // The remote is down when the rollback starts, so only the stored release tells what was read.
    releases = new Rollbacks(source, SEAL, null).start(two, 1, "Unhealthy", _ -> Optional.of(bad));
  }

  private Render render() {
    var program =
        new Program(
            Snapshot.ofText(files),
            "r",
            Map.of(),
            Map.of(),
            new Values(Map.copyOf(arguments), Set.of(), Map.of(), "", ""),
            Redactor.NONE,
            "",
            false);
    return Evaluation.of(RENDERER, source, program, null, Limits.DEFAULT, Evaluation.Draws.NONE)
        .render();
  }

  private boolean lasts() {
    if (new Rollbacks(source, SEAL, render()).decide(releases, _ -> Optional.empty())
        instanceof Rollbacks.GoBack(Releases next)) {
      releases = next;
      return true;
    }
    return false;
  }

  private void respecify(String fields) {
    source.setSpec(Yaml.source("source: {inline: x}, " + fields).getSpec());
    source.getMetadata().setGeneration(source.getMetadata().getGeneration() + 1);
  }

  @Test
  void neitherAnUnreadFileNorAnArgumentEndsIt() {
    files.putAll(Map.of("README.md", "new", "large", "10", "other/main.k", "a = 1"));
    arguments.put("token", "second");
    assertThat(lasts()).isTrue();
  }

  @Test
  void anArgumentThatChoosesAnotherFileDoesNotEndIt() {
    arguments.put("size", "large");
    assertThat(lasts()).isTrue();
  }

  @Test
  void aCommentDoesNotEndItNotEvenWithALaterRotation() {
    files.put("main.k", "# A comment\n" + PROGRAM);
    assertThat(lasts()).isTrue();
    arguments.put("token", "second");
    assertThat(lasts()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "small, 2",
    "main.k, items = []",
    "more.k, import manifests; manifests.yaml_stream([])"
  })
  void aFileThatTheProgramReadsEndsIt(String path, String content) {
    files.put(path, content.replace("; ", "\n"));
    assertThat(lasts()).isFalse();
  }

  @Test
  void aChangeOfTheSpecEndsItButASuspensionDoesNot() {
    respecify("suspend: true");
    respecify("suspend: false");
    assertThat(lasts()).isTrue();
    respecify("timeout: 1h");
    assertThat(lasts()).isFalse();
  }

  @Test
  void aPersonEndsItByNamingTheReleaseThatFailed() {
    source.getMetadata().setAnnotations(Map.of(Names.ROLLBACK_ENDED, "1"));
    assertThat(lasts()).isTrue();
    source.getMetadata().setAnnotations(Map.of(Names.ROLLBACK_ENDED, "2"));
    assertThat(lasts()).isFalse();
  }

  @Test
  void oneThatWasAskedForEndsOnlyOnceItsAnnotationIsGone() {
    source.getMetadata().setAnnotations(Map.of(Names.ROLLBACK_TO, "1"));
    assertThat(lasts()).isTrue();
    files.put("small", "2");
    assertThat(new Rollbacks(source, SEAL, render()).decide(releases, _ -> Optional.empty()))
        .isInstanceOf(Rollbacks.Withdraw.class);
  }
}
