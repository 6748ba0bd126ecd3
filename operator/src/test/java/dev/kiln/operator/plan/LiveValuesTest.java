package dev.kiln.operator.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Copies;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Resource;
import java.util.Base64;
import java.util.List;
import java.util.Map;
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
        .generating(List.of(generated), Map.of());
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
            new Target(Resource.CONFIG_MAPS, user, Copies.originals(List.of(secret))),
            _ -> Yaml.of("{data: {password: b3JpZ2luYWw=}}"));
    assertThat(agreed.creation("shop/app").get("data"))
        .isEqualTo(Yaml.of("{url: 'db://me:original@host', raw: b3JpZ2luYWw=}"));
    assertThat(agreed.manifest().digest()).isEqualTo(user.digest());
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }

  private static Target agreed(Manifest user, String liveUser, String liveData) {
    Manifest secret =
        manifest("Secret", "data: {password: %s}".formatted(base64("rendered")), "/data/password");
    return SharedValues.agreeing(
        new Target(Resource.CONFIG_MAPS, user, Copies.originals(List.of(secret))),
        path -> Yaml.of(path.contains("/secrets/") ? "{data: " + liveData + "}" : liveUser));
  }

  @Test
  void aPasswordIsFoundInBase64WithOtherText() {
    String login = "{auth: '%s'}";
    Manifest user =
        manifest(
            "ConfigMap",
            "data: {login: \"%s\"}".formatted(login.formatted(base64("me:rendered"))),
            "/data/login");
    assertThat(
            agreed(user, "{}", "{password: " + base64("the-original") + "}")
                .creation("shop/app")
                .at("/data/login")
                .asText())
        .isEqualTo(login.formatted(base64("me:the-original")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          me:original@old | {password: b3JpZ2luYWw=} | me:original@new
          me:by-hand@old  | {password: b3JpZ2luYWw=} | me:by-hand@old
          me:original@old | {}                       | me:original@old
          """)
  void theTextAroundAPasswordFollowsAnEditUnlessThePasswordWouldChange(
      String present, String liveData, String written) {
    Manifest user =
        manifest("ConfigMap", "data: {url: 'me:rendered@new'}")
            .generating(List.of("/data/url"), Map.of("/data/url", "me:(password)@new"));
    String live = "{data: {url: '" + present + "'}}";
    assertThat(
            agreed(user, live, liveData).update("shop/app", Yaml.of(live)).at("/data/url").asText())
        .isEqualTo(written);
  }
}
