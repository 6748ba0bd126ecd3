package dev.kiln.sources.templating;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.Output;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.host.Charts;
import dev.kiln.engine.host.Host;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.schema.Capabilities;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code helm.template}, with the real helm. */
class HelmTest {
  private static final Engine ENGINE = new Engine();
  private static final String CALL = "helm.template('web', 'shop')";

  @TempDir Path folder;

  private final Map<String, Blob> files =
      new HashMap<>(Map.of("web/Chart.yaml", Blob.of(metadata("web"))));
  private Helm helm = new Helm(System::getenv);
  private Limits limits = Limits.DEFAULT;
  private Capabilities cluster = Capabilities.UNKNOWN;
  private String owner = "one";

  private static String metadata(String name) {
    return "{apiVersion: v2, name: " + name + ", version: 1.0.0}";
  }

  private static String configMap(String name, String data) {
    return "apiVersion: v1\nkind: ConfigMap\nmetadata:\n  name: "
        + name
        + "\ndata:\n"
        + data.indent(2);
  }

  private static Blob packed(String name, Map<String, Blob> content) {
    Map<String, Blob> all = new HashMap<>(Map.of(name + "/Chart.yaml", Blob.of(metadata(name))));
    content.forEach((path, blob) -> all.put(name + "/" + path, blob));
    return Blob.of(Archives.pack(Snapshot.of(all)));
  }

  private void file(String path, String text) {
    files.put("web/" + path, Blob.of(text));
  }

  private Result<Output> run(String call) {
    files.put("main.k", Blob.of("import kcl_plugin.helm\n\nitems = " + call + "\n"));
    Snapshot tree = Snapshot.of(files);
    return ENGINE.run(
        Request.builder(tree)
            .mount("my-mount", new Mount(Snapshot.of(files), "web"))
            .host(
                new Host() {
                  @Override
                  public Optional<Charts> charts() {
                    return Optional.of(helm.session(owner, null, () -> cluster, limits));
                  }
                })
            .build());
  }

  private JsonNode items(String call) {
    Result<Output> result = run(call);
    assertThat(result).as(text(result)).isInstanceOf(Result.Success.class);
    return new ObjectMapper()
        .valueToTree(((Result.Success<Output>) result).output().documents().getFirst())
        .get("items");
  }

  private static String text(Result<Output> result) {
    return result.diagnostics().stream().map(Diagnostic::render).collect(Collectors.joining());
  }

  /** Puts a script in the place of helm. */
  private void script(String body) throws IOException {
    Path script = Files.writeString(folder.resolve("helm"), "#!/bin/sh\n" + body + "\n");
    Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwx------"));
    helm = new Helm(Map.of("KILN_HELM", script.toString())::get);
  }

  @Test
  void aChartIsAFolderAnArchiveOrAMountWithItsSubchartsAndCrds() {
    Blob template =
        Blob.of(configMap("{{ .Chart.Name }}", "at: {{ .Release.Namespace }}/{{ .Release.Name }}"));
    files.put("web/templates/a.yaml", template);
    file(
        "crds/a.yaml",
        "{apiVersion: apiextensions.k8s.io/v1, kind: CustomResourceDefinition, metadata: {name: crd}}");
    file("charts/loose/Chart.yaml", metadata("loose"));
    files.put("web/charts/loose/templates/a.yaml", template);
    files.put("web/charts/db-1.0.0.tgz", packed("db", Map.of("templates/a.yaml", template)));
    files.put("db.tgz", packed("db", Map.of("templates/a.yaml", template)));

    assertThat(items(CALL).findValuesAsText("name")).containsExactly("crd", "db", "loose", "web");
    assertThat(items("helm.template('my-mount', 'shop')")).isEqualTo(items(CALL));
    assertThat(items(CALL).findValuesAsText("at")).containsOnly("default/shop");
    assertThat(items("helm.template('db.tgz', 'a', namespace = 'b')").findValuesAsText("at"))
        .containsExactly("b/a");
  }

  @Test
  void valuesArriveAsTheyAreAndNoneRemovesADefault() throws IOException {
    file("values.yaml", "\uFEFFgone: 1\r\nkept: 2");
    file("templates/a.yaml", configMap("a", "all: {{ toJson .Values | b64enc }}"));
    String values =
        "{gone = None, texts = ['no', '0644', 'a,b=c\\n---', '{{ x }}', '\\u0085\\u007f😀']}";
    JsonNode all =
        new ObjectMapper()
            .readTree(
                items("helm.template('web', 'shop', values = " + values + ")")
                    .at("/0/data/all")
                    .binaryValue());
    assertThat(all.fieldNames()).toIterable().containsExactly("kept", "texts");
    assertThat(all.get("texts"))
        .map(JsonNode::asText)
        .containsExactly("no", "0644", "a,b=c\n---", "{{ x }}", "\u0085\u007f😀");
  }

  @Test
  void theOutputIsReadAsKubectlReadsIt() {
    file(
        "templates/a.yaml",
        configMap("a", "flag: no\nmode: 0644\nday: 2020-01-01\ntwice: 1\ntwice: 2\nquote: \"\\'\"")
            + "---\n# empty\n");
    assertThat(items(CALL).findValues("data"))
        .map(JsonNode::toString)
        .containsExactly(
            "{\"flag\":false,\"mode\":420,\"day\":\"2020-01-01\",\"twice\":2,\"quote\":\"'\"}");
  }

  @Test
  void aChartIsToldTheClustersVersionAndApisAndRunsAgainWhenTheyChange() {
    file(
        "templates/a.yaml",
        configMap(
            "a",
            "told: {{ .Capabilities.KubeVersion.Minor }}-{{ .Capabilities.APIVersions.Has \"x.test/v1/Thing\" }}"));
    cluster = new Capabilities("v1.29.4-gke.1", List.of("v1"));
    assertThat(items(CALL).findValuesAsText("told")).containsExactly("29-false");
    cluster = new Capabilities("v1.29.4-gke.1", List.of("v1", "x.test/v1/Thing"));
    assertThat(items(CALL).findValuesAsText("told")).containsExactly("29-true");
  }

  @Test
  void outputIsCachedByChartAndValuesForOneOwner() {
    file("templates/a.yaml", configMap("a", "password: x{{ randAlphaNum 20 }}"));
    JsonNode first = items(CALL);
    assertThat(items("[] + " + CALL)).isEqualTo(first);
    assertThat(items("helm.template('web', 'shop', values = {a = 1})")).isNotEqualTo(first);
    owner = "other";
    JsonNode others = items(CALL);
    assertThat(others).isNotEqualTo(first);
    file("values.yaml", "a: 1");
    assertThat(items(CALL)).isNotEqualTo(others);
  }

  @Test
  void hooksBecomeWavesAndThoseThatAreNeverRunAreLeftOut() {
    StringBuilder all = new StringBuilder(configMap("plain", "a: b"));
    for (String hook :
        List.of(
            "Job a pre-upgrade,pre-install 5",
            "Job b post-install -1",
            "ConfigMap c pre-install -5",
            "Job d pre-delete 0",
            "Pod e test 0")) {
      String[] words = hook.split(" ", -1);
      all.append(
          "---\n{apiVersion: %s, kind: %s, metadata: {name: %s, annotations: {helm.sh/hook: '%s', helm.sh/hook-weight: '%s'}}}\n"
              .formatted(
                  words[0].equals("Job") ? "batch/v1" : "v1",
                  words[0],
                  words[1],
                  words[2],
                  words[3]));
    }
    file("templates/a.yaml", all.toString());
    assertThat(items(CALL))
        .map(item ->
            item.at("/metadata/name").asText()
                + " "
                + item.findPath("kiln.dev/wave").asText()
                + " "
                + item.findPath("kiln.dev/apply").asText())
        .containsExactlyInAnyOrder(
            "plain  ", "c -10000005 ", "a -9999995 each-release", "b 9999999 once");
    assertThat(text(run(CALL)))
        .contains("warning", "Job/d (pre-delete)", "Pod/e (test)", "main.k:3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {{ required "set the host" .Values.host }} | web/templates/a.yaml:7 | set the host
          {{ .Values.no.such }}                      | web/templates/a.yaml:7 | nil pointer
          {{ env "HOME" }}                           | web/templates/a.yaml:7 | not defined
          [unclosed                                  | web/templates/a.yaml   | YAML
          {a: b}\\n---\\nnot: an object              | web/templates/a.yaml   | not an object
          """)
  void anErrorNamesTheChartsFileAndTheLineOfTheCall(String value, String place, String cause) {
    file("templates/a.yaml", configMap("a", "a: b\nb: " + value).replace("\\n", "\n"));
    assertThat(text(run(CALL)))
        .contains("main.k:3", place, cause)
        .doesNotContain("kiln-helm", "--debug");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          helm.template('webb', 'a')                | cannot find the chart
          helm.template('.', 'a')                   | has no Chart.yaml
          helm.template('../web', 'a')              | leaves the source
          helm.template('main.k', 'a')              | cannot be unpacked
          helm.template('web', '--debug')           | the release's name
          helm.template('web', 'a', 'A b')          | the release's namespace
          helm.template('web', 'a', values = 'a=b') | must be a dict
          """)
  void aWrongArgumentIsExplained(String call, String message) {
    assertThat(text(run(call))).contains("main.k:3", message);
  }

  @Test
  void withNoHelmTheErrorSaysHowToGetIt() {
    helm = new Helm(Map.of("PATH", folder.toString())::get);
    assertThat(text(run(CALL))).contains("no `helm` on PATH", "https://helm.sh", "KILN_HELM");
  }

  @Test
  void noSchemaOrTemplateReachesAFileOrAnAddressAndTheRestOfASchemaStillCounts()
      throws IOException {
    var requests = new AtomicInteger();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.incrementAndGet();
          exchange.close();
        });
    server.start();
    try {
      Path outside = Files.writeString(folder.resolve("outside.json"), "false");
      Blob schema =
          Blob.of(
              """
              {"$schema": "%1$s", "allOf": [{"$ref": "%1$s"}, {"$ref": "%2$s"}],
               "properties": {"port": {"$ref": "#/$defs/port"}}, "$defs": {"port": {"type": "integer"}}}
              """
                  .formatted(
                      "http://127.0.0.1:" + server.getAddress().getPort() + "/s.json",
                      outside.toUri()));
      Map<String, Blob> sub =
          Map.of("values.schema.json", schema, "values.yaml", Blob.of("port: 1"));
      files.put("web/values.schema.json", schema);
      file("charts/loose/Chart.yaml", metadata("loose"));
      sub.forEach((path, blob) -> files.put("web/charts/loose/" + path, blob));
      files.put(
          "web/charts/db.tgz", packed("db", Map.of("charts/inner.tgz", packed("inner", sub))));
      file(
          "templates/a.yaml",
          configMap(
              "a",
              "got: x{{ getHostByName \"localhost\" }}{{ .Files.Get \""
                  + outside
                  + "\" }}{{ len (lookup \"v1\" \"Secret\" \"a\" \"b\") }}"));

      assertThat(items(CALL).findValuesAsText("got")).containsExactly("x0");
      assertThat(text(run(CALL))).contains("warning", "`$ref`", "is not followed");
      assertThat(text(run("helm.template('web', 'a', values = {db.inner.port = 'x'})")))
          .contains("error", "port", "integer");
      assertThat(requests).hasValue(0);
    } finally {
      server.stop(0);
    }
  }

  @Test
  void helmGetsNoneOfTheEnvironmentAndItsValuesInAFileThatIsThenGone() throws IOException {
    script(
        "{ pwd; env; echo \"$@\"; } > '%1$s/seen'; cat /dev/stdin > '%1$s/values'"
            .formatted(folder));
    assertThat(items("helm.template('web', 'a', values = {password = 'hunter2'})")).isEmpty();
    List<String> seen = Files.readAllLines(folder.resolve("seen"));
    assertThat(seen)
        .noneMatch(
            line -> line.contains("hunter2") || line.matches("(PATH|KILN_HELM|JAVA_HOME)=.*"));
    assertThat(seen).contains("HOME=" + seen.getFirst() + "/home");
    assertThat(folder.resolve("values")).content().contains("hunter2");
    assertThat(Path.of(seen.getFirst())).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          memory   | {{ $all := list }}{{ range until 400 }}{{ $all = append $all (repeat 1000000 "x") }}{{ end }}{{ range until 99999 }}{{ range until 99999 }}{{ end }}{{ end }}
          output   | {{ repeat 500000 "x" }}
          CPU time | {{ range until 99999 }}{{ range until 99999 }}{{ end }}{{ end }}
          """)
  void aChartThatPassesALimitIsStopped(String limit, String value) {
    limits =
        limits
            .withMemoryBytes(1 << 20)
            .withCpuTime(Duration.ofSeconds(limit.equals("CPU time") ? 1 : 20));
    file("templates/a.yaml", configMap("a", "a: " + value));
    Result<Output> result = run(CALL);
    assertThat(text(result)).contains("main.k:3", "helm passed the " + limit + " limit");
    assertThat(((Result.Failure<Output>) result).kind()).isEqualTo(Result.Kind.LIMIT_EXCEEDED);
  }

  @Test
  void aHelmThatHangsIsEnded() throws IOException {
    script("exec sleep 600");
    limits = limits.withTime(Duration.ofMillis(400));
    assertThat(text(run(CALL))).contains("helm passed the time limit");
    assertThat(ProcessHandle.current().children())
        .noneMatch(child -> child.info().command().orElse("").endsWith("sleep"));
  }

  @Test
  void anArchiveThatUnpacksToTooMuchIsRefused() {
    files.put("web/charts/db.tgz", packed("db", Map.of("zeros", Blob.of(new byte[33 << 20]))));
    assertThat(text(run(CALL))).contains("larger than the limit");
  }
}
