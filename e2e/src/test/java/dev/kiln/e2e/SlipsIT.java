package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Small mistakes in a program, which must cost no object. */
class SlipsIT {
  private final Space space = Shared.space();

  @ParameterizedTest
  @CsvSource({"Secret, ConfigMap", "ConfigMap, Secret"})
  void aProgramMayNotRenderTheObjectThatItsArgumentsComeFrom(String kind, String otherKind) {
    ObjectNode before =
        space.create(
            "{apiVersion: v1, kind: %s, metadata: {name: db}, data: {password: aHVudGVyMg==}}"
                .formatted(kind));
    Thing input = space.thing("v1", kind, "db");
    Kcl source =
        space.inline(
            "app",
            items(object("v1", kind, "db", "data.url = \"dXJs\"")),
            "argumentsFrom: [{kind: %s, name: db, optional: true}]".formatted(kind));
    assertThat(source.reaches("InvalidManifest"))
        .contains("main.k:2", kind + "/" + space.name() + "/db is named in spec.argumentsFrom");
    assertThat(input.get()).isEqualTo(before);

    source.program(items(object("v1", otherKind, "db"))).ready();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          items = [_all.a, _all.b, _all.see]   | main.k:2:26 puts Undefined in `items`
          c = _all.c; items = [_all.a, _all.b] | `items` leaves out an object of `c`, from main.k:1:
          """)
  void aDeletionThatMayBeASlipWaitsForApproval(String slip, String doubt) {
    String all =
        "_all: {str:} = {id = " + configMap("${id}", "%s") + " for id in [\"a\", \"b\", \"c\"]}\n";
    Kcl source =
        space.inline("app", all.formatted("one") + "items = [_all.a, _all.b, _all.c]").ready();

    source.program(all.formatted("two") + slip.replace("; ", "\n"));
    assertThat(source.reaches("PruneHeld")).contains(doubt, "ConfigMap/" + space.name() + "/c");
    assertThat(space.configMap("a").at("/data/value")).isEqualTo("two");
    assertThat(space.configMap("c").at("/data/value")).isEqualTo("one");

    space.kiln("approve", "app").ok();
    space.configMap("c").awaitGone();
    source.ready().program(all.formatted("three") + slip.replace("; ", "\n")).ready();
  }

  @Test
  void aLinkWhoseTargetIsGoneFailsTheRevisionAndPrunesNothing() {
    try (var git = new GitServer()) {
      git.commit(
          Map.of(
              "app/a.k",
              "a = " + configMap("a", "one"),
              "lib/b.k",
              "b = " + configMap("b", "one")));
      git.link("app/notes.md", "../gone.md");
      git.link("app/b.k", "../lib/b.k");
      Kcl source = space.git("app", git, "path: app").ready();

      git.link("app/b.k", "../lib/renamed.k");
      assertThat(source.reconcile().reaches("CompileError"))
          .contains("`app/b.k` is a link whose target does not exist");
      assertThat(space.configMap("b").exists()).isTrue();
    }
  }

  @Test
  void theCommandsRefuseSuchALinkToo(@TempDir Path folder) throws IOException {
    Shell.write(folder, Map.of("app/main.k", "import file\nnames = file.glob(\"*.yaml\")"));
    Files.createSymbolicLink(folder.resolve("app/web.yaml"), Path.of("gone.yaml"));
    assertThat(Shell.kiln(folder, "run", "app").failed(1))
        .contains("main.k:2", "`app/web.yaml` is a link whose target does not exist");
    assertThat(Shell.kiln(folder, "pack", "app", "--name", "app").failed(1))
        .contains("app/web.yaml is a link whose target does not exist");
  }
}
