package dev.kiln.operator.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Lookup;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Manifest;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LookupsTest {
  private static final String POD =
      "{metadata: {name: b, namespace: x, labels: {app: web}, managedFields: [{}]}, spec: {ports: [{port: 1}, {port: 2, name: n}], 'a/b': 3}}";

  private static JsonNode read(String fields, String... objects) {
    List<Lookup> lookups =
        Yaml.source(
                "source: {inline: x}, lookups: [{name: it, apiVersion: v1, kind: Pod, "
                    + fields
                    + "}]")
            .getSpec()
            .lookups();
    Lookups.Reader reader =
        (query, found) ->
            Stream.of(objects).map(Yaml::of).filter(query.selector()::matches).forEach(found);
    return new Lookups(reader, "home").read(lookups, _ -> false).get("it").value();
  }

  @Test
  void pathsKeepTheirFieldsWithTheIdentityAndTheirPlacesInLists() {
    assertThat(read("objectName: b, paths: [/spec/ports/1/port, /spec/a~1b, /status/phase]", POD))
        .isEqualTo(
            Yaml.of(
                "{apiVersion: v1, kind: Pod, metadata: {name: b, namespace: x}, spec: {ports: [null, {port: 2}], 'a/b': 3}}"));
  }

  @Test
  void aListIsSortedByNamespaceAndNameAndHasNoManagedFields() {
    JsonNode list =
        read(
            "",
            POD,
            "{metadata: {name: a, namespace: x-1}}",
            "{metadata: {name: a, namespace: x}}");
    assertThat(list.valueStream().map(pod -> Manifest.idOf(pod).toString()))
        .containsExactly("Pod/x/a", "Pod/x/b", "Pod/x-1/a");
    assertThat(list.findValues("managedFields")).isEmpty();
  }

  @Test
  void onlyAnOptionalObjectMayBeMissing() {
    assertThat(read("objectName: b, optional: true").isNull()).isTrue();
    assertThatThrownBy(() -> read("objectName: b"))
        .hasMessageContaining("the Pod b does not exist");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          app=web | 1
          'app == web, !tier' | 1
          app!=web | 0
          tier!=db | 1
          'app in (db, web),app' | 1
          'app notin (db,web)' | 0
          {matchLabels: {app: db}} | 0
          {matchExpressions: [{key: app, operator: In, values: [web]}, {key: tier, operator: DoesNotExist}]} | 1
          {} | 1
          """)
  void aSelectorMayHaveEitherForm(String selector, int found) {
    assertThat(read("selector: " + selector, POD)).hasSize(found);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          selector: {app: web} | `app` is not one of matchLabels, matchExpressions
          selector: {matchLabels: {app: 'a,b=c'}} | `a,b=c` is not a label's value
          selector: {matchLabels: {app: true}} | must be in quotes
          selector: {matchExpressions: [{key: a, operator: In}]} | In needs a list
          selector: 'app=web&watch=true' | is not a label's value
          selector: app, objectName: b | both objectName and selector
          paths: [status.phase] | not a JSON pointer
          """)
  void aLookupThatCouldSelectMoreThanWasMeantIsRefused(String fields, String message) {
    assertThatThrownBy(() -> read(fields, POD))
        .hasMessageContaining("the lookup `it`")
        .hasMessageContaining(message);
  }

  @Test
  void aListPastTheLimitIsRefusedWithoutBeingReadToItsEnd() {
    var lookup = new Lookup("it", "v1", "Pod", null, null, null, List.of(), false);
    ObjectNode pod = Yaml.of(POD);
    Lookups.Reader endless = (_, found) -> Stream.generate(() -> pod).forEach(found);
    assertThatThrownBy(() -> new Lookups(endless, "home").read(List.of(lookup), _ -> false))
        .hasMessageContaining("at most 5000 objects");
  }

  @Test
  void aLookupMayNotHaveAnArgumentsName() {
    var lookup = new Lookup("it", "v1", "Pod", null, null, null, List.of(), false);
    assertThatThrownBy(() -> new Lookups((_, _) -> {}, "home").read(List.of(lookup), "it"::equals))
        .hasMessageContaining("has its name");
  }
}
