package dev.kiln.operator.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.kiln.operator.manifest.Json;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.mockwebserver.MockWebServer;
import io.fabric8.mockwebserver.http.MockResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The replies were recorded from kube-apiserver 1.34: a status, any headers, and the body. */
class RepliesTest {
  private final MockWebServer web = new MockWebServer();
  private final Destination destination = connect();

  private Destination connect() {
    web.start(InetAddress.getLoopbackAddress(), 0);
    return new Destination(
        new ConfigBuilder(Config.empty())
            .withMasterUrl("http://127.0.0.1:" + web.getPort())
            .build());
  }

  @Test
  void aCertificateThatIsNotAcceptedIsExplained() {
    var foreign = new SSLHandshakeException("(certificate_unknown) PKIX path building failed: sun");
    assertThat(Replies.noAnswer("https://a.test", foreign))
        .hasMessageContaining("not signed by the kubeconfig's certificate authority");
    assertThat(Replies.noAnswer("https://a.test", new SSLPeerUnverifiedException("a\nb")))
        .hasMessageEndingWith("its certificate is not for that host");
  }

  @AfterEach
  void stop() {
    destination.close();
    web.shutdown();
  }

  /** Serves a reply as often as a request is repeated. */
  private void serve(String name) throws IOException {
    String[] parts =
        Files.readString(Path.of("src/test/resources/replies", name + ".txt")).split("\n\n", 2);
    List<String> head = parts[0].lines().toList();
    var reply =
        new MockResponse().setResponseCode(Integer.parseInt(head.getFirst())).setBody(parts[1]);
    head.stream().skip(1).forEach(reply::addHeader);
    IntStream.range(0, 8).forEach(_ -> web.enqueue(reply));
  }

  private ApiException refusal(String name) throws IOException {
    serve(name);
    return catchThrowableOfType(
        ApiException.class, () -> destination.server().tryApply("/any", Json.object()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          bad-token             | Unauthenticated[]
          rbac                  | Forbidden[user=eve]
          rbac-list             | Forbidden[user=eve]
          rbac-path             | Forbidden[user=eve]
          escalation            | Forbidden[user=bob]
          pod-security          | Denied[]
          policy                | Denied[]
          webhook               | Denied[]
          webhook-403           | Denied[]
          webhook-404           | Denied[]
          webhook-down          | Unavailable[]
          no-object             | NotFound[]
          no-namespace          | NotFound[]
          no-version            | NotServed[]
          no-resource           | NotServed[]
          conflict              | Conflict[]
          exists                | Conflict[]
          other-uid             | Conflict[]
          node-port             | Allocated[]
          cel-old-self          | Immutable[fields=[spec.plain]]
          cluster-ip            | Immutable[fields=[spec.clusterIPs[0]]]
          immutable-data        | Immutable[fields=[data]]
          role-ref              | Immutable[fields=[roleRef]]
          selector              | Immutable[fields=[spec.selector]]
          stateful-set          | Immutable[fields=[spec]]
          webhook-immutable     | Immutable[fields=[data.size]]
          unknown-field         | Invalid[causes=[]]
          cel-other-rule        | Invalid[causes=[Cause[field=spec.grows, detail=failed rule: self >= oldSelf]]]
          cel-own-message       | Invalid[causes=[Cause[field=spec.worded, detail=pick another name instead]]]
          """)
  void aReplyIsClassifiedByWhatItMeans(String name, String expected) throws IOException {
    assertThat(refusal(name).refusal()).hasToString(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"value-denied", "label-quotes-words", "field-named-immutable"})
  void wordsInAValueOrAFieldsNameDecideNothing(String name) throws IOException {
    assertThat(refusal(name).refusal()).isInstanceOf(Refusal.Invalid.class);
  }

  @Test
  void aMessageLeavesOutTheStructureThatTheServerPrints() throws IOException {
    assertThat(refusal("selector")).hasMessage("spec.selector: field is immutable");
  }

  @Test
  void anObjectIsAbsentIfTheServerHasLookedForIt() throws IOException {
    serve("no-object");
    assertThat(destination.server().get("/any")).isEmpty();
  }

  @Test
  void anObjectIsNotAbsentBecauseItsVersionIsNotServed() throws IOException {
    serve("no-version");
    assertThatThrownBy(() -> destination.server().get("/any"))
        .hasMessage("HTTP 404: 404 page not found");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          deprecated           | example.com/v1beta1 Widget is deprecated; use example.com/v1 Widget
          pod-security-warning | would violate PodSecurity "restricted:latest": allowPrivilegeEscalation != false
          """)
  void aWarningIsReadFromItsHeader(String name, String start) throws IOException {
    serve(name);
    List<String> heard = new ArrayList<>();
    destination.server().withWarnings(heard::addAll).tryApply("/any", Json.object());
    assertThat(heard).singleElement().asString().startsWith(start);
  }
}
