package dev.kiln.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BrokenLinksTest {
  private static Request.Builder program(String link, String lines) {
    return Request.builder(
        Snapshot.of(
            Map.of("main.k", Blob.of(lines.replace("; ", "\n")), "lib/a.k", Blob.of("a = 1")),
            Set.of(link)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          web.k        | a = 1
          kcl.yaml     | a = 1
          kcl.mod      | a = 1
          lib/b.k      | import lib
          base         | import base.web
          web.yaml     | import file; a = file.glob("*.yaml")
          web.yaml     | import file; a = file.exists("web.yaml")
          base         | import file; a = file.glob("base/*.yaml")
          conf.d       | import file; a = file.glob("**/*.yaml")
          lib/web.yaml | import kcl_plugin.kube; a = kube.read(".")
          lib/base     | import kcl_plugin.kube; a = kube.read(".")
          """)
  void aLinkToNothingIsAnErrorOnceTheProgramWouldReadIt(String link, String lines) {
    Result<Output> result = Programs.run(program(link, lines));
    assertThat(result).isInstanceOf(Result.Failure.class);
    assertThat(Programs.rendered(result))
        .contains("`" + link + "` is a link whose target does not exist");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          result     | a = []
          web_test.k | a = []
          lib/b.k    | a = []
          result     | import file; a = file.glob("*.yaml")
          notes.md   | import file; a = file.glob("**/*.yaml")
          notes.md   | import kcl_plugin.kube; a = kube.read(".")
          """)
  void anyOtherDoesNoHarm(String link, String lines) {
    assertThat(Programs.yaml(program(link, lines))).isEqualTo("a: []\n");
  }
}
