package dev.kiln.operator.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.operator.Yaml;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Zone;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KubeconfigTest {
  private static final String CLEAN =
      """
      apiVersion: v1
      kind: Config
      current-context: b
      preferences: {}
      contexts:
        - {name: a, context: {cluster: a, user: a}}
        - {name: b, context: {cluster: b, user: b, namespace: default}}
      clusters:
        - {name: a, cluster: {server: "http://unused.test"}}
        - name: b
          cluster: {server: "https://b.test:6443/", insecure-skip-tls-verify: false, extensions: [{name: tool}]}
      users:
        - {name: a, user: {exec: {command: unused}}}
        - {name: b, user: {token: swordfish}}
      """;

  private static Kubeconfig parse(String text) {
    return Kubeconfig.parse(text.getBytes(StandardCharsets.UTF_8));
  }

  @Test
  void onlyTheCurrentContextCountsHoweverTheFileWasSaved() {
    assertThat(
            Stream.of(
                    CLEAN,
                    "\uFEFF" + CLEAN.replace("\n", "\r\n"),
                    "---\n" + CLEAN.strip(),
                    CLEAN + "---\n",
                    CLEAN.replace("swordfish", "swordfish, as-groups: [], as-user-extra: {}"),
                    Yaml.of(CLEAN).toString())
                .map(KubeconfigTest::parse))
        .containsOnly(new Kubeconfig("https://b.test:6443", "", "", "", "swordfish"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          token: swordfish | token: swordfish, exec: {command: x} | `exec`
          token: swordfish | tokenFile: /token | `tokenFile`
          token: swordfish | token: swordfish, as: admin | `as`
          token: swordfish | auth-provider: {name: oidc} | `auth-provider`
          token: swordfish | username: a, password: swordfish | `username`
          token: swordfish | client-key-data: swordfish | needs both
          token: swordfish | token: 1234 | put it in quotes
          token: swordfish | token: REDACTED | token was left out by kubectl
          token: swordfish | client-key: /key | --flatten
          token: swordfish | token: [swordfish | not valid YAML
          verify: false | verify: true | `insecure-skip-tls-verify`
          verify: false | verify: false, proxy-url: "http://p.test" | `proxy-url`
          verify: false | verify: false, certificate-authority: /ca | `certificate-authority`
          verify: false | verify: false, tls-server-name: x | `tls-server-name`
          https://b.test | http://b.test | https://
          https://b.test | https://u:swordfish@b.test | no login
          current-context: b | current-context: c | no context
          current-context: b | current-context: | several contexts
          """)
  void whatWouldBeIgnoredIsRefusedByNameWithNoValue(String from, String to, String message) {
    assertThatThrownBy(() -> parse(CLEAN.replace(from, to)))
        .hasMessageContaining(message)
        .hasMessageNotContaining("swordfish");
  }

  @Test
  void whatIsNoKubeconfigAtAllIsToldApart() {
    assertThatThrownBy(() -> parse("\n")).hasMessage("it is empty");
    assertThatThrownBy(() -> parse("YXBpVmVyc2lvbjogdjEK")).hasMessageContaining("its base64");
  }

  @Test
  void theAddressPassesTheGuardOfSources() {
    var local = new Kubeconfig("https://127.0.0.1:1", "", "", "", "t");
    assertThatThrownBy(
            () -> new RemoteClient(local, AddressPolicy.forTenants(List.of("*.example.test"))))
        .hasMessageContaining("--allowed-sources");
    assertThatThrownBy(() ->
            new RemoteClient(
                local, AddressPolicy.forTenants(List.of()).withZones(_ -> Zone.METADATA)))
        .hasMessageContaining("metadata address");
  }
}
