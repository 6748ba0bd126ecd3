package dev.kiln.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Source;
import dev.kiln.engine.Engine;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.References;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.git.WorkingCopy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.api.Git;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RendersTest {
  private static final String URL = "https://git.invalid/fleet.git";

  private static final Setting NO_CLUSTER =
      new Setting() {
        @Override
        public References references(KclSource source) {
          return (_, _) -> Optional.empty();
        }

        @Override
        public Optional<JsonNode> flux(KclSource source, Source.Flux flux) {
          return Optional.empty();
        }

        @Override
        public Lookups.Reader lookups() {
          return (_, _) -> {};
        }

        @Override
        public @Nullable Tree types(KclSource source) {
          return null;
        }

        @Override
        public boolean isFiles() {
          return true;
        }
      };

  @TempDir Path folder;

  private static Manifest render(Renders renders, String name, String commit) {
    var json = Json.object();
    json.putObject("metadata").put("namespace", "shop").put("name", name);
    json.putObject("spec").put("path", name).withObject("/source/git").put("url", URL);
    var placement = new Placement(KclSource.of(json), null, null, commit, true, false, null);
    Node node = renders.render(placement, NO_CLUSTER, null);
    assertThat(node.error()).isEmpty();
    return node.manifests().values().iterator().next();
  }

  @Test
  void theCheckoutRunsOnlyTheProgramsThatReadWhatItChanges() throws Exception {
    for (String name : List.of("same", "changed")) {
      Files.writeString(
          Files.createDirectory(folder.resolve(name)).resolve("main.k"),
          """
          import file
          items = [{apiVersion = "v1", kind = "ConfigMap", metadata.name = "a", data.seen = str(file.exists("flag"))}]
          """);
    }
    String base;
    try (Git git = Git.init().setDirectory(folder.toFile()).call()) {
      git.add().addFilepattern(".").call();
      base = git.commit().setMessage("base").setSign(false).call().name();
    }
    Files.writeString(folder.resolve("README.md"), "News.");
    Files.writeString(folder.resolve("changed/flag"), "");

    try (var checkout = new WorkingCopy(folder)) {
      var tools =
          new Tools(
              new Engine(),
              LocalSources.in(folder).guarded(),
              Keychain.NONE,
              null,
              (_, _) -> Optional.empty(),
              (_, _, _, _) -> List.of(),
              false);
      var repository = new Repository(checkout, URL);
      var renders = new Renders(tools, repository);

      // Each run makes manifests of its own.
      assertThat(render(renders, "same", base))
          .isSameAs(render(renders, "same", repository.present()));
      assertThat(List.of(base, repository.present()))
          .map(commit -> render(renders, "changed", commit).object().at("/data/seen").asText())
          .containsExactly("False", "True");
    }
  }
}
