package dev.kiln.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WhyTest {
  @TempDir Path folder;

  private String kiln(String line, int code) {
    var text = new StringWriter();
    String[] args =
        Stream.concat(Stream.of("-C", folder.toString()), Stream.of(line.split(" ")))
            .toArray(String[]::new);
    var both = new PrintWriter(text);
    assertThat(new KilnTool().run(both, both, args)).as(text::toString).isEqualTo(code);
    return text.toString();
  }

  @BeforeEach
  void writePrograms() throws IOException {
    Files.writeString(
        folder.resolve("app.k"),
        """
        schema App:
            replicas: int = 1
        print("noise at x.k:1")
        app = App {
            replicas = option("n") or 2
        }
        """);
    Files.writeString(
        folder.resolve("stream.k"),
        """
        import manifests
        _pw = "old-default"
        _pw = option("pw") or "hunter2"
        manifests.yaml_stream([
            {kind = "Service", metadata.name = "web.v1", spec.ports = [{name = "http", port = 80}]}
            {kind = "Secret", metadata.name = "db", stringData.pw = _pw}
        ])
        """);
  }

  @ParameterizedTest
  @CsvSource({"why app.replicas app.k -D n=3", "why -Dn=3 --format=json app.replicas app.k -n"})
  void theLineThatWonComesFirstAndThenWhatItOverrode(String line) {
    assertThat(kiln(line, 0))
        .isEqualTo(
            """
            app.replicas = 3
              set by -D  n=3
                through app.k:5  replicas = option("n") or 2
              overrides app.k:2 (default of App)  replicas: int = 1
            """);
  }

  @Test
  void anOverrideIsNamedByItsFlag() {
    assertThat(kiln("why app.replicas app.k -O app.replicas=9", 0))
        .startsWith("app.replicas = 9\n  set by -O  app.replicas=9\n  overrides app.k:5");
  }

  @ParameterizedTest
  @CsvSource({
    "spec.ports[0].port",
    "[0].spec.ports[http].port",
    "[kind=Service].spec.ports[name=http].port",
    "Service/web.v1.spec.ports[0].port"
  })
  void aDocumentOfAStreamIsChosenByItsFieldsItsPositionOrItsName(String path) {
    assertThat(kiln("why " + path + " stream.k", 0)).contains("port = 80\n  set at stream.k:5 ");
  }

  @Test
  void eachDocumentThatHasThePathIsAnsweredFor() {
    assertThat(kiln("why metadata.name stream.k", 0))
        .containsSubsequence("Service/web.v1 metadata.name", "Secret/db metadata.name = \"db\"");
  }

  @ParameterizedTest
  @CsvSource({"stringData.pw", "_pw", "Secret/db"})
  void aSecretAndWhatItOverrodeAreMasked(String path) {
    assertThat(kiln("why " + path + " stream.k -D pw=swordfish", 0))
        .contains("***", "stream.k:")
        .doesNotContain("swordfish", "hunter2", "old-default");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          app.replica app.k     | `app` has no `replica`; it has replicas
          status stream.k       | no document of the stream has `status`; it has Service/web.v1, Secret/db
          spec.port stream.k    | `spec` has no `port`; it has ports
          Job/x.spec stream.k   | it has Service/web.v1, Secret/db
          app none.k            | none.k
          """)
  void aPathThatIsMissingSaysWhatIsThere(String words, String message) {
    assertThat(kiln("why " + words, 1)).startsWith("error: ").contains(message);
  }

  @ParameterizedTest
  @CsvSource({"_part", "_settings", "_settings.token", "_old", "_old.key", "_number"})
  void aHiddenVariableThatWentIntoASecretIsMasked(String path) throws IOException {
    Files.writeString(
        folder.resolve("parts.k"),
        """
        import json
        _part = "swordfish"
        _number = 4711
        _settings = {token = "hunter2"}
        _old = {key = "old-default"}
        secret = {
            kind = "Secret"
            stringData = _old | {key = "new-value"}
            stringData.url = "pg://me:${_part}${_number}@db"
            stringData.settings = json.encode(_settings)
        }
        """);
    assertThat(kiln("why " + path + " parts.k", 0))
        .contains("***", "parts.k:")
        .doesNotContain("swordfish", "hunter2", "old-default", "4711");
  }

  @Test
  void aDocumentThatIsNoneHasTheLineOfItsStream() throws IOException {
    Files.writeString(folder.resolve("none.k"), "import manifests\nmanifests.yaml_stream([None])");
    assertThat(kiln("why [0] none.k", 0)).startsWith("[0] = null\n  set at none.k:2 ");
  }

  @Test
  void theFormForAClusterNeedsAnObjectAndAField() {
    assertThat(kiln("-n shop why --in app Deployment/web", 2)).contains("FIELD");
  }
}
