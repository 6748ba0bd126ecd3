package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Resource;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is written for a field that a chart generates. */
class LiveValuesTest {
  private static Manifest manifest(String kind, String field, String... generated) {
    return new Manifest(
            Yaml.of(
                "{apiVersion: v1, kind: %s, metadata: {namespace: shop, name: a}, %s}"
                    .formatted(kind, field)),
            List.of(),
            null)
        .generating(List.of(generated));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {a: NEW, b: two}                     | /a       | {a: OLD, b: one}              | {a: OLD, b: two}
          {a: NEW}                             | /a       | {b: one}                      | {a: NEW}
          [{name: x, v: 1}, {name: y, v: NEW}] | /1/v     | [{name: y, v: OLD}]           | [{name: x, v: 1}, {name: y, v: OLD}]
          [{name: y, v: NEW}]                  | /0/v     | [{name: x, v: 1}]             | [{name: y, v: NEW}]
          [{name: NEW}]                        | /0/name  | [{name: OLD}]                 | [{name: OLD}]
          [--size=2, --token=NEW]              | /1       | [--token=OLD, --size=1]       | [--size=2, --token=OLD]
          [--size, two, --token, NEW]          | /3       | [--token, OLD]                | [--size, two, --token, OLD]
          [NEW]                                | /0       | [start, OLD]                     | [OLD]
          """)
  void aGeneratedFieldKeepsItsLiveValueWhereverAnEditMovesIt(
      String rendered, String pointer, String live, String written) {
    var target =
        new Target(
            Resource.CONFIG_MAPS, manifest("ConfigMap", "spec: " + rendered, "/spec" + pointer));
    assertThat(target.update("shop/app", Yaml.of("{spec: " + live + "}")).get("spec"))
        .isEqualTo(Yaml.of("{spec: " + written + "}").get("spec"));
  }

  @Test
  void anObjectThatIsMadeLaterGetsThePasswordOfTheLiveSecret() {
    // These are the base64 of `rendered` and of `original`.
    Manifest secret = manifest("Secret", "data: {password: cmVuZGVyZWQ=}", "/data/password");
    Manifest user =
        manifest(
            "ConfigMap",
            "data: {url: 'db://me:rendered@host', raw: cmVuZGVyZWQ=}",
            "/data/url",
            "/data/raw");
    Target agreed =
        SharedValues.agreeing(
            new Target(Resource.CONFIG_MAPS, user, List.of(secret)),
            _ -> Yaml.of("{data: {password: b3JpZ2luYWw=}}"));
    assertThat(agreed.creation("shop/app").get("data"))
        .isEqualTo(Yaml.of("{url: 'db://me:original@host', raw: b3JpZ2luYWw=}"));
    assertThat(agreed.manifest().digest()).isEqualTo(user.digest());
  }
}
