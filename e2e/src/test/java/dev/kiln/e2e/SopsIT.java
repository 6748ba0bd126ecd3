package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.items;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SopsIT {
  private static final String READ =
      "import file\nimport yaml\n_p = yaml.decode(file.read('db.yaml')).stringData.password\n";

  private final Space space = Shared.space();
  @TempDir Path folder;

  private String tool(String name, String... arguments) {
    return new Shell(folder)
        .run(
            Shell.words(
                List.of(Path.of(System.getenv("SOPS")).resolveSibling(name).toString()), arguments))
        .ok();
  }

  private String encrypted(String password) throws IOException {
    Files.writeString(
        folder.resolve("db.yaml"),
        "{apiVersion: v1, kind: Secret, metadata: {name: db}, stringData: {password: %s}}"
            .formatted(password));
    return tool(
        "sops",
        "encrypt",
        "--age",
        tool("age-keygen", "-y", "key").strip(),
        "--encrypted-regex",
        "^stringData$",
        "db.yaml");
  }

  private void setKey(String key) {
    space
        .thing("v1", "Secret", "age")
        .patch("test", "", Json.object().set("stringData", Json.object().put("a.agekey", key)));
  }

  @Test
  void aFileIsAppliedOnlyWithItsKeyAndItsValuesAreMasked() throws IOException {
    tool("age-keygen", "-o", "key");
    try (var git = new GitServer()) {
      git.commit(
          Map.of(
              "db.yaml",
              encrypted("swordfish42"),
              "main.k",
              "import kcl_plugin.kube\nitems = kube.read('db.yaml')"));
      Kcl source = space.git("app", git);
      assertThat(source.reaches("DecryptionFailed")).contains("Secret/db", "spec.decryption");
      space.create("{apiVersion: v1, kind: Secret, metadata: {name: age}}");
      setKey(tool("age-keygen"));
      assertThat(source.spec("decryption: {secretRef: {name: age}}").reaches("DecryptionFailed"))
          .contains("cannot decrypt db.yaml");
      assertThat(space.thing("v1", "Secret", "db").exists()).isFalse();
      setKey(Files.readString(folder.resolve("key")));
      source.ready();
      assertThat(Base64.getDecoder().decode(space.thing("v1", "Secret", "db").at("/data/password")))
          .asString()
          .isEqualTo("swordfish42");

      Space other = Shared.space();
      other.git("app", git).reaches("DecryptionFailed");

      git.commit("main.k", READ + "assert False, _p + ' or ' + _p[::-1]");
      assertThat(source.reconcile().reaches("EvaluationError")).contains("*** or ***");
      assertThat(source.get().toString() + space.events()).doesNotContain("swordfish", "hsifdrows");
      git.commit(
          Map.of(
              "db.yaml",
              encrypted("barracuda17"),
              "main.k",
              READ + items(configMap("a", "${_p[::-1]}"))));
      assertThat(space.kiln("diff", "app").out())
          .contains("value: '***'")
          .doesNotContain("aducarrab");

      Files.writeString(folder.resolve("source.yaml"), source.get().toString());
      assertThat(
              new Shell(folder)
                  .with("SOPS_AGE_KEY_FILE", "key")
                  .run(Launcher.JAVA, "-jar", Checkout.JAR, "render", "-f", "source.yaml")
                  .ok())
          .contains("71aducarrab");
    }
  }
}
