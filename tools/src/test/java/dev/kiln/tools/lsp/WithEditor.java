package dev.kiln.tools.lsp;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test an editor on a package that has a small library. */
abstract class WithEditor {
  static final String LIBRARY =
      """
      schema Port:
          number: int
          $protocol?: "TCP" | "UDP"

      schema Container:
          \"""One process of an app.

          Attributes
          ----------
          image : str, required
              What it runs.
          \"""
          image: str
          ports?: [Port]

      schema App:
          # The name of all its objects.
          name: str
          replicas: int = 1
          main?: Container
          sidecars?: {str:Container}
          apiVersion?: "apps/v1" | "apps/v2"

      label = lambda app: App, suffix: str = "" -> str {
          app.name + suffix
      }
      """;

  Editor editor;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    editor =
        new Editor(folder.toRealPath())
            .save("kcl.mod", "[package]\nname = \"shop\"\n")
            .save("lib/app.k", LIBRARY);
  }

  @AfterEach
  void stop() throws IOException {
    editor.close();
  }
}
