package dev.kiln.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.mod.Publication;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PublicationTest {
  @Test
  void twoStarsStandForAnyNumberOfFoldersOrNone(@TempDir Path folder) throws IOException {
    Fixtures.write(
        folder,
        Map.of(
            "kcl.mod",
            "[package]\nname = 'a'\nversion = '1'\nexclude = ['**/*.env', 'docs/**/draft']"));
    var publication = new Publication(new Mount(new FolderTree(folder), ""));
    assertThat(
            Stream.of("a.env", "x/y/a.env", "docs/draft/a", "docs/x/draft", "draft", "main.k")
                .filter(path -> publication.selects(path, false)))
        .containsExactly("draft", "main.k");
  }
}
