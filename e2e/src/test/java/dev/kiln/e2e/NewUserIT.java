package dev.kiln.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.Distribution;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From an empty folder to a Ready KclSource, with the command alone and a private registry. */
class NewUserIT {
  private static final String LOGIN = "ada:s3cret";

  /** That login, hashed with bcrypt. */
  private static final String HTPASSWD =
      "ada:$2b$04$......................xqyU90o/5RaMtYejr7HCMMNTcGO9ddy";

  @TempDir Path folder;

  @Test
  void aNewUserNeedsNoOtherToolToStartCheckPublishAndDeployAPackage() throws IOException {
    try (var registry = new Distribution(folder, HTPASSWD);
        var git = new GitServer()) {
      git.point(
          "refs/tags/v1.0.0",
          git.commit(
              Map.of(
                  "kcl.mod",
                  "[package]\nname = \"labels\"\nversion = \"1.0.0\"",
                  "main.k",
                  "team = \"shop\"")));
      Shell.kiln(folder, "mod", "init", "shop").ok();
      Path shop = folder.resolve("shop");
      Shell.kiln(shop, "mod", "add", "--git", git.url(), "--tag", "v1.0.0").ok();
      Shell.write(
          shop,
          Map.of(
              "main.k",
              "import labels\nitems=[{apiVersion='v1',kind='ConfigMap',metadata.name='shop',data.value=labels.team}]",
              "main_test.k",
              "test_team=lambda{\n  assert items[0].data.value=='shop'\n}"));

      assertThat(Shell.kiln(shop, "fmt", "--check").code()).isEqualTo(1);
      Shell.kiln(shop, "fmt").ok();
      Shell.kiln(shop, "fmt", "--check").ok();
      Shell.kiln(shop, "lint").ok();
      assertThat(Shell.kiln(shop, "test").ok()).contains("test_team: PASS");

      String config =
          "{\"auths\": {\"%s\": {\"auth\": \"%s\"}}}"
              .formatted(
                  registry.host(), Base64.getEncoder().encodeToString(LOGIN.getBytes(UTF_8)));
      Shell.write(folder, Map.of("docker/config.json", config));
      String pushed =
          new Shell(shop)
              .with("DOCKER_CONFIG", folder.resolve("docker"))
              .with("KPM_REG", registry.host())
              .with("KPM_REPO", "team")
              .run(Launcher.JAVA, "-jar", Checkout.JAR, "mod", "push")
              .ok();

      Space space = Shared.space();
      space.create(
          "{apiVersion: v1, kind: Secret, metadata: {name: login}, stringData: {.dockerconfigjson: '"
              + config
              + "'}}");
      String spec =
          "source: {oci: {url: 'oci://%s/team/shop', ref: {tag: 0.0.1}, insecure: true, secretRef: {name: login}}}"
              .formatted(registry.host());
      Kcl source = space.source("shop", space.yaml(spec)).ready();
      assertThat(source.status().lastAppliedRevision())
          .isEqualTo("0.0.1@" + pushed.split("digest: ", 2)[1].strip());
      assertThat(space.configMap("shop").at("/data/value")).isEqualTo("shop");
    }
  }
}
