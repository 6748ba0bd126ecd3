package dev.kiln.cli.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.cli.KilnTool;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LspCommandTest {
  @TempDir Path root;

  @Test
  void itFindsDependenciesAndMountsAndWritesOnlyMessages() throws IOException {
    write(
        "app/kcl.mod", "[package]\nname = \"app\"\n[dependencies]\ndep = { path = \"../dep\" }\n");
    write("dep/kcl.mod", "[package]\nname = \"dep\"\n");
    write("dep/a.k", "port = 80\n");
    write("mounted/b.k", "host = \"a\"\n");
    String open =
        """
        "method": "textDocument/didOpen", "params": {"textDocument": {"uri": "%s", "version": 1,
        "text": "import dep\\nimport site\\na = [dep.prot, site.host]"}}
        """
            .formatted(root.resolve("app/main.k").toUri());

    String output =
        serve(
            "\"id\": 1, \"method\": \"initialize\", \"params\": {}",
            open,
            "\"id\": 2, \"method\": \"shutdown\"",
            "\"method\": \"exit\"");

    assertThat(output.split("Content-Length: \\d+\r\n\r\n", -1))
        .satisfiesExactly(
            start -> assertThat(start).isEmpty(),
            answer -> assertThat(answer).contains("\"id\":1", "\"renameProvider\""),
            found ->
                assertThat(found).containsOnlyOnce("\"message\"").contains("has no member `prot`"),
            answer -> assertThat(answer).contains("\"id\":2"));
  }

  @Test
  void aDependencyThatIsMissingLeavesTheOthers() throws IOException {
    write(
        "app/kcl.mod",
        "[dependencies]\ngone = { path = \"../gone\" }\ndep = { path = \"../dep\" }\n");
    write("dep/a.k", "port = 80\n");
    write("mounted/b.k", "");
    String open =
        """
        "method": "textDocument/didOpen", "params": {"textDocument": {"uri": "%s", "version": 1,
        "text": "import dep\\na = dep.prot"}}
        """
            .formatted(root.resolve("app/main.k").toUri());

    assertThat(
            serve(
                "\"id\": 1, \"method\": \"initialize\", \"params\": {}",
                open,
                "\"id\": 2, \"method\": \"shutdown\"",
                "\"method\": \"exit\""))
        .contains("there is no folder", "app/kcl.mod", "has no member `prot`");
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text);
  }

  private String serve(String... messages) {
    String input =
        Stream.of(messages)
            .map(fields -> "{\"jsonrpc\": \"2.0\", " + fields + "}")
            .map(json -> "Content-Length: " + json.getBytes(UTF_8).length + "\r\n\r\n" + json)
            .collect(Collectors.joining());
    InputStream in = System.in;
    PrintStream out = System.out;
    var output = new ByteArrayOutputStream();
    var errors = new StringWriter();
    try {
      System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
      System.setOut(new PrintStream(output, true, UTF_8));
      var log = new PrintWriter(errors);
      assertThat(
              new KilnTool()
                  .run(log, log, "-C", root.toString(), "lsp", "--stdio", "-E", "site=mounted"))
          .isZero();
    } finally {
      System.setIn(in);
      System.setOut(out);
    }
    assertThat(errors.toString()).isEmpty();
    return output.toString(UTF_8);
  }
}
