package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Programs;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code kiln render} and {@code kiln pack}, which need no cluster. */
class RenderIT {
  private static final String HEAD =
      "apiVersion: kiln.dev/v1alpha1\nkind: KclSource\nmetadata: {name: app}\n";

  @TempDir Path folder;

  @Test
  void aFolderStandsInForTheRepositoryOfEachSource() throws IOException {
    String output =
        Shell.kiln(
                Checkout.ROOT,
                "render",
                "-f",
                "examples/shop/sources.yaml",
                "--source",
                "examples/shop",
                "-o",
                "json")
            .ok();
    JsonNode items = Json.MAPPER.readTree(output).path("items");
    assertThat(
            items
                .valueStream()
                .map(item -> Json.metadata(item, "namespace") + " " + item.path("kind").asText()))
        .containsExactly(
            "dev Deployment", "dev Service", "prod Deployment", "prod Service", "prod Ingress");
  }

  @ParameterizedTest
  @CsvSource({"configmap", "ConfigMap."})
  void anObjectWhoseKindIsMisspeltIsNotLeftOutOfALookup(String kind) throws IOException {
    Files.writeString(
        folder.resolve("app.yaml"),
        Checkout.read("examples/lookups/source.yaml")
            .replaceFirst("(?m)^kind: ConfigMap", "kind: " + kind));
    assertThat(Shell.kiln(folder, "render", "-f", "app.yaml").err())
        .contains("app.yaml: there is no kind `" + kind + "`; write ConfigMap");
  }

  @Test
  void whatPackPrintsRendersAsItStands() throws IOException {
    Files.writeString(
        folder.resolve("packed.yaml"),
        Shell.kiln(
                Checkout.ROOT,
                "pack",
                "examples/shop",
                "--path",
                "prod",
                "--name",
                "shop",
                "-n",
                "web")
            .ok());
    assertThat(Shell.kiln(folder, "render", "-f", "packed.yaml").ok())
        .contains("replicas: 3", "namespace: web");
  }

  @Test
  void readsSecretsFromTheFilesAndQuotesStringsThatLookLikeOtherValues() throws IOException {
    assertThat(Shell.kiln(Checkout.ROOT, "render", "-f", "examples/secrets").ok())
        .containsAnyOf("correct-horse-battery", "Y29ycmVjdC1ob3Jz", "cG9zdGdyZXM6");
    Files.writeString(
        folder.resolve("app.yaml"),
        "\uFEFF"
            + (HEAD
                    + """
                    spec:
                      arguments: {day: 2024-01-31}
                      source:
                        inline: |
                          items = [{apiVersion = "v1", kind = "ConfigMap", metadata.name = "a", data = {a = "y", b = "0o17", c = "1e3", d = "no", e = option("day")}}]
                    """)
                .replace("\n", "\r\n"));
    assertThat(Shell.kiln(folder, "render", "-f", "app.yaml").ok().replace('\'', '"'))
        .contains("a: \"y\"", "b: \"0o17\"", "c: \"1e3\"", "d: \"no\"", "e: \"2024-01-31\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "spec: {source: {inline: a = 1}, pth: x}; spec has no field `pth`",
        "spec: {source: {inline: a = 1}, files: main.k}; spec.files must be of type array",
        "spec: {source: {inline: a = 1}, drift: correct}; spec.drift must be one of",
        "spec: {source: {inline: a = 1, configMap: {name: a}}}; spec.source: set exactly one of",
        "spec: {source: {inline: a = 1}, module: a, files: [a.k]}; set either module or files",
        "spec: {source: {inline: a = 1}, maxPrune: 200%}; spec.maxPrune: must be a count",
        "spec: {source: {inline: a = 1}, maxPrune: -1}; spec.maxPrune: must be a count",
        "spec: {source: {inline: a = 1}, interval: 1ms}; spec.interval: must be at least 1s",
        "spec: {source: {inline: a = 1}, interval: soon}; spec.interval must match",
        "spec: {source: {inline: null, configMap: {name: \"\"}}}; name must not be empty",
        "spec: {source: {git: {}}}; spec.source.git.url is required",
        "spec: {source: {configMap: {name: a}}}; the ConfigMap a does not exist",
        "spec: {source: {inline: a = b}}; main.k:1:5",
        "spec: {source: [; app.yaml:4:",
        "status: {}; spec must be of type object"
      })
  void aWrongFileIsExplained(String spec, String message) throws IOException {
    Files.writeString(folder.resolve("app.yaml"), HEAD + spec);
    assertThat(Shell.kiln(folder, "render", "-f", "app.yaml").failed(1)).contains(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "kiln.dev/v1alpha1; KCLSource; kind must be KclSource, not `KCLSource`",
        "kiln.dev/v1alpha1; KclSorce; kind must be KclSource, not `KclSorce`",
        "kiln.io/v1alpha1; KclSource; apiVersion must be kiln.dev/v1alpha1"
      })
  void aSourceWithASlipInItsTypeIsNotPassedOver(String apiVersion, String kind, String message)
      throws IOException {
    String good = HEAD + "spec: {source: {inline: a = 1}}\n";
    String slip = good.replace("kiln.dev/v1alpha1", apiVersion).replace("KclSource", kind);
    Files.writeString(folder.resolve("app.yaml"), good + "---\n" + slip);
    assertThat(Shell.kiln(folder, "render", "-f", "app.yaml").failed(1)).contains(message);
  }

  @Test
  void aProgramMayHaveItsPacksNameButNotOverwriteItsOwnFiles() throws IOException {
    assertThat(renderPacked(Programs.configMaps("app")).ok()).contains("name: app");
    assertThat(renderPacked(Programs.configMaps("app-source")).failed(1))
        .contains("ConfigMap/default/app-source holds this program's files", "main.k:2");
  }

  @Test
  void anEmptyRenderIsExplained() throws IOException {
    Shell.Ended ended = renderPacked("a = 1");
    assertThat(ended.ok()).isEmpty();
    assertThat(ended.err()).contains("renders no object");
  }

  private Shell.Ended renderPacked(String program) throws IOException {
    Shell.write(folder, Map.of("app/main.k", program));
    Files.writeString(
        folder.resolve("app.yaml"), Shell.kiln(folder, "pack", "app", "--name", "app").ok());
    return Shell.kiln(folder, "render", "-f", "app.yaml");
  }

  @ParameterizedTest
  @CsvSource({"*hunter2", "!hunter2"})
  void anErrorInAFileDoesNotQuoteTheValue(String value) throws IOException {
    Files.writeString(folder.resolve("a.yaml"), "stringData:\n  password: " + value + "\n");
    assertThat(Shell.kiln(folder, "render", "-f", "a.yaml").failed(1))
        .contains("a.yaml:2:13", "quotes")
        .doesNotContain("hunter2");
  }

  @Test
  void aResultThatCannotBeWrittenIsAFailure() throws IOException {
    Files.writeString(folder.resolve("main.k"), "a = 1");
    String script = "exec \"$0\" -jar \"$1\" run 1< main.k";
    assertThat(new Shell(folder).run("sh", "-c", script, Launcher.JAVA, Checkout.JAR).failed(1))
        .contains("cannot write to standard output");
  }

  @Test
  void everyCommandHasHelpAndTheManualNamesIt() throws IOException {
    String manual = Checkout.read("docs/cli.md");
    assertThat(Shell.kiln(folder, "--version").ok()).startsWith("kiln ");
    assertThat(Shell.kiln(folder, "dif").failed(2)).contains("diff");
    String commands = Shell.kiln(folder, "--help").ok().split("Commands:", 2)[1];
    assertThat(
            commands
                .lines()
                .filter(line -> line.matches("  \\w.*"))
                .map(line -> line.strip().split(" ", 2)[0]))
        .contains("run", "approve")
        .allSatisfy(name -> {
          assertThat(Shell.kiln(folder, "help", name).ok())
              .startsWith("Usage: kiln " + name)
              .isEqualTo(Shell.kiln(folder, name, "-h").ok());
          assertThat(manual).contains("`" + name);
        });
  }

  @Test
  void packRefusesWhatCouldNotWorkInACluster() throws IOException {
    Shell.write(
        folder,
        Map.of(
            "lib/main.k",
            "a = 1",
            "app/main.k",
            "import lib",
            "app/kcl.mod",
            "[dependencies]\nlib = { path = \"../lib\" }"));
    assertThat(Shell.kiln(folder, "pack", "app", "--name", "app").failed(1))
        .contains("leaves its source", "--path");
    Shell.kiln(folder, "pack", ".", "--path", "app", "--name", "app").ok();
    Shell.kiln(folder, "pack", "lib", "--name", "Not A Name").failed(2);
    Shell.kiln(folder, "pack", "lib", "--name", "a..b").failed(2);
    byte[] noise = new byte[1 << 20];
    new Random(1).nextBytes(noise);
    Files.write(folder.resolve("lib/noise"), noise);
    assertThat(Shell.kiln(folder, "pack", "lib", "--name", "lib").failed(1))
        .contains("use a git or OCI source");
  }
}
