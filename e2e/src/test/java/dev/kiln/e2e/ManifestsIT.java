package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code kube.read}, and the nulls of custom resources, beside kubectl. */
class ManifestsIT {
  private static final String FOLDER = "e2e/src/test/resources/manifests";
  private static final List<String> FILES = List.of("chart.yaml", "sub/more.json", "sub/web.yml");
  private static final String PROGRAM = "import kcl_plugin.kube\nitems = kube.read(\".\")\n";
  private static final String CHARTS = "manifests.example.com/v1";

  private final Space space = Shared.space();

  @BeforeAll
  static void defineCharts() {
    Shared.CLUSTER.kubectl(
        "", "apply", "-f", Checkout.path("e2e/src/test/resources/chart-crd.yaml"));
    await(() ->
        assertThat(Shared.CLUSTER.admin().getIfServed("/openapi/v3/apis/" + CHARTS)).isPresent());
  }

  private List<JsonNode> dryRun(String path) {
    String made =
        space.kubectl("apply", "--server-side", "--dry-run=server", "-R", "-f", path, "-o", "json");
    return Json.parse(made.getBytes(UTF_8))
        .path("items")
        .valueStream()
        .map(ManifestsIT::content)
        .toList();
  }

  private static JsonNode content(JsonNode object) {
    ObjectNode content = object.deepCopy();
    content.put("name", Json.metadata(object, "name")).remove(List.of("metadata", "status"));
    return content;
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "crlf", "bom", "utf-16", "no last line break"})
  void theCommandReadsWhatKubectlReads(String saved, @TempDir Path folder) throws IOException {
    Files.createDirectories(folder.resolve("app/sub"));
    for (String name : FILES) {
      String text = Checkout.read(FOLDER + "/" + name);
      Files.write(
          folder.resolve("app/" + name),
          switch (saved) {
            case "crlf" -> text.replace("\n", "\r\n").getBytes(UTF_8);
            case "bom" -> ("\uFEFF" + text).getBytes(UTF_8);
            case "utf-16" -> text.getBytes(UTF_16);
            case "no last line break" -> text.stripTrailing().getBytes(UTF_8);
            default -> text.getBytes(UTF_8);
          });
    }
    Files.writeString(folder.resolve("app/main.k"), PROGRAM);
    ObjectNode read =
        Json.parse(Shell.kiln(folder, "run", "app", "--format", "json").ok().getBytes(UTF_8));
    Path list =
        Files.writeString(
            folder.resolve("list.json"),
            read.put("apiVersion", "v1").put("kind", "List").toString());

    assertThat(dryRun(list.toString()))
        .hasSize(5)
        .isEqualTo(dryRun(folder.resolve("app").toString()));
  }

  @Test
  void testAndRenderReadManifestsWithoutACluster(@TempDir Path folder) throws IOException {
    Shell.write(
        folder,
        Map.of(
            "app/main.k",
            PROGRAM,
            "app/main_test.k",
            "test_read = lambda {\n    assert len(items) == 2\n}\n",
            "app/chart.yaml",
            Checkout.read(FOLDER + "/chart.yaml")));
    assertThat(Shell.kiln(folder, "test", "app").ok()).contains("test_read");
    Shell.write(
        folder, Map.of("source.yaml", Shell.kiln(folder, "pack", "app", "--name", "app").ok()));
    assertThat(Shell.kiln(folder, "render", "-f", "source.yaml").ok())
        .contains("resources: null", "_headers: |")
        .doesNotContain("creationTimestamp");
  }

  @Test
  void theOperatorAppliesWhatKubectlWould() {
    List<JsonNode> expected = dryRun(Checkout.path(FOLDER));
    Map<String, String> files =
        new HashMap<>(Map.of("main.k", PROGRAM, "kcl.yaml", "kcl_options: []"));
    FILES.forEach(name -> files.put(name, Checkout.read(FOLDER + "/" + name)));
    try (var git = new GitServer()) {
      git.commit(files);
      Kcl source = space.git("app", git, space.powerfulAccount()).ready();

      assertThat(expected)
          .hasSize(5)
          .allSatisfy(object ->
              assertThat(
                      content(
                          space
                              .thing(
                                  object.path("apiVersion").asText(),
                                  object.path("kind").asText(),
                                  object.path("name").asText())
                              .get()))
                  .isEqualTo(object));
      source.spec("drift: Report").ready();
      assertThat(source.condition("Drifted")).startsWith("False");
    }
  }

  @Test
  void noneIsAppliedInAFreeFormPartAndLeftOutOfATypedField() {
    String schema = "schema Values:\n    unset?: int\n    given?: int\n";
    String chart =
        object(CHARTS, "Chart", "web", "spec = {size = None, limit = None, values = Values {%s}}");
    Kcl source =
        space
            .inline("app", schema + items(chart.formatted("given = 1")), space.powerfulAccount())
            .ready();

    source.program(schema + items(chart.formatted("given = None"))).ready();
    assertThat(space.thing(CHARTS, "Chart", "web").get().path("spec"))
        .isEqualTo(space.yaml("{limit: 1, values: {given: null}}"));

    source.program(schema + items(chart.formatted(""))).ready();
    assertThat(space.thing(CHARTS, "Chart", "web").get().at("/spec/values").has("given")).isFalse();
  }
}
