package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Space;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Objects keep their UIDs however a repository is rearranged. */
class RefactoringIT {
  private final Space space = Shared.space();

  /** Returns a KclSource for a root source to render. */
  private static String child(GitServer git, String name, String... entries) {
    return object(
        "kiln.dev/v1alpha1",
        "KclSource",
        name,
        "spec: {interval = \"1h\", path = \"%s\", source.git.url = \"%s\"}"
            .formatted(name, git.url()),
        String.join(", ", entries));
  }

  @Test
  void anObjectIsHandedOverToTheSourceThatItsOwnerComesToDependOn() {
    try (var git = new GitServer()) {
      git.commit(Map.of("a/main.k", configMaps("a", "moved"), "b/main.k", configMaps("b")));
      Kcl a = space.git("a", git, "path: a").ready();
      Kcl b = space.git("b", git, "path: b").ready();
      Map<String, String> uids = space.configMaps();

      git.commit(Map.of("a/main.k", configMaps("a"), "b/main.k", configMaps("b", "moved")));
      a.spec("dependsOn: [{name: b}]").ready();

      assertThat(space.configMap("moved").owner()).isEqualTo(b.key());
      assertThat(space.configMaps()).isEqualTo(uids);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"root", "a"})
  void oneCommitMovesAnObjectToANewSourceUnderARootWhicheverSeesItFirst(String first) {
    try (var git = new GitServer()) {
      git.commit(
          Map.of("root/main.k", items(child(git, "a")), "a/main.k", configMaps("a", "moved")));
      space.git("root", git, "path: root").ready();
      space.kcl("a").ready();
      Map<String, String> uids = space.configMaps();

      git.commit(
          Map.of(
              "root/main.k",
              items(child(git, "a"), child(git, "b")),
              "a/main.k",
              configMaps("a"),
              "b/main.k",
              configMaps("moved")));
      space.kcl(first).reconcile();

      await(() -> assertThat(space.configMap("moved").owner()).endsWith("/b"));
      assertThat(space.configMaps()).isEqualTo(uids);
    }
  }

  @Test
  void oneRevisionMovesObjectsAmongARootAndItsInlineChildren() {
    BinaryOperator<String> inline =
        (name, program) ->
            object(
                "kiln.dev/v1alpha1",
                "KclSource",
                name,
                "spec.source.inline = r'''" + program + "'''");
    Kcl root =
        space.deploy(
            configMap("x", "one"),
            inline.apply("a", configMaps("a", "y")),
            inline.apply("b", configMaps("b")));
    Stream.of("a", "b").forEach(name -> space.kcl(name).ready());
    Map<String, String> uids = space.configMaps();

    root.program(
            items(inline.apply("a", configMaps("a")), inline.apply("b", configMaps("b", "x", "y"))))
        .ready();

    await(() -> assertThat(space.kcl("b").ready().inventory()).hasSize(3));
    assertThat(space.configMaps()).isEqualTo(uids);
  }

  @Test
  void anObjectThatIsNeverTakenOverIsReleasedAndReportedWhenItsSourceGoes() {
    Kcl a = space.inline("a", configMaps("a", "kept")).ready();
    Kcl b = space.inline("b", configMaps("kept"));
    b.reaches("OwnershipConflict");
    b.spec("suspend: true");
    assertThat(a.program(configMaps("a")).spec("timeout: 2s").reaches("Succeeded"))
        .contains("Keeping 1 object");

    a.delete();
    a.awaitGone();

    assertThat(space.configMap("kept").owner()).isEmpty();
    assertThat(space.events())
        .anyMatch(event ->
            event.startsWith("Released") && event.contains("/kept") && event.contains(b.key()));
  }

  @Test
  void aSourceWithoutTheRightToAnObjectCannotKeepItFromDeletion() {
    Space stranger = Shared.space();
    try (var git = new GitServer()) {
      git.commit(Map.of("a/main.k", configMaps("a", "doomed"), "b/main.k", configMaps("doomed")));
      Kcl a = space.git("a", git, "path: a").ready();
      stranger
          .git("claiming", git, "path: b", "targetNamespace: " + space.name())
          .reaches("Forbidden");
      stranger.git("broken", git, "path: nowhere");
      stranger.git("silent", git, "path: b", "shard: none");

      git.commit("a/main.k", configMaps("a"));
      a.reconcile();

      space.configMap("doomed").awaitGone();
    }
  }

  @Test
  void aSuspendedSourceAnswersForItselfAndOneThatNeverAnswersHoldsDeletions() {
    try (var git = new GitServer()) {
      git.commit(
          Map.of("a/main.k", configMaps("a", "x", "y", "moved"), "b/main.k", configMaps("b")));
      Kcl a = space.git("a", git, "path: a").ready();
      Kcl b = space.git("b", git, "path: b").ready().spec("suspend: true");

      git.commit(Map.of("a/main.k", configMaps("a", "y"), "b/main.k", configMaps("b", "moved")));
      assertThat(a.reconcile().reaches("Succeeded")).contains("Keeping 1 object");
      assertThat(space.configMaps()).containsOnlyKeys("a", "b", "y", "moved");

      b.patch("test", "metadata: {labels: {kiln.dev/shard: none}}");
      git.commit("a/main.k", configMaps("a"));
      assertThat(a.spec("timeout: 2s").reaches("PruneHeld"))
          .contains(b.key() + ", which has not answered");
      assertThat(space.configMap("y").exists()).isTrue();
    }
  }

  @Test
  void diffShowsAMoveAsAMoveFromBothSides() {
    try (var git = new GitServer()) {
      git.commit(Map.of("a/main.k", configMaps("a", "moved"), "b/main.k", configMaps("b")));
      space.git("a", git, "path: a").ready();
      Kcl b = space.git("b", git, "path: b").ready();
      git.commit(Map.of("a/main.k", configMaps("a"), "b/main.k", configMaps("b", "moved")));

      Shell.Ended from = space.kiln("diff", "a");
      Shell.Ended to = space.kiln("diff", "b");

      assertThat(List.of(from.code(), to.code())).containsExactly(1, 1);
      assertThat(from.out())
          .contains("(stays, and moves to " + b.key() + ")")
          .doesNotContain("/dev/null");
      assertThat(to.out())
          .contains("(taken over from another source)", "+    kiln.dev/source: " + b.key());
    }
  }

  @Test
  void diffOfFilesComparesOnlyTheNamespaceThatIsGiven(@TempDir Path folder) throws IOException {
    String source =
        "{apiVersion: kiln.dev/v1alpha1, kind: KclSource, metadata: {name: app, namespace: %s}, spec: {source: {inline: %s}}}\n";
    Path file =
        Files.writeString(
            folder.resolve("sources.yaml"),
            source.formatted(space.name(), TextNode.valueOf(configMaps("here")))
                + "---\n"
                + source.formatted("elsewhere", TextNode.valueOf(configMaps("there"))));
    Shell.Ended diff = space.kiln("diff", "-f", file.toString());
    diff.failed(1);
    assertThat(diff.out()).contains("/here").doesNotContain("there");
  }

  @ParameterizedTest
  @CsvSource({"kubectl, ''", "kubectl, spec.suspend = False", "kiln, spec.suspend = False"})
  void aSuspensionByHandSticksUnderARoot(String tool, String rendered) {
    UnaryOperator<String> child =
        interval ->
            object(
                "kiln.dev/v1alpha1",
                "KclSource",
                "child",
                "spec: {source.inline = \"\", interval = \"" + interval + "\"}",
                rendered);
    Kcl root = space.deploy(child.apply("1m"));
    if (tool.equals("kiln")) {
      space.kiln("suspend", "child").ok();
    } else {
      space.kubectl("patch", "kcl/child", "--type=merge", "-p", "{\"spec\": {\"suspend\": true}}");
    }
    root.reconcile().ready().program(items(child.apply("2m"))).ready();
    assertThat(
            List.of(
                space.kcl("child").at("/spec/suspend"), space.kcl("child").at("/spec/interval")))
        .containsExactly("true", "2m");
  }
}
