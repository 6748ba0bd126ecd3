package dev.kiln.view.why;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Renderer;
import dev.kiln.operator.render.Values;
import dev.kiln.view.diff.Rotation;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldWhyTest {
  private static final Renderer RENDERER = new Renderer(new Engine());
  private static final Program PROGRAM =
      new Program(
          Snapshot.ofText(
              Map.of(
                  "main.k",
                  """
                  import crypto
                  _pw = "old-default"
                  _pw = "hun" + "ter-two"
                  items = [{
                      apiVersion = "apps/v1"
                      kind = "Deployment"
                      metadata.name = "web"
                      metadata.labels.team = "mine"
                      spec.replicas = option("replicas")
                      spec.containers = [{name = "app", args = ["-v"]}]
                      spec.sum = crypto.md5(option("token"))
                  }, {apiVersion = "v1", kind = "Secret", metadata.name = "db", stringData.pw = _pw, stringData.pin = "12" + "34"}]
                  """)),
          "main@sha1:abc",
          Map.of(),
          Map.of(),
          new Values(Map.of("token", "swordfish"), Set.of("token"), Map.of(), "", ""),
          Redactor.NONE.with(List.of("swordfish")),
          "",
          false);
  private static final ObjectNode LIVE =
      json(
          """
          {'metadata': {'name': 'web', 'managedFields': [
             {'manager': 'kiln', 'operation': 'Apply', 'fieldsV1': {'f:spec': {'f:sum': {},
               'f:containers': {'k:{\\'name\\':\\'app\\'}': {'.': {}, 'f:args': {}}}}}},
             {'manager': 'hpa', 'operation': 'Update', 'subresource': 'scale',
              'fieldsV1': {'f:spec': {'f:replicas': {}, 'f:paused': {}}}}]},
           'spec': {'replicas': 7, 'paused': true, 'limit': 10, 'sum': 'an-earlier-sum',
             'containers': [{'name': 'mesh', 'args': ['-x']}, {'name': 'app', 'args': ['-v']}]}}\
          """);

  private static ObjectNode json(String text) {
    return Json.parse(text.replace('\'', '"').getBytes(UTF_8));
  }

  private static KclSource source(int replicas) {
    return KclSource.of(
        json(
            """
            {'metadata': {'name': 'app', 'namespace': 'shop'},
             'spec': {'source': {'inline': 'x'}, 'arguments': {'replicas': %d},
               'argumentsFrom': [{'kind': 'Secret', 'name': 'token'}],
               'commonMetadata': {'labels': {'team': 'ours'}}}}\
            """
                .formatted(replicas)));
  }

  /** The release has two replicas, and the spec may have been changed since. */
  private static LiveAnswer why(String object, String path, int replicas) {
    Render release = RENDERER.render(source(2), PROGRAM, null, Limits.DEFAULT);
    KclSource source = source(replicas);
    Render now = RENDERER.render(source, PROGRAM, null, Limits.DEFAULT);
    var again =
        new InForce.Rerun(
            now,
            RENDERER.taint(source, PROGRAM, now, null, Limits.DEFAULT),
            RENDERER.traced(source, PROGRAM, null, Limits.DEFAULT).orElseThrow());
    Manifest manifest = ObjectNames.find(object, release.manifests());
    return new FieldWhy(
            source,
            new InForce(release, PROGRAM.revision(), again, ""),
            manifest,
            manifest.id().isSecret() ? null : LIVE,
            release.redactor(),
            Rotation.NONE)
        .answer(path, List.of());
  }

  private static List<String> places(LiveAnswer answer) {
    return answer.answer().lines().stream().map(line -> line.verb() + " " + line.place()).toList();
  }

  @Test
  void aFieldHasItsLineItsArgumentItsLiveValueAndItsOwner() {
    LiveAnswer answer = why("deploy/web", "spec.replicas", 2);
    assertThat(places(answer)).containsExactly("set by spec.arguments", "through main.k:9");
    assertThat(List.of(answer.answer().value(), answer.live())).containsExactly("2", "7");
    assertThat(answer.owners()).containsExactly("hpa (Update, scale)");
  }

  @Test
  void anItemIsFoundInTheLiveListByItsNameAndHasTheOwnerOfAListThatIsOwnedWhole() {
    LiveAnswer answer = why("Deployment/shop/web", "/spec/containers/0/args/0", 2);
    assertThat(places(answer)).containsExactly("set at main.k:10");
    assertThat(answer.live()).isEqualTo("\"-v\"");
    assertThat(answer.owners()).containsExactly("kiln (Apply)");
  }

  @Test
  void theFieldsThatKilnSetsSaySo() {
    assertThat(places(why("Deployment/web", "metadata.labels.team", 2)))
        .containsExactly("set by spec.commonMetadata of the KclSource", "overrides main.k:8");
    assertThat(places(why("Deployment/web", "metadata.namespace", 2)))
        .singleElement()
        .asString()
        .startsWith("set by the namespace of the KclSource");
  }

  @ParameterizedTest
  @CsvSource({"spec.paused, does not set this field.", "spec.limit, the API server or"})
  void aFieldThatOnlyTheClusterHasSaysThatTheProgramDoesNotSetIt(String path, String note) {
    Answer answer = why("Deployment/web", path, 2).answer();
    assertThat(answer.lines()).isEmpty();
    assertThat(answer.notes()).singleElement().asString().contains(note);
  }

  @Test
  void aSpecThatIsNotInForceIsNotExplainedAsIfItWere() {
    LiveAnswer answer = why("Deployment/web", "spec.replicas", 5);
    assertThat(places(answer)).containsExactly("set at main.k:9");
    assertThat(answer.answer().value()).isNotEqualTo("5");
    assertThat(answer.answer().notes()).singleElement().asString().contains("have changed");
  }

  @ParameterizedTest
  @CsvSource({
    "Secret/db, stringData.pw, main.k:12",
    "Secret/db, data.pin, main.k:12",
    "Secret/db, data, main.k:12",
    "Secret/db, metadata.name, main.k:12",
    "Deployment/web, spec.sum, main.k:11",
    "Deployment/web, spec, main.k:11"
  })
  void noSecretShowsInAValueOrInAQuotedLine(String object, String path, String place) {
    LiveAnswer answer = why(object, path, 2);
    assertThat(answer.answer().lines().getFirst().place()).isEqualTo(place);
    assertThat(answer.toString())
        .contains("***")
        .doesNotContain("old-default", "hun", "ter-two", "\"34\"", "swordfish", "an-earlier-sum")
        .doesNotContainPattern("[0-9a-f]{32}|MTIzNA");
  }

  @Test
  void anObjectOrAFieldThatIsNotThereSaysWhatIs() {
    assertThatThrownBy(() -> why("Service/web", "spec", 2))
        .hasMessageContaining("it has Deployment/shop/web, Secret/shop/db");
    assertThatThrownBy(() -> why("Deployment/web", "spec.replica", 2))
        .hasMessageContaining("`spec` has no `replica`; it has replicas, paused");
  }
}
