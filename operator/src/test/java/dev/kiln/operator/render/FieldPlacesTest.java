package dev.kiln.operator.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.FieldPlaces;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.release.ReleaseFormat;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldPlacesTest {
  private static final Map<String, String> FILES =
      Map.of(
          "app/base.k",
          """
          _base = {
              apiVersion = "apps/v1"
              kind = "Deployment"
              metadata.name = "web"
              metadata.labels.team = "mine"
              spec.replicas = 1
              spec.containers = [{
                  name = "app"
                  args = ["a"]
                  ports = [{
                      containerPort = 80
                  }]
              }]
          }
          """,
          "app/main.k",
          """
          import kcl_plugin.kube
          items = [_base | {
              spec.replicas = -1
          }] + kube.read("secret.yaml")
          """,
          "app/secret.yaml",
          """
          apiVersion: v1
          kind: Secret
          metadata: {name: db}
          stringData:
            tls.key: text
          """);
  private static final Render RENDER =
      new Renderer(new Engine())
          .render(
              Yaml.source("source: {inline: x}, path: app, commonMetadata: {labels: {team: ours}}"),
              new Program(
                  Snapshot.ofText(FILES),
                  "r",
                  Map.of(),
                  Map.of(),
                  Values.NONE,
                  Redactor.NONE,
                  "",
                  false),
              null,
              Limits.DEFAULT);
  private static final Manifest WEB = RENDER.manifests().getFirst();

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          spec.replicas: Invalid value: -1: must be at least 0                  => app/main.k:3:5
          .spec.replicas: expected numeric                                      => app/main.k:3:5
          spec.containers[0].image: Required value                              => app/base.k:7:24
          spec.containers[0].args[0]: Invalid value                             => app/base.k:9:9
          .spec.containers[name="app"].ports[containerPort=80,protocol="TCP"].containerPort: no => app/base.k:11:13
          strict decoding error: unknown field "spec.containers[0].args"        => app/base.k:9:9
          admission webhook "policy" denied the request: spec.replicas is wrong => app/main.k:2:18
          """)
  void aComplaintPointsAtItsFieldOrAtTheNearestThatTheProgramSets(String message, String place) {
    assertThat(new FieldPlaces(WEB).ofComplaint(message)).hasToString(place);
  }

  @Test
  void theDataOfASecretHasTheLineOfItsText() {
    assertThat(new FieldPlaces(RENDER.manifests().getLast()).ofComplaint("data[tls.key]: Too long"))
        .hasToString("app/secret.yaml:5:3");
  }

  @Test
  void driftHasLinesOnlyForWhatTheProgramSetsWhereverAClusterHasMovedIt() {
    var applied =
        Yaml.of(
            "{metadata: {labels: {team: ours}}, spec: {paused: true, containers: [{name: mesh, args: []}, {name: app, args: [a]}]}}");
    List<String> fields =
        List.of(
            "spec.containers[1].args",
            "spec.containers[0].args",
            "spec.paused",
            "metadata.labels.team");
    assertThat(Difference.of(fields).placed(WEB, applied).placedFields())
        .containsExactly(
            "spec.containers[1].args at app/base.k:9:9",
            "spec.containers[0].args",
            "spec.paused",
            "metadata.labels.team");
  }

  @Test
  void aStoredReleaseKeepsTheLines() throws IOException {
    Render stored = ReleaseFormat.decode(ReleaseFormat.encode(RENDER, "key"), "r").render();
    assertThat(new FieldPlaces(stored.manifests().getFirst()).nearest("spec.replicas"))
        .hasToString("app/main.k:3:5");
  }
}
