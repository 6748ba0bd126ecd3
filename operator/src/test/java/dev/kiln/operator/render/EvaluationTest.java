package dev.kiln.operator.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Redactor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class EvaluationTest {
  private static final Renderer RENDERER = new Renderer(new Engine());
  private static final KclSource SOURCE = Yaml.source("source: {inline: x}");

  private static Program program(
      String revision, Map<String, String> files, Map<String, String> arguments) {
    return new Program(
        Snapshot.ofText(files),
        revision,
        Map.of(),
        Map.of(),
        new Values(arguments, Set.of(), Map.of(), "", ""),
        Redactor.NONE,
        "",
        false);
  }

  private static String main(String value) {
    return "import crypto\nimport file\nimport lib\nitems = [{apiVersion = 'v1', kind = 'ConfigMap', metadata.name = 'a', data.v = str(%s)}]"
        .formatted(value);
  }

  private static Evaluation run(Program program, Draw earlier) {
    return Evaluation.of(
        RENDERER,
        SOURCE,
        program,
        null,
        Limits.DEFAULT,
        basis -> Optional.ofNullable(earlier).filter(draw -> draw.basis().equals(basis)));
  }

  @Test
  void onlyAProgramThatReadsItsOwnOptionDependsOnTheRevision() {
    for (String value : List.of("option('kiln').commit", "option('other')")) {
      Map<String, String> files = Map.of("main.k", main(value), "lib.k", "n = 1");
      Evaluation first = run(program("main@sha1:aaa", files, Map.of()), null);
      assertThat(
              first
                  .recording()
                  .replay(SOURCE, program("main@sha1:bbb", files, Map.of()))
                  .isPresent())
          .isEqualTo(!value.contains("kiln"));
    }
  }

  @Test
  void idsAreKeptUntilAFileOrAnOptionThatWasReadChanges() {
    Map<String, String> files =
        Map.of(
            "main.k",
            main("[crypto.uuid(), crypto.uuid(), len(option('read'))]"),
            "lib.k",
            "n = 1");
    Render first = run(program("r", files, Map.of("read", "a")), null).render();
    Draw draw = first.inputs().draw();
    assertThat(
            Pattern.compile("[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}")
                .matcher(first.manifests().getFirst().object().toString())
                .results()
                .map(MatchResult::group)
                .distinct())
        .hasSize(2);

    Map<String, String> more = new HashMap<>(files);
    more.put("README.md", "");
    assertThat(run(program("s", more, Map.of("read", "a", "unread", "b")), draw).render().digest())
        .isEqualTo(first.digest());
    assertThat(run(program("r", files, Map.of("read", "b")), draw).render().digest())
        .isNotEqualTo(first.digest());
    more.put("lib.k", "n = 2");
    assertThat(run(program("s", more, Map.of("read", "a")), draw).render().digest())
        .isNotEqualTo(first.digest());
  }
}
