package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.annotation;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.deployment;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.widget;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import org.junit.jupiter.api.Test;

/** How the API server's refusals and warnings show on a source. */
class RefusalsIT {
  private final Space space = Shared.space();

  @Test
  void anInvalidObjectStallsWhateverWordsItsValuesHave() {
    Kcl source =
        space.inline(
            "app",
            items(configMap("a", "one", "metadata.labels.note = \"access denied, immutable\"")));
    assertThat(source.reaches("ApplyFailed"))
        .contains("access denied")
        .doesNotContain("kiln.dev/recreate");
    assertThat(source.condition("Stalled")).startsWith("True");
  }

  @Test
  void aFieldThatACelRuleFreezesIsImmutableWhateverItsMessage() {
    space.create(
        """
        apiVersion: apiextensions.k8s.io/v1
        kind: CustomResourceDefinition
        metadata: {name: widgets.$ns.example.com}
        spec:
          group: $ns.example.com
          scope: Namespaced
          names: {kind: Widget, plural: widgets}
          versions:
            - name: v1
              served: true
              storage: true
              deprecated: true
              deprecationWarning: use gadgets instead
              schema:
                openAPIV3Schema:
                  type: object
                  properties:
                    plain: {type: integer, x-kubernetes-validations: [{rule: self == oldSelf}]}
                    worded: {type: integer, x-kubernetes-validations: [{rule: self == oldSelf, message: make another}]}
                    grows: {type: integer, x-kubernetes-validations: [{rule: self >= oldSelf, message: too small}]}
        """);
    Thing widget = space.thing(space.name() + ".example.com/v1", "Widget", "w");
    String recreate = annotation("kiln.dev/recreate", "enabled");
    Kcl source = space.deployAsAdmin(widget("v1", "w", "plain = 1, worded = 1, grows = 1"));
    assertThat(source.status().diagnostics())
        .singleElement()
        .asString()
        .contains("Warning", "use gadgets instead");
    String uid = widget.uid();

    source.program(items(widget("v1", "w", "plain = 2, worded = 1, grows = 1")));
    assertThat(source.reaches("ApplyFailed")).contains("self == oldSelf", "kiln.dev/recreate");
    source.program(items(widget("v1", "w", "plain = 1, worded = 1, grows = 0", recreate)));
    assertThat(source.reaches("ApplyFailed")).contains("too small");
    assertThat(widget.uid()).isEqualTo(uid);

    source.program(items(widget("v1", "w", "plain = 1, worded = 2, grows = 1", recreate))).ready();
    assertThat(widget.uid()).isNotEqualTo(uid);
    assertThat(widget.at("/worded")).isEqualTo("2");
  }

  @Test
  void aWarningOfTheApiServerStaysOnTheSourceForAsLongAsItHolds() {
    space.kubectl("label", "namespace", space.name(), "pod-security.kubernetes.io/warn=restricted");
    Kcl source = space.deploy(configMap("a", "one"), deployment("web", "app:1"));
    source.program(items(configMap("a", "two"), deployment("web", "app:1"))).ready();

    assertThat(source.status().diagnostics())
        .singleElement()
        .satisfies(warning -> {
          assertThat(warning.severity()).isEqualTo("Warning");
          assertThat(warning.line()).isEqualTo(3);
          assertThat(warning.message())
              .startsWith(
                  "Deployment/"
                      + space.name()
                      + "/web: would violate PodSecurity \"restricted:latest\"");
        });

    assertThat(source.program(configMaps("a")).ready().status().diagnostics()).isEmpty();
  }
}
