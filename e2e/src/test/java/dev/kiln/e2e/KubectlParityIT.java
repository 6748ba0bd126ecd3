package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.annotation;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static dev.kiln.e2e.rig.Programs.widget;
import static dev.kiln.e2e.rig.Programs.widgetCrd;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Programs;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.manifest.Json;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.yaml.snakeyaml.Yaml;

/**
 * Makes each change of {@code changes.yaml} with client-side {@code kubectl apply}, and with Kiln.
 */
class KubectlParityIT {
  private static final String ADOPT = "commonMetadata: {annotations: {kiln.dev/adopt: enabled}}";

  record Case(String name, ObjectNode before, ObjectNode after) {
    @Override
    public String toString() {
      return name;
    }
  }

  private final Space space = Shared.space();

  @BeforeAll
  static void defineGadgets() {
    Shared.CLUSTER.kubectl(
        "", "apply", "-f", Checkout.path("e2e/src/test/resources/gadget-crd.yaml"));
    await(() ->
        assertThat(Shared.CLUSTER.discovery().find("changes.example.com/v2", "Gadget"))
            .isPresent());
  }

  static Stream<Case> changes() {
    Object cases = new Yaml().load(Checkout.read("e2e/src/test/resources/changes.yaml"));
    return Json.MAPPER
        .<JsonNode>valueToTree(cases)
        .valueStream()
        .map(one -> {
          ObjectNode before = merge(one.get("object").deepCopy(), one.path("start"));
          return new Case(
              one.get("name").asText(), before, merge(before.deepCopy(), one.get("change")));
        });
  }

  private static ObjectNode merge(ObjectNode object, JsonNode patch) {
    patch.forEachEntry((name, value) -> {
      if (value.isNull()) {
        object.remove(name);
      } else if (value.isObject() && object.get(name) instanceof ObjectNode inner) {
        merge(inner, value);
      } else {
        object.set(name, value.deepCopy());
      }
    });
    return object;
  }

  @ParameterizedTest
  @MethodSource("changes")
  void kilnMakesTheChangeOfItsOwnObjectAndOfOneThatItAdopts(Case change) {
    String account = space.powerfulAccount();
    kubectl(named(change.before(), "kubectl"), named(change.before(), "adopted"));
    kubectl(named(change.after(), "kubectl"), named(change.after(), "fresh"));
    Kcl source =
        space
            .inline("app", Programs.of(List.of(named(change.before(), "kiln"))), account, ADOPT)
            .ready();
    String uid = live(change.before(), "kiln").uid();

    source
        .program(
            Programs.of(List.of(named(change.after(), "kiln"), named(change.after(), "adopted"))))
        .ready();

    // kubectl keeps some defaults that no longer apply, which a fresh object does not have.
    List<JsonNode> right =
        List.of(content(change.after(), "kubectl"), content(change.after(), "fresh"));
    assertThat(content(change.after(), "kiln")).isIn(right);
    assertThat(content(change.after(), "adopted")).isIn(right);
    assertThat(live(change.after(), "kiln").uid()).isEqualTo(uid);
    int writes = space.writes().size();
    source.spec("drift: Report").ready();
    assertThat(source.condition("Drifted")).startsWith("False");
    assertThat(space.writes()).hasSize(writes);
  }

  @Test
  void aVariableThatIsSetTwiceHasItsLastValue() {
    space.deploy(
        deployment(
            "web",
            "app:1",
            "spec.template.spec.initContainers = [{name = 'i', image = 'i', env = [{name = 'A', value = v} for v in ['1', '2']]}]"));
    assertThat(space.deployment("web").get().findValue("env").findValuesAsText("value"))
        .containsExactly("2");
  }

  @Test
  void aNamedPortThatAnotherManagerRenumbersIsCorrected() {
    Kcl source =
        space.deploy(object("v1", "Service", "web", "spec.ports = [{name = \"http\", port = 80}]"));
    Thing service = space.thing("v1", "Service", "web");
    service.patch("some-tool", "spec: {ports: [{name: http, port: 81}]}");
    service.awaitAt("/spec/ports/0/port", "80");
    assertThat(service.get().at("/spec/ports")).hasSize(1);
    source.ready();
  }

  @Test
  void aChangeThatNeedsARewriteKeepsTheFieldsOfOthers() {
    Kcl source = space.deploy(deployment("web", "app:1", "spec.minReadySeconds = 5"));
    Thing web = space.deployment("web");
    space.kubectl(
        "patch",
        "deployment/web",
        "--field-manager=injector",
        "-p",
        "{\"spec\": {\"replicas\": 4, \"template\": {\"spec\": {\"containers\": [{\"name\": \"sidecar\", \"image\": \"s\"}]}}}}");

    source.program(items(deployment("web", "app:2", "spec.strategy.type = \"Recreate\""))).ready();
    assertThat(web.get().at("/spec/template/spec/containers").findValuesAsText("image"))
        .containsExactlyInAnyOrder("app:2", "s");
    assertThat(List.of(web.at("/spec/replicas"), web.at("/spec/minReadySeconds")))
        .containsExactly("4", "");

    source.program(items(deployment("web", "app:2"))).ready();
    assertThat(web.at("/spec/strategy/type")).isEqualTo("RollingUpdate");
  }

  @Test
  void anIgnoredFieldThatLeavesTheProgramKeepsItsValue() {
    Kcl source =
        space
            .inline(
                "app",
                items(deployment("web", "app:1", "spec.replicas = 3")),
                "ignoreFields: [{paths: [/spec/replicas]}]")
            .ready();
    source
        .program(items(deployment("web", "app:2")))
        .ready()
        .program(items(deployment("web", "app:3")))
        .ready();
    assertThat(space.deployment("web").at("/spec/replicas")).isEqualTo("3");
  }

  @Test
  void aCustomResourceLosesAFieldThoughTheVersionItWasAppliedInIsGone() {
    Kcl source =
        space.deployAsAdmin(
            widgetCrd("Namespaced"),
            widget("v2", "w", "spec.size = 1", "metadata.labels.old = \"yes\""));
    String onlyV1 = widgetCrd("Namespaced").replace("[\"v1\", \"v2\"]", "[\"v1\"]");
    source
        .program(
            items(
                onlyV1,
                widget(
                    "v1",
                    "w",
                    "spec.size = 1",
                    "metadata.labels.old = \"yes\"",
                    annotation(Names.APPLY, "paused"))))
        .ready();
    await(() ->
        assertThat(space.cluster().admin().getIfServed("/apis/" + space.name() + ".example.com/v2"))
            .isEmpty());

    source.program(items(onlyV1, widget("v1", "w", "spec.size = 2"))).ready();

    Thing widget = space.thing(space.name() + ".example.com/v1", "Widget", "w");
    assertThat(List.of(widget.at("/spec/size"), widget.at("/metadata/labels/old")))
        .containsExactly("2", "");
  }

  private static ObjectNode named(ObjectNode object, String name) {
    ObjectNode named = object.deepCopy();
    named.withObjectProperty("metadata").put("name", name);
    return named;
  }

  private void kubectl(ObjectNode one, ObjectNode other) {
    space
        .cluster()
        .kubectl(one + "\n" + other, "apply", "--validate=false", "-n", space.name(), "-f", "-");
  }

  private Thing live(ObjectNode object, String name) {
    return space.thing(object.get("apiVersion").asText(), object.get("kind").asText(), name);
  }

  /** Leaves out what the server makes differently for each object. */
  private JsonNode content(ObjectNode object, String name) {
    ObjectNode live = live(object, name).get();
    live.set("labels", live.withObject("/metadata/labels").without(Names.MANAGED));
    live.remove(List.of("metadata", "status"));
    for (String field :
        List.of("clusterIP", "clusterIPs", "nodePort", "controller-uid", "job-name")) {
      Stream.of(field, "batch.kubernetes.io/" + field)
          .forEach(
              key -> live.findParents(key).forEach(parent -> ((ObjectNode) parent).remove(key)));
    }
    return live;
  }
}
