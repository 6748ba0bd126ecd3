package dev.kiln.sources.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.sources.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WholeFileTest {
  private static final byte[] NEW = "new".getBytes(UTF_8);

  @TempDir Path folder;

  @Test
  void keepsTheModeAndTheLinks() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "the old text");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-----"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("file"));

    WholeFile.write(link, NEW);

    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent("new");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rwxr-----");
    assertThat(folder.toFile().list()).containsOnly("file", "link");

    WholeFile.write(Files.createLink(folder.resolve("hard"), file), new byte[] {'x'});
    assertThat(file).hasContent("x");
  }

  @Test
  void aNewFileHasTheUsualModeAlsoBehindALink() throws IOException {
    WholeFile.write(Files.createSymbolicLink(folder.resolve("link"), Path.of("file")), NEW);

    assertThat(folder.resolve("file")).hasContent("new");
    assertThat(Files.getPosixFilePermissions(folder.resolve("file")))
        .isEqualTo(Files.getPosixFilePermissions(Files.createFile(folder.resolve("plain"))));
  }

  @Test
  void aPipeIsWrittenAndNotReplaced() throws Exception {
    Fixtures.run(folder, "mkfifo", "pipe");
    var read = new FutureTask<>(() -> Fixtures.run(folder, "cat", "pipe"));
    Thread.ofPlatform().daemon().start(read);

    WholeFile.write(folder.resolve("pipe"), NEW);

    assertThat(Files.isRegularFile(folder.resolve("pipe"))).isFalse();
    assertThat(read.get()).isEqualTo("new");
  }

  @Test
  void aLoopOfLinksIsAnError() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("link"));

    assertThatThrownBy(() -> WholeFile.write(link, NEW)).hasMessageContaining("loop");
  }
}
